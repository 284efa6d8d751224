#include "kkt/nonconvex_kkt.hpp"

#include <algorithm>
#include <utility>

#include "linalg/csc.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal {
namespace {

// With no pivoting, a zero on the diagonal must be moved off zero, by some share of its natural
// size. Refinement undoes that. Too large a share biases the solution, and too small a one
// magnifies rounding, so the rows' share follows the two errors as they are measured.
constexpr double variable_share = 1e-9;
constexpr double first_row_share = 1e-10;
constexpr double least_row_share = 1e-14;
constexpr double greatest_row_share = 1e-8;
constexpr double negligible_solve_error = 1e-10;

// A solution that is nearly all bias comes from rows that contradict one another.
constexpr double contradictory_bias = 0.99;

// The natural size of a row's pivot is never taken to be smaller than this.
constexpr double least_row_pivot = 1e-40;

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
      shifted_(J.cols()),
      row_regularization_(J.rows()),
      product_(J.cols() + J.rows()),
      row_share_(first_row_share) {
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
    primal_[j] = blocks.primal[j] + variable_share * natural;

    const int last = hessian.start[j + 1] - 1;
    const bool has_diagonal = hessian.count(j) > 0 && hessian.row[last] == j;
    const double curvature = blocks.primal[j] + (has_diagonal ? std::abs(hessian.value[last]) : 0);
    const double inverse = 1 / std::max(natural, curvature);
    for (int p = J.start[j]; p < J.start[j + 1]; ++p) {
      dual_[J.row[p]] = std::max(dual_[J.row[p]], J.value[p] * J.value[p] * inverse);
    }
  }
  pass::each(system_.threads(), dual_.size(), [&](Index i) {
    const double pivot = dual_[i] > 0 ? std::max(dual_[i], least_row_pivot) : 1;
    row_regularization_[i] = row_share_ * pivot;
    dual_[i] = blocks.dual[i] + row_regularization_[i];
  });
}

bool NonconvexKkt::has_right_inertia() {
  pass::assign(system_.threads(), shifted_, primal_.array() + shift_);
  system_.set_diagonals(shifted_, dual_);
  const PivotCounts counts = system_.factor({.pivots = inertia_rule});
  return counts.positive == primal_.size() && counts.negative == dual_.size();
}

bool NonconvexKkt::factor(const Blocks& blocks) {
  const int threads = system_.threads();
  const bool usable = blocks.H != nullptr && std::isfinite(pass::sum(threads, blocks.H->coeffs()));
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
  pass::assign(threads, shifted_, blocks.primal.array() + shift_);
  system_.set_diagonals(shifted_, blocks.dual);
  pass::assign(threads, primal_, primal_ - blocks.primal);
  balanced_ = dual_.size() == 0;
  return true;
}

void NonconvexKkt::forget_history() {
  last_needed_shift_ = 0;
  row_share_ = first_row_share;
}

// Each error is weighted by its entry of the solution, which puts them all in the same units.
void NonconvexKkt::balance_regularization(ConstVectorView b, ConstVectorView x) {
  const Index n = primal_.size();
  const Index m = dual_.size();
  system_.multiply(x, product_);
  const auto weighed = [&](const auto& error, const auto& weights) {
    return pass::sum(system_.threads(), error.cwiseProduct(weights).cwiseAbs());
  };
  const auto dx = x.head(n);
  const auto dy = x.tail(m);
  const auto row_bias = row_regularization_.cwiseProduct(dy);
  const double work = weighed(b, x);
  const double rounding = (weighed(b.head(n) - (product_.head(n) + primal_.cwiseProduct(dx)), dx) +
                           weighed(b.tail(m) - (product_.tail(m) - row_bias), dy)) /
                          work;
  const double bias = weighed(row_bias, dy) / work;
  if (bias > contradictory_bias) {
    row_share_ = greatest_row_share;
  } else if (bias > 0 && bias + rounding > negligible_solve_error) {
    row_share_ =
        std::clamp(row_share_ * std::sqrt(rounding / bias), least_row_share, greatest_row_share);
  }
}

double NonconvexKkt::solve(ConstVectorView b, VectorView x, const Refinement& refinement) {
  system_.solve(b, x, {.max_steps = 0});
  if (!std::exchange(balanced_, true)) balance_regularization(b, x);
  return refinement.max_steps > 0 ? system_.refine(b, x, refinement) : 0;
}

}  // namespace saddle::internal
