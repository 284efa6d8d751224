// What an interior-point method asks of a cone.
#pragma once

#include <memory>
#include <span>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// A slack s and its multiplier z, or a step in both, named by their roles in a Newton system.
///
/// The linear system gives the step of the one that *leads*. The other *follows* from
///
///     Δfollow + M·Δlead = target,
///
/// where the scaling M is positive definite and M·lead = follow. Either of s and z may lead.
struct ConePair {
  const double* lead;
  const double* follow;
};

/// What a corrector aims at: the central path at `barrier`, allowing for the given share of the
/// predictor's curvature.
struct Aim {
  double barrier = 0;
  double curvature = 1;
};

/// What the follower's step would be if the lead stood still: target + share·follow.
struct Pull {
  const double* target = nullptr;  ///< null for zero
  double share = 0;
  const double* follow = nullptr;  ///< may be null if the share is zero
};

/// A step tried at more than its length, and what to do about the products that then stray.
struct Trial {
  double length = 1;
  double barrier = 0;
  double (*correction)(double product, double barrier) = nullptr;
};

/// Larger second-order cones give their scaling as a diagonal plus low rank.
inline constexpr Index largest_dense_cone = 5;

/// How many numbers `ConeGroup::write_scaling` gives for a cone.
[[nodiscard]] Index scaling_size(const Cone& cone);

/// Consecutive cones of one kind, with their scaling. Pointers are to the group's first row.
class ConeGroup {
 public:
  explicit ConeGroup(Index rows) : rows_(rows) {}
  virtual ~ConeGroup() = default;

  [[nodiscard]] Index rows() const { return rows_; }

  /// sᵀz/μ on the central path.
  [[nodiscard]] virtual Index degree() const = 0;

  /// The point that is its own partner at μ = 1.
  virtual void center(double* v) const = 0;

  /// Computes M, which the rest use. False if the point is not interior.
  [[nodiscard]] virtual bool scale(ConePair point) = 0;

  /// M for each cone in turn: its diagonal if it is nonnegative; its upper triangle by columns if
  /// it is small; d, u and v, where M = diag(d) + uuᵀ − vvᵀ, if it is large; and nothing if it is
  /// semidefinite.
  virtual void write_scaling(double* /*entries*/) const {}

  /// product = Mv.
  virtual void weigh(const double* v, double* product) = 0;

  /// The same, but only the rows where the lead may be nonzero must be written.
  virtual void weigh_sparsely(const double* v, double* product) { weigh(v, product); }

  /// follow_step = pull − M·lead_step. A target is the one that `correct` last gave.
  virtual void follow(const Pull& pull, const double* lead_step, double* follow_step);

  /// Completes the step whose target is −follow, keeping what `correct` needs of it in
  /// `follow_step` or in the group. Returns `max_step`.
  [[nodiscard]] virtual double predict(ConePair point, const double* lead_step, double* follow_step,
                                       double limit);

  /// The target of the step that corrects the predictor. A group may write only the rows where the
  /// lead may be nonzero, and keep the rest for `follow`.
  virtual void correct(ConePair point, ConePair predictor, Aim aim, double* target) = 0;

  /// Adds Gondzio's centrality correction to the target, in the cones that have a cheap one.
  virtual void recenter(ConePair /*point*/, ConePair /*step*/, Trial /*trial*/,
                        double* /*target*/) {}

  /// The step length at which the point leaves the cones, or `limit` if that is less.
  [[nodiscard]] virtual double max_step(ConePair point, ConePair step, double limit) = 0;

 protected:
  /// v = pull − v.
  void subtract_from(const Pull& pull, double* v, int threads = 1) const;

  [[nodiscard]] Eigen::Map<Vector> view(double* v) const { return {v, rows_}; }
  [[nodiscard]] Eigen::Map<const Vector> view(const double* v) const { return {v, rows_}; }

 private:
  Index rows_;
};

[[nodiscard]] std::unique_ptr<ConeGroup> make_nonnegative_group(Index rows);
[[nodiscard]] std::unique_ptr<ConeGroup> make_second_order_group(std::span<const Cone> cones);
[[nodiscard]] std::unique_ptr<ConeGroup> make_exponential_group(std::span<const Cone> cones,
                                                                bool slack_leads);
[[nodiscard]] std::unique_ptr<ConeGroup> make_power_group(std::span<const Cone> cones,
                                                          bool slack_leads);

}  // namespace saddle::internal
