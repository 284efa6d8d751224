#include "interior_point/conic/folding.hpp"

#include <algorithm>
#include <utility>

#include "cones/cone_group.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::conic {
namespace {

// Folding k entries takes k²/2 terms. Beyond these counts the ordering should have its choice.
constexpr Index most_folded_in_row = 3;
constexpr Index most_folded_in_cone = 12;

class OwnerSearch {
 public:
  OwnerSearch(const ConicForm& form, const SparseMatrix& At)
      : form_(form),
        rows_(At),
        blocks_of_variable_(At.rows()),
        variable_mark_(At.rows(), -1),
        row_mark_(At.cols(), -1) {}

  /// Counts the distinct variables of a semidefinite cone, noting that it has them.
  Index visit(int first, int end) {
    Index count = 0;
    for (int p = rows_.start[first]; p < rows_.start[end]; ++p) {
      if (std::exchange(variable_mark_[rows_.row[p]], first) == first) continue;
      ++blocks_of_variable_[rows_.row[p]];
      ++count;
    }
    return count;
  }

  /// Appends the variables that a cone could own, once all are visited. Returns the order of its
  /// dense block if it does.
  Index claim(int first, int end, std::vector<OwnedVariable>& owned) {
    const QuadraticProgram& qp = form_;
    const Csc columns(qp.A), P(qp.P);
    Index order = end - first;
    for (int i = first; i < end; ++i) {
      if (rows_.count(i) != 1) continue;
      const int j = rows_.row[rows_.start[i]];
      const double coefficient = rows_.value[rows_.start[i]];
      if (blocks_of_variable_[j] != 1 || P.count(j) > 0 || coefficient == 0) continue;
      blocks_of_variable_[j] = 0;
      owned.push_back({j, i, coefficient});
      order += (qp.lb[j] > -infinity ? 1 : 0) + (qp.ub[j] < infinity ? 1 : 0) - 1;
      for (int p = columns.start[j]; p < columns.start[j + 1]; ++p) {
        const int row = columns.row[p];
        if ((row < first || row >= end) && std::exchange(row_mark_[row], first) != first) ++order;
      }
    }
    return order;
  }

 private:
  const ConicForm& form_;
  Csc rows_;
  std::vector<int> blocks_of_variable_;
  std::vector<int> variable_mark_;
  std::vector<int> row_mark_;
};

}  // namespace

Folding::Folding(const ConicForm& form, const SparseMatrix& At)
    : linear_rows(form.linear_rows()), bounds(At.rows(), true), cones(form.cones.size()) {
  std::vector<int> edges{static_cast<int>(form.linear_rows())};
  std::vector<Index> blocks, widths;
  OwnerSearch search(form, At);
  for (const Cone& cone : form.cones) {
    const int first = edges.back();
    edges.push_back(first + static_cast<int>(cone.size));
    if (cone.kind != ConeKind::semidefinite) continue;
    blocks.push_back(std::ssize(edges) - 2);
    widths.push_back(search.visit(first, edges.back()));
  }
  for (Index b = 0; b < std::ssize(blocks); ++b) {
    const Index k = blocks[b];
    const std::size_t before = owned.size();
    const Index if_owned = search.claim(edges[k], edges[k + 1], owned);
    block_sizes.push_back(std::min(widths[b], if_owned));
    cones[k] = widths[b] <= if_owned;
    if (cones[k]) owned.resize(before);
  }
  for (const OwnedVariable& entry : owned) bounds[entry.variable] = false;

  // An owned variable is not in the system, so nothing can fold into it.
  const Csc rows(At);
  const auto folds = [&](int first, int end, Index most) {
    return rows.start[end] - rows.start[first] <= most &&
           std::all_of(rows.row + rows.start[first], rows.row + rows.start[end],
                       [&](int j) -> bool { return bounds[j]; });
  };
  for (int i = 0; i < form.linear_rows(); ++i) linear_rows[i] = folds(i, i + 1, most_folded_in_row);
  for (Index k = 0; k < std::ssize(cones); ++k) {
    if (form.cones[k].kind == ConeKind::semidefinite) continue;
    cones[k] = form.cones[k].size <= largest_dense_cone &&
               folds(edges[k], edges[k + 1], most_folded_in_cone);
  }
}

}  // namespace saddle::internal::conic
