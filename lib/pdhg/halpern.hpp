#pragma once

#include "core/context.hpp"
#include "pdhg/matrices.hpp"

namespace saddle::internal::pdhg {

/// The vectors of a problem, in the order of the sweeps.
struct Vectors {
  Vector q, l, u, lb, ub;
};

/// Restarted Halpern iteration on the reflected PDHG operator T (Lu and Yang, 2024; cuPDLPx, 2025):
///
///     x⁺ = Π[lb, ub](x − τ(q + Aᵀy)),      y⁺ = prox(y + σA(2x⁺ − x)),
///     z ← (k + 1)/(k + 2)·(2T(z) − z) + z⁰/(k + 2).
///
/// A diagonal P is part of the projection. Any other is dualized, with a gradient p = Pw that
/// follows Px, as in HPR-QP (Chen, Sun, Yuan, Zhang and Zhao, 2025).
class Halpern {
 public:
  /// The matrices and the context outlive it.
  Halpern(const Matrices& matrices, Vectors vectors, const Context& context);

  /// The primal weight ω sets τ ∝ 1/ω and σ ∝ ω.
  void start(const Vector& x, const Vector& y, double weight);

  /// Takes this many steps, and then restarts if that is due.
  void run(int steps);

  /// T of the last iterate. It is within the bounds, and y has the signs that they allow.
  [[nodiscard]] const Vector& x() const { return x_.image; }
  [[nodiscard]] const Vector& y() const { return y_.image; }
  [[nodiscard]] double weight() const { return weight_; }
  [[nodiscard]] const Vectors& vectors() const { return data_; }

  /// What a step reads and writes.
  [[nodiscard]] double bytes() const;

 private:
  struct Part {
    void start(const Vector& value) { now = anchor = image = move = value; }

    Vector now, anchor;
    Vector image, move;  // T(z) and T(z) − z, at the last step that measured them
    Vector step;
  };

  template <bool measured>
  void step();
  template <bool measured, bool quadratic>
  void step_variables(double share);
  template <bool measured>
  void step_multipliers(double share);
  template <bool measured>
  void step_gradient(double share);

  void multiply_rows(const Vector& x);
  [[nodiscard]] double fixed_point_error();
  void restart();
  void set_steps();

  const Matrices& matrices_;
  Vectors data_;
  const Context& context_;
  Part x_, y_, p_;
  Vector reflected_;  // 2x⁺ − x
  Vector product_;    // with A
  Vector shared_part_;

  double weight_ = 1;
  double weight_drift_ = 0;  // the controller's integral
  double gradient_step_ = 1;
  std::int64_t steps_ = 0;
  std::int64_t steps_since_restart_ = 0;
  double first_error_ = 0;
  double last_error_ = 0;
};

}  // namespace saddle::internal::pdhg
