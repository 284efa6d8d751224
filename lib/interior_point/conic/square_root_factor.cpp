#include "interior_point/conic/square_root_factor.hpp"

namespace saddle::internal::conic {
namespace {

// About five seconds and a gigabyte for an iteration.
constexpr double most_operations = 1e11;
constexpr double most_bytes = 1e9;

// Shares of the rest's diagonal that let it be factored, and of a column that a pivot keeps.
constexpr double rest_shift = 1e-14;
constexpr double least_pivot_share = 1e-14;

}  // namespace

bool SquareRootFactor::is_affordable(Index unknowns, Index rows, const Context& context) {
  const double entries = static_cast<double>(unknowns) * static_cast<double>(rows + 2 * unknowns);
  return 2 * entries * static_cast<double>(unknowns) <= most_operations &&
         entries * sizeof(double) <= std::min(most_bytes, context.options().memory_limit);
}

SquareRootFactor::SquareRootFactor(const SparseMatrix& T, std::vector<Index> first_rows, Index rows)
    : T_(T), first_rows_(std::move(first_rows)), stacked_(T.cols() + rows, T.cols()) {}

void SquareRootFactor::factor(const Matrix& rest, double sign,
                              const std::vector<SemidefiniteGroup*>& cones) {
  const Index n = T_.cols();
  sign_ = sign;
  L_ = sign * rest.transpose();
  L_.diagonal() *= 1 + rest_shift;
  if (!dense::cholesky(L_)) L_.setConstant(std::nan(""));
  stacked_.topRows(n) = L_.transpose().triangularView<Eigen::Upper>();

  for (Index j = 0; j < n; ++j) {
    column_ = T_.col(j);
    Index row = n;
    for (std::size_t k = 0; k < cones.size(); row += cones[k++]->rows()) {
      dynamic_cast<NesterovToddGroup&>(*cones[k]).weigh_by_root(&column_[first_rows_[k]],
                                                                &stacked_(row, j));
    }
  }
  column_ = stacked_.colwise().norm();
  dense::triangularize(stacked_);
  L_ = stacked_.topRows(n).transpose();
  for (Index j = 0; j < n; ++j) {
    L_(j, j) =
        std::copysign(std::max(std::abs(L_(j, j)), least_pivot_share * column_[j]), L_(j, j));
  }
}

void SquareRootFactor::solve_in_place(Eigen::Ref<Matrix> B) const {
  dense::cholesky_solve(L_, B);
  B *= sign_;
}

}  // namespace saddle::internal::conic
