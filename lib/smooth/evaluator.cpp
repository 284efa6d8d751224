#include "smooth/evaluator.hpp"

#include <cstring>

#include "core/error.hpp"
#include "linalg/csc.hpp"
#include "linalg/passes.hpp"
#include "smooth/differences.hpp"
#include "smooth/problem_form.hpp"

namespace saddle::internal {
namespace {

[[noreturn]] void refuse_start(std::string_view what, double value) {
  refuse("{} is {} at the start point; set Options::start to a point where it is finite", what,
         value);
}

void require_finite_entries(const Vector& values, std::string_view name) {
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) refuse_start(fmt::format("{}[{}]", name, i), values[i]);
  }
}

void require_finite_entries(const SparseMatrix& matrix, std::string_view name) {
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) {
      if (std::isfinite(it.value())) continue;
      refuse_start(fmt::format("{}({}, {})", name, it.row(), j), it.value());
    }
  }
}

}  // namespace

Evaluator::Evaluator(const NonlinearProgram& problem, const Context* context)
    : problem_(checked_problem(problem)),
      context_(context),
      sign_(problem.sense == Sense::maximize ? -1 : 1),
      gradient_(variables()),
      constraints_(rows()) {
  Pattern& pattern = problem_.jacobian_pattern;
  if (pattern.empty()) pattern = whole_matrix(nonlinear_rows(), variables());
  jacobian_ = assemble(pattern, nonlinear_rows(), problem_.A);
  if (!problem_.jacobian && problem_.constraints) {
    const SparseMatrix top = assemble(pattern, nonlinear_rows(), SparseMatrix(0, variables()));
    const auto sample = [this](ConstVectorView x, VectorView values) {
      checkpoint();
      compute_constraints(x, values);
    };
    jacobian_differences_ = std::make_unique<DifferencedMatrix>(top, sample, difference_step);
    pattern = pattern_of(top);
  }
  jacobian_slots_ = slots_of(pattern, jacobian_);
  jacobian_values_.resize(std::ssize(pattern));
}

Evaluator::~Evaluator() = default;

bool Evaluator::has_hessian() const {
  return problem_.hessian || !problem_.hessian_pattern.empty();
}

int Evaluator::threads() const { return context_ != nullptr ? context_->threads() : 1; }

template <class Compute>
void Evaluator::refresh(Stamp& stamp, ConstVectorView x, const Compute& compute) {
  const auto same = [&](Index begin, Index end) {
    return std::memcmp(stamp.x.data() + begin, x.data() + begin, (end - begin) * sizeof(double)) ==
           0;
  };
  if (stamp.valid && parallel_reduce(threads(), x.size(), pass::grain, same, std::logical_and{}))
    return;
  stamp.valid = false;  // in case the callback throws
  compute();
  stamp.x.resize(x.size());
  pass::assign(threads(), stamp.x, x);
  stamp.valid = true;
}

void Evaluator::checkpoint() const {
  if (context_ != nullptr) context_->checkpoint();
}

double Evaluator::objective(ConstVectorView x) {
  refresh(objective_at_, x, [&] { objective_ = sign_ * problem_.objective(x); });
  return objective_;
}

const Vector& Evaluator::gradient(ConstVectorView x) {
  refresh(gradient_at_, x, [&] { compute_gradient(x, gradient_); });
  return gradient_;
}

const Vector& Evaluator::constraints(ConstVectorView x) {
  if (rows() == 0) return constraints_;
  refresh(constraints_at_, x, [&] {
    if (problem_.constraints) compute_constraints(x, constraints_.head(nonlinear_rows()));
    if (problem_.A.rows() > 0) multiply(problem_.A, x, constraints_.tail(problem_.A.rows()));
  });
  return constraints_;
}

const SparseMatrix& Evaluator::jacobian(ConstVectorView x) {
  if (problem_.constraints) refresh(jacobian_at_, x, [&] { compute_jacobian(x, jacobian_); });
  return jacobian_;
}

void Evaluator::compute_constraints(ConstVectorView x, VectorView values) const {
  values.setZero();
  problem_.constraints(x, values);
}

void Evaluator::compute_gradient(ConstVectorView x, VectorView gradient) {
  if (problem_.gradient) {
    gradient.setZero();
    problem_.gradient(x, gradient);
    if (sign_ < 0) gradient = -gradient;
    return;
  }
  const double value = sign_ * objective(x);
  const double step = gradient_step(value);
  shifted_ = x;
  const auto sample = [&](Index j, double at) {
    shifted_[j] = at;
    const double sampled = problem_.objective(shifted_);
    shifted_[j] = x[j];
    return sampled;
  };
  const auto slope = [&](Index j, double relative_step) {
    const Stencil stencil(box(), j, x[j], relative_step);
    const double at_first = sample(j, stencil.first);
    return sign_ * stencil.derivative(value, at_first, sample(j, stencil.second));
  };
  for (Index j = 0; j < variables(); ++j) {
    checkpoint();
    gradient[j] = slope(j, step);
    // Richardson's extrapolation takes back the truncation error that a longer step brings.
    if (step > difference_step) gradient[j] += (gradient[j] - slope(j, 2 * step)) / 3;
  }
}

double Evaluator::gradient_noise(Index j, double x, double objective) const {
  return problem_.gradient ? 0 : Stencil(box(), j, x, gradient_step(objective)).noise(objective);
}

void Evaluator::compute_jacobian(ConstVectorView x, SparseMatrix& jacobian) {
  if (problem_.jacobian) {
    pass::clear(threads(), jacobian_values_);
    problem_.jacobian(x, jacobian_values_);
  } else {
    jacobian_values_ = jacobian_differences_->estimate(box(), x).coeffs();
  }
  scatter(jacobian_values_, jacobian_slots_, jacobian, threads());
}

const SparseMatrix& Evaluator::hessian_pattern() {
  if (hessian_.cols() == 0) {
    const Pattern whole =
        problem_.hessian_pattern.empty() ? whole_triangle(variables()) : Pattern{};
    const Pattern& pattern = whole.empty() ? problem_.hessian_pattern : whole;
    SparseMatrix upper = assemble(pattern, variables(), SparseMatrix(0, variables()));
    hessian_slots_ = slots_of(pattern, upper);
    hessian_values_.resize(std::ssize(pattern));
    hessian_.swap(upper);
  }
  return hessian_;
}

void Evaluator::prepare_hessian_differences() {
  const auto sample = [this](ConstVectorView x, VectorView values) {
    checkpoint();
    compute_gradient(x, values);
    values *= differenced_sigma_;
    if (!problem_.constraints) return;
    compute_jacobian(x, shifted_jacobian_);
    const Csc J(shifted_jacobian_);
    for (Index j = 0; j < variables(); ++j) values[j] += J.dot(j, differenced_y_.data());
  };
  const bool nested = !problem_.gradient || jacobian_differences_;
  shifted_jacobian_ = jacobian_;
  hessian_differences_ =
      std::make_unique<DifferencedMatrix>(hessian_ + SparseMatrix(hessian_.transpose()), sample,
                                          nested ? nested_difference_step : difference_step);
}

const SparseMatrix& Evaluator::hessian(ConstVectorView x, double sigma, ConstVectorView y) {
  (void)hessian_pattern();
  if (problem_.hessian) {
    pass::clear(threads(), hessian_values_);
    problem_.hessian(x, sign_ * sigma, y.head(nonlinear_rows()), hessian_values_);
    scatter(hessian_values_, hessian_slots_, hessian_, threads());
    return hessian_;
  }
  if (!hessian_differences_) prepare_hessian_differences();
  differenced_sigma_ = sigma;
  differenced_y_.setZero(rows());
  differenced_y_.head(nonlinear_rows()) = y.head(nonlinear_rows());
  const SparseMatrix& full = hessian_differences_->estimate(box(), x);
  for (Index j = 0; j < variables(); ++j) {
    SparseMatrix::InnerIterator estimated(full, j);
    for (SparseMatrix::InnerIterator it(hessian_, j); it; ++it, ++estimated) {
      it.valueRef() = estimated.value();
    }
  }
  return hessian_;
}

void Evaluator::lagrangian_gradient(ConstVectorView x, ConstVectorView y, VectorView result) {
  multiply_transposed(jacobian(x), y, result, threads());
  result += gradient(x);
}

bool Evaluator::is_differentiable(ConstVectorView x) {
  return std::isfinite(pass::sum(threads(), gradient(x)) +
                       pass::sum(threads(), jacobian(x).coeffs()));
}

void Evaluator::batch_gradient(ConstVectorView x, std::span<const Index> batch,
                               VectorView gradient) const {
  gradient.setZero();
  problem_.batch_gradient(x, batch, gradient);
  if (sign_ < 0) gradient = -gradient;
}

void Evaluator::require_finite(ConstVectorView x) {
  if (!std::isfinite(objective(x))) refuse_start("objective", sign_ * objective(x));
  require_finite_entries(constraints(x), "constraints");
  require_finite_entries(sign_ * gradient(x),
                         problem_.gradient ? "gradient" : "the differenced gradient");
  require_finite_entries(jacobian(x), problem_.jacobian ? "jacobian" : "the differenced jacobian");
  if (problem_.hessian) require_finite_entries(hessian(x, 1, Vector::Ones(rows())), "hessian");
}

void Evaluator::set_bounds(const Vector& l, const Vector& u, const Vector& lb, const Vector& ub) {
  problem_.l = l;
  problem_.u = u;
  problem_.lb = lb;
  problem_.ub = ub;
  forget();
}

void Evaluator::set_linear_rows(const SparseMatrix& A) {
  problem_.A = A;
  jacobian_ = assemble(problem_.jacobian_pattern, nonlinear_rows(), A);
  forget();
}

void Evaluator::forget() {
  for (Stamp* stamp : {&objective_at_, &gradient_at_, &constraints_at_, &jacobian_at_}) {
    stamp->valid = false;
  }
}

}  // namespace saddle::internal
