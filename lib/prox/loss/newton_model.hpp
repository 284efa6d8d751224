#pragma once

#include <span>
#include <vector>

#include "prox/loss/hessian.hpp"

namespace saddle::internal::loss {

/// The shortest subgradient of l1·|w| + a smooth function with this partial derivative.
[[nodiscard]] inline double least_subgradient(double w, double partial, double l1) {
  return w == 0 ? scalar::soft_threshold(partial, l1) : partial + std::copysign(l1, w);
}

/// Finds the proximal Newton step: the p that minimizes gᵀp + ½pᵀHp + l1·‖w + p‖₁.
///
/// Coordinate descent finds the signs of w + p quickly, and then crawls if features are correlated.
/// So when it slows, a linear system gives the minimum over the face that has those signs.
class NewtonModel {
 public:
  NewtonModel(const Problem& problem, Hessian& hessian, bool sweeps_only);

  /// Cuts the model's violation to `forcing` of what it is at p = 0. `x` and `gradient` end with
  /// the intercept's entry. So does the step, which is set only there and on the working set.
  const Vector& minimize(std::span<const int> working, const Vector& x, const Vector& gradient,
                         double forcing);

 private:
  [[nodiscard]] double partial(int j) { return linear_[j] + hessian_.entry(j, step_[j], image_); }
  [[nodiscard]] double sweep(const Vector& w);
  void minimize_on_face(const Vector& w, double target);
  void conjugate_gradients(double target, int most_iterations);
  [[nodiscard]] bool try_move(const Vector& w, double length);
  void multiply_on_face(const Vector& p);

  const Problem& problem_;
  Hessian& hessian_;
  bool sweeps_only_;
  std::vector<int> live_;  // the working set, less what has settled at zero
  std::vector<int> face_;
  Vector linear_;  // g, with the intercept eliminated
  Vector step_;
  Hessian::Image image_;  // of the step
  Vector downhill_;       // the negative gradient on the face
  Vector correction_;
  Vector residual_;
  Vector direction_;
  Vector product_;
  Hessian::Image scratch_;
};

}  // namespace saddle::internal::loss
