#pragma once

#include <array>
#include <memory>

#include "cones/product_cone.hpp"
#include "interior_point/conic/reduced_matrix.hpp"
#include "interior_point/conic/support.hpp"
#include "kkt/conjugate_residuals.hpp"
#include "linalg/passes.hpp"

namespace saddle::internal::conic {

/// Variables, slacks and multipliers, or steps in them.
struct Variables : Slacks {
  explicit Variables(const SlackForm& form)
      : Slacks{Vector::Zero(form.rows()), Vector::Zero(form.rows())},
        x(Vector::Zero(form.variables())) {}

  /// Of the slacks, only the support's are added.
  void add(double factor, const Variables& other, const Support& support, int threads = 1) {
    pass::assign(threads, x, x + factor * other.x);
    support.assign(threads, s, s + factor * other.s);
    pass::assign(threads, z, z + factor * other.z);
  }

  Vector x;
};

inline void add_multiple(int /*threads*/, Variables& step, double factor, const Variables& other) {
  step.add(factor, other, Support(step.s.size()));
}

/// Solves, for a share `a` of the residuals r_d and r_p and a target t,
///
///     PΔx − CᵀΔz = −a·r_d,     CΔx − Δs = −a·r_p,     Δfollow + M·Δlead = t.
///
/// Right-hand sides are reduced, solved and combined as short vectors ξ. Only a combination is
/// expanded to a step, since that is what costs in a semidefinite cone.
class ConeSystem {
 public:
  ConeSystem(const SlackForm& form, std::unique_ptr<SymmetricSystem>& storage, Context& context);

  [[nodiscard]] Index size() const { return matrix_.size(); }
  [[nodiscard]] ProductCone& cones() { return cones_; }

  [[nodiscard]] ReducedMatrix& matrix() { return matrix_; }

  /// Prepares for a path. If it is `cold`, its semidefinite leads start at their centers, and so
  /// keep the sparsity of the data.
  void begin_path(bool cold, bool hkm);

  /// Of the slacks and the leads, and of their steps and residuals.
  [[nodiscard]] const Support& support() const { return support_; }

  /// At the scaling that `cones` last computed.
  void factor(const Shifts& shifts) { matrix_.factor(cones_, shifts); }

  /// Takes the residuals, which must stay as they are, and gives the right-hand side for a = 1, t =
  /// 0.
  void reduce_residuals(const Vector& dual, const Vector& primal, VectorView rhs);

  /// The right-hand side for a = 0.
  void reduce_target(const Vector& target, VectorView rhs) const;

  void solve_in_place(Eigen::Ref<Matrix> B) { matrix_.solve_in_place(B); }

  /// r_dᵀΔx + r_pᵀΔz, for the solutions of those two right-hand sides.
  [[nodiscard]] double residual_work(ConstVectorView xi) const;
  [[nodiscard]] double target_work(ConstVectorView xi, const Vector& target) const;

  /// Sets the leaders' steps, and no more.
  void expand_leaders(ConstVectorView xi, double share, Variables& step) const;
  void add_to_leads(double factor, const Slacks& point, Slacks& step) const;

  /// The whole step for `target`, which may be null, and −2θ·follow; with θ·point added to it.
  void expand(ConstVectorView xi, double share, const Vector* target, double theta,
              const Variables& point, Variables& step);

  /// Improves a step in which τ moves too, until its equations hold to `allowed` in the 2-norm, or
  /// no better. Returns whether it changed.
  bool refine(double share, double tau_step, double allowed, Variables& step);

  /// What `refine` left, in that norm.
  [[nodiscard]] double error() const { return error_.norm(); }
  [[nodiscard]] double dual_over_primal_error() const {
    return error_.head(form_.variables()).norm() / error_.tail(form_.kept_rows).norm();
  }

 private:
  void transpose_product(const Vector& v, VectorView product) const;
  [[nodiscard]] std::vector<char> cold_lead_rows() const;
  void set_variables(ConstVectorView xi, Variables& step) const;
  void apply(const Variables& step, Vector& image);
  void solve_for_error(Variables& step);

  const SlackForm& form_;
  Context& context_;
  Reduction reduction_;
  ProductCone cones_;
  ReducedMatrix matrix_;
  Support support_;

  const Vector* dual_residual_ = nullptr;
  const Vector* primal_residual_ = nullptr;
  Vector offset_;  // of the leaders' steps, for a = 1
  Vector work_gradient_;
  double offset_work_ = 0;

  Vector weighed_;
  Vector xi_;
  Vector error_;
  ConjugateResiduals<Variables> refiner_;
};

}  // namespace saddle::internal::conic
