// The power cone, with Chares's barrier −log(φ − z) − log(φ + z) − b·log x − a·log y, where
// φ = xᵃyᵇ and b = 1 − a.
#include <cmath>

#include "cones/nonsymmetric.hpp"

namespace saddle::internal {
namespace {

class PowerBarrier {
 public:
  explicit PowerBarrier(const Cone& cone) : a_(cone.exponent), b_(1 - cone.exponent) {}

  [[nodiscard]] Vector3 center() const { return {std::sqrt(1 + a_), std::sqrt(1 + b_), 0}; }

  [[nodiscard]] bool contains(const Vector3& s) const {
    return s[0] > 0 && s[1] > 0 && mean(s[0], s[1]) > std::abs(s[2]);
  }
  [[nodiscard]] bool dual_contains(const Vector3& z) const {
    return contains({z[0] / a_, z[1] / b_, z[2]});
  }

  // With j = −1/(s₂z₂), the equation −∇f(s) = z comes down to
  //     a·log(1 + j(1 + a)/a) + b·log(1 + j(1 + b)/b) − ½log(1 + 2j) = log reach.
  // The result is NaN outside the dual cone.
  [[nodiscard]] Vector3 shadow_of_dual(const Vector3& z) const {
    const double reach = mean(z[0] / a_, z[1] / b_) / std::abs(z[2]);
    if (!(z[1] > 0 && reach > 1)) return Vector3::Constant(std::nan(""));
    if (reach > on_axis) return {(1 + a_) / z[0], (1 + b_) / z[1], 0};
    const double margin = std::log(reach), p = (1 + a_) / a_, q = (1 + b_) / b_;
    double j = (reach - 1) * (reach + 1) / 4;  // the left side is near ½log(1 + 4j)
    for (int count = 0; count < most_newton_steps; ++count) {
      const double error =
          a_ * std::log1p(p * j) + b_ * std::log1p(q * j) - std::log1p(2 * j) / 2 - margin;
      const double step =
          error / ((1 + a_) / (1 + p * j) + (1 + b_) / (1 + q * j) - 1 / (1 + 2 * j));
      j = std::max(j - step, j / 4);
      if (std::abs(step) < last_step * j) break;
    }
    return {(1 + a_ + a_ / j) / z[0], (1 + b_ + b_ / j) / z[1], -1 / (j * z[2])};
  }

  bool move_to(const Vector3& s) {
    per_x_ = 1 / s[0];
    per_y_ = 1 / s[1];
    phi_ = mean(s[0], s[1]);
    sign_ = std::copysign(1.0, s[2]);
    near_ = phi_ - std::abs(s[2]);
    far_ = phi_ + std::abs(s[2]);
    return s[1] > 0 && near_ > 0;
  }

  [[nodiscard]] Vector3 shadow() const {
    return psi_gradient(-sign_) * (1 / near_) + psi_gradient(sign_) * (1 / far_) +
           Vector3(b_ * per_x_, a_ * per_y_, 0);
  }

  // In the basis of the nearer face's normal, v and ∇log φ, the Hessian N is well conditioned but
  // for its diagonal, so its Cholesky factor is accurate.
  [[nodiscard]] Matrix3 hessian_root() const {
    const double per_far = 1 / far_, per_near = 1 / near_, reflected = 2 * phi_ * per_far;
    const double l00 = std::sqrt(per_near * per_near + per_far * per_far);
    const double l20 = -reflected * per_far / l00;
    const double n11 = a_ * b_ * phi_ * (per_near + per_far) + a_ * a_ * a_ + b_ * b_ * b_;
    const double l11 = std::sqrt(n11), l21 = (b_ - a_) / l11;
    const double l22 = std::sqrt(reflected * reflected + 1 - l20 * l20 - l21 * l21);
    Matrix3 root;
    root.col(0) = l00 * psi_gradient(-sign_) + l20 * log_phi_gradient();
    root.col(1) = l11 * bend() + l21 * log_phi_gradient();
    root.col(2) = l22 * log_phi_gradient();
    return root;
  }

  [[nodiscard]] Vector3 third_derivative(const Vector3& p, const Vector3& q) const {
    const double c = a_ * b_ * phi_;
    LogTerm term{.psi = near_,
                 .gradient = psi_gradient(-sign_),
                 .c = c,
                 .c_gradient = c * log_phi_gradient(),
                 .v = bend(),
                 .v_slopes = {-per_x_ * per_x_, per_y_ * per_y_, 0}};
    const Vector3 of_near = term.third_derivative(p, q);
    term.psi = far_;
    term.gradient = psi_gradient(sign_);
    const Vector3 cubes(b_ * per_x_ * per_x_ * per_x_, a_ * per_y_ * per_y_ * per_y_, 0);
    return of_near + term.third_derivative(p, q) - 2 * cubes.cwiseProduct(p).cwiseProduct(q);
  }

 private:
  static constexpr int most_newton_steps = 30;
  static constexpr double last_step = 1e-7;  // relative; the error left is its square
  static constexpr double on_axis = 1e16;    // z₂ is then lost in rounding beside z₀ and z₁

  [[nodiscard]] double mean(double x, double y) const { return y * std::pow(x / y, a_); }
  [[nodiscard]] Vector3 log_phi_gradient() const { return {a_ * per_x_, b_ * per_y_, 0}; }
  [[nodiscard]] Vector3 bend() const { return {per_x_, -per_y_, 0}; }

  /// Of φ + sign·z.
  [[nodiscard]] Vector3 psi_gradient(double sign) const {
    return {a_ * phi_ * per_x_, b_ * phi_ * per_y_, sign};
  }

  double a_;
  double b_;
  double per_x_ = 1;
  double per_y_ = 1;
  double phi_ = 1;
  double sign_ = 1;
  double near_ = 1;
  double far_ = 1;
};

}  // namespace

std::unique_ptr<ConeGroup> make_power_group(std::span<const Cone> cones, bool slack_leads) {
  return std::make_unique<NonsymmetricGroup<PowerBarrier>>(cones, slack_leads);
}

}  // namespace saddle::internal
