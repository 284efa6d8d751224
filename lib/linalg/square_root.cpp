// An up-looking Cholesky factorization that leaves out the columns whose pivots vanish.
#include "linalg/square_root.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {
namespace {

// As shares of P's diagonal: what is taken for the rounding of a zero pivot, and of the rest of its
// column. The second also bounds the error of each entry of RᵀR.
constexpr double vanishing_pivot = 1e-12;
constexpr double vanishing_entry = 1e-10;

struct RootEntry {
  int pivot;
  double value;
};

/// The columns of L for P + shift·diag(P), each starting with its diagonal entry or empty.
std::optional<std::vector<std::vector<RootEntry>>> semidefinite_factor(const SparseMatrix& upper,
                                                                       const EliminationTree& tree,
                                                                       double shift) {
  const int n = static_cast<int>(upper.cols());
  const PermutedPattern pattern(upper, tree.order);
  const Vector diagonal = Vector(upper.diagonal())(tree.order);
  std::vector<std::vector<RootEntry>> columns(n);
  std::vector<int> reach;
  std::vector<int> last_visit(n, -1);
  Vector work = Vector::Zero(n);
  for (int k = 0; k < n; ++k) {
    reach.clear();
    last_visit[k] = k;
    for (int p = pattern.start[k]; p < pattern.start[k + 1]; ++p) {
      work[pattern.row[p]] = upper.valuePtr()[pattern.source[p]];
      for (int j = pattern.row[p]; std::exchange(last_visit[j], k) != k; j = tree.parent[j])
        reach.push_back(j);
    }
    std::ranges::sort(reach);
    double pivot = diagonal[k] * (1 + shift);
    for (const int j : reach) {
      const double left = std::exchange(work[j], 0);
      if (columns[j].empty() &&
          std::abs(left) > vanishing_entry * std::sqrt(diagonal[j] * diagonal[k])) {
        return std::nullopt;
      }
      if (columns[j].empty() || left == 0) continue;
      const double value = left / columns[j].front().value;
      for (std::size_t p = 1; p < columns[j].size(); ++p)
        work[columns[j][p].pivot] -= columns[j][p].value * value;
      columns[j].push_back({k, value});
      pivot -= value * value;
    }
    if (diagonal[k] < 0 || !(pivot >= -vanishing_entry * diagonal[k])) return std::nullopt;
    if (pivot > vanishing_pivot * diagonal[k]) columns[k].push_back({k, std::sqrt(pivot)});
  }
  return columns;
}

}  // namespace

std::optional<SparseMatrix> square_root(const SparseMatrix& P) {
  if (P.nonZeros() == 0) return SparseMatrix(0, P.cols());
  const SparseMatrix upper = P.triangularView<Eigen::Upper>();
  const EliminationTree tree = order_pivots(upper, Ordering::amd);
  // Without pivoting, rounding can grow until it hides the rank. A small shift restores stability.
  auto columns = semidefinite_factor(upper, tree, 0);
  if (!columns) columns = semidefinite_factor(upper, tree, vanishing_entry);
  if (!columns) return std::nullopt;

  std::vector<Eigen::Triplet<double>> entries;
  int rank = 0;
  for (const std::vector<RootEntry>& column : *columns) {
    for (const auto& [pivot, value] : column) entries.emplace_back(rank, tree.order[pivot], value);
    if (!column.empty()) ++rank;
  }
  SparseMatrix root(rank, P.cols());
  root.setFromTriplets(entries.begin(), entries.end());
  return root;
}

}  // namespace saddle::internal
