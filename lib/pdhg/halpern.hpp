#pragma once

#include "core/context.hpp"
#include "pdhg/preconditioner.hpp"

namespace saddle::internal::pdhg {

/// Restarted Halpern iteration on the reflected PDHG operator T (Lu and Yang, 2024; cuPDLPx, 2025):
///
///     x⁺ = Π[lb, ub](x − τ(q + Aᵀy)),      y⁺ = prox(y + σA(2x⁺ − x)),
///     z ← (k + 1)/(k + 2)·(2T(z) − z) + z⁰/(k + 2).
///
/// A diagonal P is part of the projection. Any other is dualized, with a gradient p = Pw that
/// follows Px, as in HPR-QP (Chen, Sun, Yuan, Zhang and Zhao, 2025).
class Halpern {
 public:
  /// All that one run carries from step to step.
  struct State {
    struct Part {
      Vector now, anchor;
    };

    const QuadraticProgram* data = nullptr;
    Part x{}, y{}, p{};
    double weight = 1;
    double first_weight = 1;
    bool runs_away = false;   ///< the weight is at the end of its range
    double weight_drift = 0;  ///< the controller's integral
    double gradient_step = 1;
    std::int64_t steps = 0;
    std::int64_t steps_since_restart = 0;
    double first_error = 0;
    double last_error = 0;
  };

  /// All three outlive it.
  Halpern(const Matrices& matrices, Preconditioner& weights, const Context& context);

  /// Only the vectors of `data` are read, for as long as the run lasts. The primal weight ω sets
  /// τ ∝ 1/ω and σ ∝ ω.
  void start(const QuadraticProgram& data, ConstVectorView x, ConstVectorView y, double weight);

  /// Sets a run aside, so that others can use the work space, and takes it up again. Meanwhile the
  /// weights stay as they are.
  [[nodiscard]] State suspend();
  void resume(State state);
  [[nodiscard]] bool has_suspended() const { return has_suspended_; }

  /// Takes this many steps, and then restarts if that is due.
  void run(int steps);

  /// T of the last iterate. It is within the bounds, and y has the signs that they allow.
  [[nodiscard]] const Vector& x() const { return image_.x; }
  [[nodiscard]] const Vector& y() const { return image_.y; }
  [[nodiscard]] double weight() const { return state_.weight; }
  [[nodiscard]] bool runs_away() const { return state_.runs_away; }

  /// What a step reads and writes.
  [[nodiscard]] double bytes() const;

 private:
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
  [[nodiscard]] bool has_decayed();
  void reweigh();
  void drop_anchor();
  void set_steps();

  const Matrices& matrices_;
  Preconditioner& weights_;
  const Context& context_;
  State state_;
  bool has_suspended_ = false;
  Vector tau_, sigma_;
  Vector reflected_;  // 2x⁺ − x
  Vector product_;    // with A

  // At the last step that measured them.
  struct {
    Vector x, y, p;
  } image_;        // T(z)
  Vector y_move_;  // y⁺ − y
};

}  // namespace saddle::internal::pdhg
