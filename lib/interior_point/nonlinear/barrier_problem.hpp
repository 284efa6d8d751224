#pragma once

#include <vector>

#include "linalg/passes.hpp"
#include "saddle/point.hpp"
#include "smooth/evaluator.hpp"

namespace saddle::internal::barrier {

/// One finite bound on an entry of v = (x, s), as sign·(v − value) ≥ 0.
struct Bound {
  int entry;
  float sign;
  double value;
  double damping;  ///< a slight pull towards a lone bound, lest the barrier push v to infinity
};

/// The variables, and the values of the functions there.
struct Primal {
  Vector v;
  Vector distance;       ///< to each bound
  Vector residual;       ///< c(x) − s
  double objective = 0;  ///< σf
  double barrier = 0;    ///< −Σ log distance
  double violation = 0;  ///< the weighted 1-norm of the residual

  [[nodiscard]] double merit(double mu) const { return objective + mu * barrier; }
};

struct Iterate : Primal {
  Vector y;
  Vector z;         ///< positive; one for each bound
  Vector gradient;  ///< in v, of σf + yᵀ(c − s)

  /// The mean of distance × z.
  [[nodiscard]] double complementarity() const {
    return z.size() == 0 ? 0 : distance.dot(z) / static_cast<double>(z.size());
  }
};

struct Direction {
  Vector v, y, z;
  double primal_length = 0;  ///< the longest steps, up to 1, that stay well inside the bounds
  double dual_length = 0;
};

/// minimize σf(x) − μ Σ log distance  subject to  c(x) − s = 0.
///
/// Every row has a slack s with the row's bounds. An entry of v with equal bounds is pinned, and so
/// an equality needs no case of its own.
class BarrierProblem {
 public:
  explicit BarrierProblem(Evaluator& functions);

  /// Reads the bounds, chooses the scaling, and returns to `iterate` a point `margin` inside the
  /// bounds from x, with its multipliers at zero. Refuses one where something is not finite.
  void start(const Vector& x, double margin, Iterate& iterate);

  /// Puts the iterate at x, which is inside its bounds, with slacks `margin` inside theirs.
  void place(const Vector& x, double margin, Iterate& iterate);

  /// Computes the rest of a Primal from v. False if a value is not finite.
  [[nodiscard]] bool evaluate(Primal& point);

  /// Sets `to` at a step from `from`, and evaluates it.
  [[nodiscard]] bool move(const Primal& from, double length, const Vector& dv, Primal& to);

  /// Computes `iterate.gradient`, for this weight of the objective.
  void differentiate(Iterate& iterate, double sigma);

  /// Takes a step in z, and keeps each product with its distance within reach of μ.
  void move_bound_multipliers(const Direction& direction, double mu, Iterate& iterate) const;

  /// Takes a step in y, once v and z have moved by `length` and by the dual length. Of the steps
  /// between those two, it takes the one that leaves the least dual residual.
  void move_row_multipliers(const Direction& direction, double length, Iterate& iterate);

  /// The derivative of `Primal::barrier` along dv.
  [[nodiscard]] double barrier_slope(const Primal& point, const Vector& dv) const;

  /// The gradient of the Lagrangian in v.
  void dual_residual(const Iterate& iterate, Vector& residual) const;

  /// The iterate in the caller's terms.
  void restore(const Iterate& iterate, Point& point) const;

  [[nodiscard]] int threads() const { return evaluator.threads(); }

  /// Calls body(k, bound) on each in parallel. The two bounds of an entry fall to one thread.
  template <class Body>
  void for_each_bound(const Body& body) const {
    const auto entry = [&](Index k) { return bounds[k].entry; };
    pass::tiles_by_key(threads(), std::ssize(bounds), entry, [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) body(k, bounds[k]);
    });
  }

  /// Σ term(k, bound), in parallel.
  template <class Term>
  [[nodiscard]] double sum_over_bounds(const Term& term) const {
    const auto part = [&](Index begin, Index end) {
      double sum = 0;
      for (Index k = begin; k < end; ++k) sum += term(k, bounds[k]);
      return sum;
    };
    return parallel_reduce(threads(), std::ssize(bounds), pass::grain, part, std::plus{});
  }

  Evaluator& evaluator;
  const Index n, m;
  std::vector<Bound> bounds;
  Vector movable;    ///< for each entry of v: 0 if it is pinned, else 1
  Vector weights;    ///< of the rows, wherever their violations are compared
  double scale = 1;  ///< σ

 private:
  void read_bounds();
  void choose_scaling(const Vector& x);

  std::vector<int> free_rows_;
  Vector lower_, upper_, dual_residual_, gradient_change_;
};

}  // namespace saddle::internal::barrier
