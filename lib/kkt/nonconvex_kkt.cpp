#include "kkt/nonconvex_kkt.hpp"

#include <algorithm>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// With no pivoting, a zero on the diagonal must be moved off zero. Refinement undoes that. These
// shares of the natural size of each entry balance the two errors, near the root of rounding.
constexpr double variable_regularization = 1e-8;
constexpr double row_regularization = 1e-8;

// The natural size of a row's pivot is never taken to be smaller than this.
constexpr double least_row_pivot = 1e-8;

// The shift starts from a third of the last one that was needed, and grows faster with no history.
constexpr double first_shift = 1e-4;
constexpr double smallest_shift = 1e-12;
constexpr double largest_shift = 1e40;
constexpr double shift_decay = 1.0 / 3;
constexpr double shift_growth = 8;
constexpr double first_shift_growth = 100;

// Every pivot counts by its own sign, however small.
constexpr PivotRule inertia_rule{.threshold = 1e-100, .enforce_signs = false};

}  // namespace

NonconvexKkt::NonconvexKkt(const SparseMatrix& H, const SparseMatrix& J, Context& context)
    : system_(H, J, context),
      zero_hessian_(H),
      primal_(J.cols()),
      dual_(J.rows()),
      shifted_(J.cols()) {
  zero_hessian_.coeffs().setZero();
}

// A row's pivot is about Σ Jᵢⱼ²/Hⱼⱼ. Regularizing it in proportion makes the step independent of
// the scale of the row, and keeps the regularization negligible as barrier terms grow.
void NonconvexKkt::regularize(const Blocks& blocks, const SparseMatrix& H) {
  const Csc hessian(H);
  const Csc J(blocks.J);
  dual_.setZero();
  for (int j = 0; j < J.columns; ++j) {
    const double natural = 1 / std::max(1.0, std::abs(blocks.x[j]));
    primal_[j] = blocks.primal[j] + variable_regularization * natural;

    const int last = hessian.start[j + 1] - 1;
    const bool has_diagonal = hessian.count(j) > 0 && hessian.row[last] == j;
    const double curvature = blocks.primal[j] + (has_diagonal ? std::abs(hessian.value[last]) : 0);
    const double inverse = 1 / std::max(natural, curvature);
    for (int p = J.start[j]; p < J.start[j + 1]; ++p) {
      dual_[J.row[p]] = std::max(dual_[J.row[p]], J.value[p] * J.value[p] * inverse);
    }
  }
  for (Index i = 0; i < dual_.size(); ++i) {
    const double pivot = dual_[i] > 0 ? std::max(dual_[i], least_row_pivot) : 1;
    dual_[i] = blocks.dual[i] + row_regularization * pivot;
  }
}

bool NonconvexKkt::has_right_inertia() {
  shifted_ = primal_.array() + shift_;
  system_.set_diagonals(shifted_, dual_);
  const PivotCounts counts = system_.factor({.pivots = inertia_rule});
  return counts.positive == primal_.size() && counts.negative == dual_.size();
}

bool NonconvexKkt::factor(const Blocks& blocks) {
  const bool usable = blocks.H != nullptr && std::isfinite(blocks.H->coeffs().sum());
  const SparseMatrix& H = usable ? *blocks.H : zero_hessian_;
  system_.set_hessian(H);
  system_.set_jacobian(blocks.J);
  regularize(blocks, H);

  shift_ = blocks.least_shift;
  if (!has_right_inertia()) {
    const bool known = last_needed_shift_ > 0;
    shift_ = std::max({shift_growth * shift_, smallest_shift,
                       known ? shift_decay * last_needed_shift_ : first_shift});
    while (!has_right_inertia()) {
      shift_ *= known ? shift_growth : first_shift_growth;
      if (shift_ > largest_shift) return false;
    }
    last_needed_shift_ = shift_;
  }
  shifted_ = blocks.primal.array() + shift_;
  system_.set_diagonals(shifted_, blocks.dual);
  return true;
}

}  // namespace saddle::internal
