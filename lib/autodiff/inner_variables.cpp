#include "autodiff/inner_variables.hpp"

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::autodiff {

AffineMap affine_map(const Graph& graph, std::span<const Formula* const> formulas,
                     Index variables) {
  AffineMap map{SparseMatrix(std::ssize(formulas), variables), Vector(formulas.size())};
  std::vector<Eigen::Triplet<double>> entries;
  for (int i = 0; i < std::ssize(formulas); ++i) {
    const Terms terms = terms_of(graph, *formulas[i]);
    map.constants[i] = terms.constant;
    for (const auto [j, coefficient] : terms.linear) entries.emplace_back(i, j, coefficient);
  }
  map.A.setFromTriplets(entries.begin(), entries.end());
  return map;
}

ChainRule::ChainRule(Kind kind, Pattern in_xi, Index rows, const SparseMatrix& E)
    : kind_(kind), pattern_(std::move(in_xi)) {
  if (E.rows() == E.cols()) return;
  E_ = E;
  if (kind == Kind::hessian) {  // both triangles, and so the diagonal twice
    const std::size_t size = pattern_.size();
    for (std::size_t k = 0; k < size; ++k)
      pattern_.push_back({pattern_[k].column, pattern_[k].row});
  }
  in_xi_ = assemble(pattern_, rows, SparseMatrix(0, E.rows()));
  slots_ = slots_of(pattern_, in_xi_);
  entries_.resize(std::ssize(pattern_));
  result_ = in_xi_ * E_;
  if (kind == Kind::hessian) {
    transposed_E_ = E.transpose();
    half_way_.swap(result_);
    result_ = transposed_E_ * half_way_;
    result_.prune([](Index i, Index j, double) { return i <= j; });
  }
  pattern_ = pattern_of(result_);
}

double ChainRule::hessian_entries(const Pattern& in_xi, const SparseMatrix& E) {
  const SparseMatrix transposed = E.transpose();
  const Csc rows(transposed);
  double entries = 0;
  for (const auto [i, j] : in_xi) entries += 1.0 * rows.count(i) * rows.count(j);
  const auto n = static_cast<double>(E.cols());
  return std::min(entries, n * (n + 1) / 2);
}

// Gustavson's product, on a pattern that is known.
void ChainRule::multiply(const SparseMatrix& A, const SparseMatrix& B, const SparseMatrix& pattern,
                         bool upper, double* out, int threads) {
  const Csc a(A), b(B), c(pattern);
  const Tiles tiles(b.columns, column_grain(pattern));
  columns_.resize(std::max<std::size_t>(columns_.size(), threads * (A.rows() + 1)));
  share_out(threads, tiles.count, [&](Index tile, int thread) {
    double* column = &columns_[thread * (A.rows() + 1)];
    for (Index j = tiles.begin(tile); j < tiles.begin(tile + 1); ++j) {
      const Index last = upper ? j : A.rows();
      for (int p = b.start[j]; p < b.start[j + 1]; ++p) {
        for (int q = a.start[b.row[p]]; q < a.start[b.row[p] + 1] && a.row[q] <= last; ++q) {
          column[a.row[q]] += a.value[q] * b.value[p];
        }
      }
      for (int p = c.start[j]; p < c.start[j + 1]; ++p) out[p] = std::exchange(column[c.row[p]], 0);
    }
  });
}

void ChainRule::finish(double* out, int threads) {
  if (E_.rows() == 0) return;
  const Index half = entries_.size() / 2;
  if (kind_ == Kind::hessian) entries_.tail(half) = entries_.head(half);
  scatter(entries_, slots_, in_xi_, threads);
  if (kind_ == Kind::jacobian) return multiply(in_xi_, E_, result_, false, out, threads);
  for (Index j = 0; j < in_xi_.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(in_xi_, j); it; ++it)
      it.valueRef() /= it.row() == j ? 2 : 1;
  }
  multiply(in_xi_, E_, half_way_, false, half_way_.valuePtr(), threads);
  multiply(transposed_E_, half_way_, result_, true, out, threads);
}

}  // namespace saddle::internal::autodiff
