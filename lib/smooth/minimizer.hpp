// Line-search minimization between bounds, for any objective and any rule for the direction.
#pragma once

#include "smooth/evaluator.hpp"
#include "smooth/line_search.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {

class Objective {
 public:
  virtual ~Objective() = default;
  [[nodiscard]] virtual double value(ConstVectorView x) = 0;

  /// Lives until the next call.
  [[nodiscard]] virtual const Vector& gradient(ConstVectorView x) = 0;
};

/// The objective of a problem, without its rows.
class PlainObjective final : public Objective {
 public:
  explicit PlainObjective(Evaluator& evaluator) : evaluator_(evaluator) {}
  double value(ConstVectorView x) override { return evaluator_.objective(x); }
  const Vector& gradient(ConstVectorView x) override { return evaluator_.gradient(x); }

 private:
  Evaluator& evaluator_;
};

/// The problem that is left once the variables pressed against a bound are held there.
struct Subspace {
  const Vector& x;
  const Vector& gradient;  ///< 0 where a variable is held
  const Vector& free;      ///< 1 or 0
  bool whole;              ///< whether every variable is free
};

class SearchDirection {
 public:
  virtual ~SearchDirection() = default;

  /// Writes a descent direction. Returns whether its length is right too, as a Newton step's is.
  virtual bool compute(const Subspace& at, Vector& direction) = 0;

  /// Learns from a step s that changed the gradient by y.
  virtual void update(const Vector& /*s*/, const Vector& /*y*/) {}
  virtual void reset() {}

  /// How far a strong Wolfe search must flatten the slope.
  [[nodiscard]] virtual double curvature() const { return 0.9; }
};

/// A two-metric projection method (Bertsekas, 1982): the free variables follow the given direction,
/// the others go to their bounds, and the search runs along the projection of that ray.
class Minimizer : private Line {
 public:
  /// All that it refers to outlives it.
  Minimizer(Objective& objective, SearchDirection& direction, const Box& box, LineSearch search);

  /// Starts at x, which is between the bounds. The direction keeps what it has learned.
  void start(ConstVectorView x);

  /// Returns false, having stayed in place, if rounding leaves no progress to make.
  bool step();

  [[nodiscard]] const Vector& x() const { return x_; }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] const Vector& gradient() const { return gradient_; }
  [[nodiscard]] double stationarity() const { return stationarity_; }
  [[nodiscard]] const Vector& last_step() const { return s_; }
  [[nodiscard]] double step_length() const { return step_length_; }

 private:
  double value(double t) override;
  double slope() override;
  [[nodiscard]] double slope_at(const Vector& x, const Vector& gradient) const;
  [[nodiscard]] bool find_free_variables();
  [[nodiscard]] double search(bool steepest);

  Objective& objective_;
  SearchDirection& direction_;
  Box box_;
  LineSearch search_;
  bool bounded_ = false;

  Vector x_, gradient_, free_, free_gradient_, d_, trial_, s_, y_;
  double value_ = 0;
  double trial_value_ = 0;
  double stationarity_ = 0;
  double step_length_ = 0;
  double predicted_change_ = 0;

  // So many steps in a row that improve neither the value nor the gradient are a walk in noise.
  static constexpr int most_idle_steps = 100;
  StallWatch progress_ = smooth_stall_watch(most_idle_steps);
};

}  // namespace saddle::internal
