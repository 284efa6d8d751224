#include "smooth/krylov.hpp"

#include "linalg/csc.hpp"
#include "smooth/differences.hpp"

namespace saddle::internal {
namespace {

// The square root of the rounding unit, which suits a one-sided difference.
constexpr double product_step = 1.5e-8;

}  // namespace

HessianProduct::HessianProduct(Evaluator& evaluator)
    : evaluator_(evaluator), no_multipliers_(Vector::Zero(evaluator.rows())) {}

void HessianProduct::move_to(ConstVectorView x) {
  if (evaluator_.has_hessian()) {
    matrix_ = &evaluator_.hessian(x, 1, no_multipliers_);
  } else {
    x_ = x;
    gradient_ = evaluator_.gradient(x);
  }
}

void HessianProduct::operator()(ConstVectorView v, VectorView product) {
  if (matrix_ != nullptr) {
    product.noalias() = matrix_->selfadjointView<Eigen::Upper>() * v;
    return;
  }
  product.setZero();
  const double length = max_norm(v);
  if (length == 0) return;
  const double step = evaluator_.problem().gradient ? product_step : difference_step;
  const double t = step * (1 + max_norm(x_)) / length;

  // The entries of v that would leave the bounds are differenced backwards.
  shifted_ = x_ + t * v;
  evaluator_.box().project(shifted_);
  offset_ = x_ + t * v - shifted_;
  product = (evaluator_.gradient(shifted_) - gradient_) / t;
  if (max_norm(offset_) <= rounding_unit * max_norm(shifted_)) return;
  shifted_ = x_ - offset_;
  evaluator_.box().project(shifted_);
  product += (gradient_ - evaluator_.gradient(shifted_)) / t;
}

}  // namespace saddle::internal
