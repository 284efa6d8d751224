#pragma once

#include <memory>

#include "core/transformation.hpp"
#include "interior_point/conic/cone_system.hpp"

namespace saddle::internal::conic {

/// Where an iterate stands, in the SlackForm's units and after division by τ.
struct Progress {
  double primal_objective = 0;  ///< without the constant
  double dual_objective = 0;
  double complementarity = 0;
  double primal_residual = 0;
  double dual_residual = 0;
  double infeasibility = infinity;  ///< the violation of z as a Farkas proof, over its margin
  double unboundedness = infinity;  ///< the same for x as a ray
  double tau = 1;
  double barrier = 0;  ///< μ, undivided: it falls whatever the outcome
};

/// Where a path starts, in multiples of the cones' centers, and how it is followed.
struct Approach {
  double slack = 1;
  double multiplier = 1;
  bool cautious = false;  ///< with more regularization
  bool hkm = false;       ///< with that scaling of the larger semidefinite cones, while it serves
};

/// The homogeneous embedding of a SlackForm,
///
///     Px + qτ − Cᵀz = 0,    Cx − bτ − s = 0,    κ + qᵀx − bᵀz + xᵀPx/τ = 0,
///
/// and Mehrotra's steps along its central path. It always has a solution: with τ > 0 that is τ
/// times an optimum, and with κ > 0 a proof that there is none (Goulart and Chen, "Clarabel",
/// 2024).
class Embedding {
 public:
  Embedding(const SlackForm& form, std::unique_ptr<SymmetricSystem>& storage, Context& context);

  void start_cold(const Approach& approach = {});

  /// From a point that may be neither feasible nor interior.
  void start_near(const Point& point);

  /// Each returns the step's length, which is 0 if none could be taken.
  double advance();
  double recenter();
  double remove_residuals();

  [[nodiscard]] const Progress& progress() const { return progress_; }

  /// The iterate as that claim, in the QP's terms.
  void export_point(Claim claim, Point& point) const;

 private:
  struct Iterate : Variables {
    using Variables::Variables;
    double tau = 1;
    double kappa = 1;
  };

  void start_at_center(const Approach& approach, bool stays_there);
  void measure();
  void adjust_tilt();
  [[nodiscard]] bool is_spoiled() const;
  [[nodiscard]] bool take_more_care();
  [[nodiscard]] bool reconsider_caution();
  [[nodiscard]] bool linearize();
  [[nodiscard]] double predictor();
  void aim_at(Aim aim);
  void complete_step(double share, const Vector* target, double theta, Iterate& step);
  void solve_for_step(double share, Iterate& step);
  [[nodiscard]] double add_correctors(double share, double barrier);
  [[nodiscard]] double allowed_error() const;
  bool refine(double share);
  double take_step(double reach);
  [[nodiscard]] double theta_for(double excess) const;
  [[nodiscard]] double reach_of(const Iterate& step);
  [[nodiscard]] double scalar_limit(const Iterate& step, double limit) const;
  void move(double length);

  const SlackForm& form_;
  Context& context_;
  ConeSystem newton_;
  ProductCone& cones_;
  const Support& support_;

  Iterate iterate_;
  Iterate affine_;
  Iterate step_;
  double last_length_ = 0;
  double tilt_ = 1;  // corrects the balance that the iterate's sizes suggest
  bool cautious_ = false;
  double error_before_caution_ = infinity;  // while caution is on trial
  double error_with_caution_ = 0;           // at its last trial, if that failed

  Progress progress_;
  double gap_ = 0;  // sᵀz + τκ
  Vector dual_residual_;
  Vector primal_residual_;
  double residual_norm_ = 0;  // of both
  Vector curvature_;          // Px

  Vector lead_;    // in the support: z in the kept rows, s in the folded ones
  Vector follow_;  // the other
  Vector target_;
  double scalar_target_ = 0;
  Matrix basis_;  // ξ for the residuals, and for the target `follow_`
  Vector xi_;
  double residual_work_ = 0;
  double follow_work_ = 0;
};

}  // namespace saddle::internal::conic
