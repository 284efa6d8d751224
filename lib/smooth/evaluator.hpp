#pragma once

#include <memory>
#include <vector>

#include "core/context.hpp"
#include "saddle/nonlinear_program.hpp"
#include "saddle/quadratic_program.hpp"
#include "smooth/box.hpp"
#include "smooth/problem_form.hpp"

namespace saddle::internal {

class DifferencedMatrix;

/// A checked NonlinearProgram as a minimization (a maximization is negated), with every derivative
/// present: finite differences supply those that the caller did not.
///
/// x must lie between its bounds. Values may be NaN or infinite. The values and the first
/// derivatives at the last x are remembered, so asking again is free.
class Evaluator {
 public:
  /// Refuses a malformed problem. Crossed bounds pass: they are a status, not an error. Finite
  /// differences can take long, so they heed the deadline of `context`, if there is one.
  explicit Evaluator(const NonlinearProgram& problem, const Context* context = nullptr);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  ~Evaluator();

  /// With l, u, lb and ub at full size, and A present.
  [[nodiscard]] const NonlinearProgram& problem() const { return problem_; }
  [[nodiscard]] Index variables() const { return problem_.variables; }
  [[nodiscard]] Index rows() const { return problem_.l.size(); }
  [[nodiscard]] Index nonlinear_rows() const { return rows() - problem_.A.rows(); }
  [[nodiscard]] Box box() const { return {problem_.lb, problem_.ub}; }

  /// Whether the caller gave a Hessian, or its pattern. If not, `hessian` is dense.
  [[nodiscard]] bool has_hessian() const;
  [[nodiscard]] int threads() const;

  /// Each result lives until the next call of the same function.
  [[nodiscard]] double objective(ConstVectorView x);
  [[nodiscard]] const Vector& gradient(ConstVectorView x);
  [[nodiscard]] const Vector& constraints(ConstVectorView x);

  /// Compressed and sorted, and always with the same pattern.
  [[nodiscard]] const SparseMatrix& jacobian(ConstVectorView x);

  /// The upper triangle of σ∇²f + Σ yᵢ∇²cᵢ, likewise.
  [[nodiscard]] const SparseMatrix& hessian(ConstVectorView x, double sigma, ConstVectorView y);

  /// ∇f + Jᵀy.
  void lagrangian_gradient(ConstVectorView x, ConstVectorView y, VectorView result);

  /// Whether both first derivatives are finite.
  [[nodiscard]] bool is_differentiable(ConstVectorView x);

  /// How far rounding may have moved entry j of the gradient, if that is differenced.
  [[nodiscard]] double gradient_noise(Index j, double x, double objective) const;

  /// The Jacobian and the Hessian, for their patterns alone.
  [[nodiscard]] const SparseMatrix& jacobian_pattern() const { return jacobian_; }
  [[nodiscard]] const SparseMatrix& hessian_pattern();

  /// The gradient of the mean of some terms of a finite sum.
  void batch_gradient(ConstVectorView x, std::span<const Index> batch, VectorView gradient) const;

  /// The problem's regularizer, which keeps state between calls.
  [[nodiscard]] Function& regularizer() { return problem_.regularizer; }

  /// Refuses a start at which a value or a given derivative is not finite, naming the entry.
  void require_finite(ConstVectorView x);

  /// Takes new bounds, all four at full size and checked.
  void set_bounds(const Vector& l, const Vector& u, const Vector& lb, const Vector& ub);

  /// Takes new values for A, on its old pattern.
  void set_linear_rows(const SparseMatrix& A);

  /// Drops what is remembered, since the data behind the callbacks may have changed.
  void forget();

 private:
  /// The point at which a result was computed.
  struct Stamp {
    Vector x;
    bool valid = false;
  };

  template <class Compute>
  void refresh(Stamp& stamp, ConstVectorView x, const Compute& compute);
  void checkpoint() const;
  void compute_constraints(ConstVectorView x, VectorView values) const;
  void compute_gradient(ConstVectorView x, VectorView gradient);
  void compute_jacobian(ConstVectorView x, SparseMatrix& jacobian);
  void prepare_hessian_differences();

  NonlinearProgram problem_;
  const Context* context_;
  double sign_;

  Stamp objective_at_, gradient_at_, constraints_at_, jacobian_at_;
  double objective_ = 0;
  Vector gradient_, constraints_;
  SparseMatrix jacobian_, hessian_;

  Slots jacobian_slots_, hessian_slots_;
  Vector jacobian_values_, hessian_values_;

  std::unique_ptr<DifferencedMatrix> jacobian_differences_, hessian_differences_;
  Vector shifted_;
  SparseMatrix shifted_jacobian_;
  double differenced_sigma_ = 0;  // the weights of the Lagrangian that is being differenced
  Vector differenced_y_;
};

/// A QuadraticProgram in standard form, by callbacks that refer to it: it must outlive the result.
[[nodiscard]] NonlinearProgram as_nonlinear(const QuadraticProgram& standard);

}  // namespace saddle::internal
