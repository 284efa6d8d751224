#include "linalg/supernodal/border.hpp"

#include <limits>
#include <new>
#include <numeric>

#include "linalg/supernodal/supernodal_ldlt.hpp"

namespace saddle::internal {

Border::Border(const Signs& signs, Team& team, const Context& context)
    : team_(team), diagonal_(signs.size()) {
  constexpr double bytes_per_entry = 56;  // the term, the message, the factor and its index maps
  const auto size = static_cast<int>(signs.size());
  const Index count = packed(0, size);
  context.require_memory(bytes_per_entry * static_cast<double>(count),
                         "The Schur complement of the linking variables and rows");
  if (count > std::numeric_limits<int>::max()) throw std::bad_alloc();

  SparseMatrix upper(size, size);
  upper.resizeNonZeros(count);
  EliminationTree chain;
  for (int j = 0; j < size; ++j) {
    int* rows = upper.innerIndexPtr() + packed(0, j);
    std::iota(rows, rows + j + 1, 0);
    upper.outerIndexPtr()[j + 1] = static_cast<int>(packed(0, j + 1));
    chain.append(j, j + 1 < size ? j + 1 : -1, size - j);
  }
  sum_ = make_supernodal_ldlt(upper, signs, chain, context);
  entries_.resize(count);
}

PivotCounts Border::factor(const PivotRule& rule) {
  team_.sum(span_of(entries_));
  for (Index j = 0; j < diagonal_.size(); ++j) diagonal_[j] = entry(j, j);
  return sum_->factor({span_of(entries_), diagonal_.data()}, rule);
}

void Border::solve(Eigen::Ref<Matrix> B) {
  for (Index c = 0; c < B.cols(); ++c) team_.sum(span_of(B.col(c)));
  sum_->solve(B);
}

}  // namespace saddle::internal
