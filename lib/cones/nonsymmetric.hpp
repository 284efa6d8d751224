// Three-dimensional cones that are not self-dual, after Dahl and Andersen, "A primal-dual
// interior-point algorithm for nonsymmetric exponential-cone optimization" (2022).
//
// With a barrier f of degree 3, the shadows of s and z are z̃ = −∇f(s) and s̃ = −∇f*(z). The scaling
// is the BFGS update of μ∇²f(s) that takes s to z and s̃ to z̃. Near the boundary ∇²f has a condition
// of 1/μ², so it is never formed: the update is made in coordinates where ∇²f = RRᵀ is the
// identity.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "cones/cone_group.hpp"

namespace saddle::internal {

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;

/// The term −log ψ of a barrier, where ∇²ψ = −c·vvᵀ and each vᵢ is a multiple of 1/sᵢ.
struct LogTerm {
  double psi;
  Vector3 gradient;  ///< of ψ
  double c;
  Vector3 c_gradient;
  Vector3 v;
  Vector3 v_slopes;  ///< ∂vᵢ/∂sᵢ

  /// ∇³(−log ψ)[p, q].
  [[nodiscard]] Vector3 third_derivative(const Vector3& p, const Vector3& q) const;
};

/// The scaling of one cone at one point.
struct NonsymmetricScaling {
  /// False if rounding has left nothing of the point's distance from the boundary.
  [[nodiscard]] bool compute(const Vector3& s, const Vector3& z, const Vector3& s_shadow,
                             const Matrix3& hessian_root, bool slack_leads);

  Matrix3 root = Matrix3::Identity();                  ///< M = root·rootᵀ
  Matrix3 inverse_hessian_root = Matrix3::Identity();  ///< R⁻¹
};

/// `Barrier` is made from a Cone, and has
///   center(), contains(s), dual_contains(z), shadow_of_dual(z), which need no point; and
///   move_to(s), shadow(), hessian_root(), third_derivative(p, q).
template <class Barrier>
class NonsymmetricGroup final : public ConeGroup {
 public:
  NonsymmetricGroup(std::span<const Cone> cones, bool slack_leads)
      : ConeGroup(3 * std::ssize(cones)), slack_leads_(slack_leads) {
    for (const Cone& cone : cones) members_.push_back({Barrier(cone), {}, Vector3::Zero()});
  }

  [[nodiscard]] Index degree() const override { return rows(); }

  void center(double* v) const override {
    for (Index k = 0; k < count(); ++k) at(v, k) = members_[k].barrier.center();
  }

  bool scale(ConePair point) override {
    for (Index k = 0; k < count(); ++k) {
      auto& [barrier, scaling, lead_shadow] = members_[k];
      const Vector3 s = slack(point, k), z = dual(point, k);
      if (!barrier.move_to(s)) return false;
      const Vector3 s_shadow = barrier.shadow_of_dual(z);
      if (!scaling.compute(s, z, s_shadow, barrier.hessian_root(), slack_leads_)) return false;
      lead_shadow = slack_leads_ ? barrier.shadow() : s_shadow;
    }
    return true;
  }

  void write_scaling(double* entries) const override {
    for (const Member& member : members_) {
      const Matrix3& root = member.scaling.root;
      for (int j = 0; j < 3; ++j) {
        for (int i = 0; i <= j; ++i) *entries++ = root.row(i).dot(root.row(j));
      }
    }
  }

  void weigh(const double* v, double* product) override {
    for (Index k = 0; k < count(); ++k) at(product, k) = weighed(k, at(v, k));
  }

  // The curvature of the central path is −½∇³f(s)[Δs, ∇²f(s)⁻¹Δz], on the side of z.
  void correct(ConePair point, ConePair predictor, Aim aim, double* target) override {
    for (Index k = 0; k < count(); ++k) {
      const auto& [barrier, scaling, lead_shadow] = members_[k];
      const Vector3 half = scaling.inverse_hessian_root * dual(predictor, k);
      const Vector3 third = barrier.third_derivative(
          slack(predictor, k), scaling.inverse_hessian_root.transpose() * half);
      at(target, k) = aim.barrier * lead_shadow - at(point.follow, k) +
                      aim.curvature / 2 * (slack_leads_ ? third : weighed(k, third));
    }
  }

  double max_step(ConePair point, ConePair step, double limit) override {
    for (Index k = 0; k < count(); ++k) {
      if (is_interior(k, point, step, limit)) continue;
      double inside = 0;
      while (limit - inside > step_accuracy * limit && limit > negligible_step) {
        const double middle = (inside + limit) / 2;
        (is_interior(k, point, step, middle) ? inside : limit) = middle;
      }
      limit = inside;
    }
    return limit;
  }

 private:
  // A step stops a hundredth short of the boundary, which need be known only a little better.
  static constexpr double step_accuracy = 1e-3;
  static constexpr double negligible_step = 1e-12;

  struct Member {
    Barrier barrier;
    NonsymmetricScaling scaling;
    Vector3 lead_shadow;
  };

  static Eigen::Map<Vector3> at(double* v, Index k) { return Eigen::Map<Vector3>(v + 3 * k); }
  static Vector3 at(const double* v, Index k) { return Vector3(v + 3 * k); }

  [[nodiscard]] Index count() const { return std::ssize(members_); }
  [[nodiscard]] Vector3 slack(ConePair pair, Index k) const {
    return at(slack_leads_ ? pair.lead : pair.follow, k);
  }
  [[nodiscard]] Vector3 dual(ConePair pair, Index k) const {
    return at(slack_leads_ ? pair.follow : pair.lead, k);
  }
  [[nodiscard]] Vector3 weighed(Index k, const Vector3& v) const {
    const Matrix3& root = members_[k].scaling.root;
    return root * (root.transpose() * v);
  }
  [[nodiscard]] bool is_interior(Index k, ConePair point, ConePair step, double length) const {
    const Barrier& barrier = members_[k].barrier;
    return barrier.contains(slack(point, k) + length * slack(step, k)) &&
           barrier.dual_contains(dual(point, k) + length * dual(step, k));
  }

  bool slack_leads_;
  std::vector<Member> members_;
};

}  // namespace saddle::internal
