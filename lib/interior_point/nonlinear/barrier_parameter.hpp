#pragma once

#include <array>

#include "interior_point/nonlinear/barrier_problem.hpp"
#include "optimality/verifier.hpp"

namespace saddle::internal::barrier {

/// Chooses μ as Nocedal, Wächter and Waltz (2009) do: freely at each iteration while the KKT error
/// keeps falling, and otherwise by Fiacco and McCormick's rule until a barrier problem is solved.
class BarrierParameter {
 public:
  explicit BarrierParameter(const BarrierProblem& problem) : problem_(problem) {}

  void set_adaptive(bool adaptive) { may_be_free_ = adaptive && !problem_.bounds.empty(); }
  void start(double mu, bool held);

  /// Judges a new iterate, and lowers a held μ once its problem is solved, or the last step was
  /// `negligible`.
  void review(const Iterate& iterate, const Assessment& assessment, Tolerance tolerance,
              bool negligible);

  /// Whether `probe` should choose μ for this iteration.
  [[nodiscard]] bool is_free() const { return free_; }

  /// Mehrotra's rule: the further the step for μ = 0 gets, the lower μ goes.
  void probe(const Iterate& iterate, const Direction& affine, bool convex);

  /// Whether a corrected step closes at least half as much of the gap as the affine one promised.
  [[nodiscard]] bool is_useful(const Iterate& iterate, const Direction& corrected) const;

  /// Holds μ near the present complementarity.
  void hold(const Iterate& iterate);

  [[nodiscard]] double value() const { return mu_; }

 private:
  [[nodiscard]] bool solves_barrier_problem(const Iterate& iterate, bool stationary) const;
  [[nodiscard]] double complementarity_after(const Iterate& iterate, const Direction& step) const;
  void remember(double error);

  const BarrierProblem& problem_;
  double mu_ = 0;
  double predicted_ = 0;  // the complementarity after the affine step
  double least_ = 0;
  double greatest_ = 0;
  bool may_be_free_ = false;
  bool free_ = false;
  std::array<double, 4> recent_errors_{};
  Vector dual_residual_;
  double dual_error_ = 0;
  double primal_error_ = 0;
};

}  // namespace saddle::internal::barrier
