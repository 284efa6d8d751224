// The exponential cone, with the barrier −log ψ − log y − log z, where ψ = y·log(z/y) − x.
#include <cmath>
#include <numbers>

#include "cones/nonsymmetric.hpp"

namespace saddle::internal {
namespace {

class ExponentialBarrier {
 public:
  explicit ExponentialBarrier(const Cone& /*cone*/) {}

  static Vector3 center() { return {-0.8278383990656786, 0.8051020015847954, 1.290927709856958}; }

  static bool contains(const Vector3& s) {
    return s[1] > 0 && s[2] > 0 && s[1] * std::log(s[2] / s[1]) > s[0];
  }
  static bool dual_contains(const Vector3& z) { return dual_margin(z) > 0; }

  // With k = −1/(y·z₀), the equation −∇f(s) = z comes down to k + log(1 + k) = margin. The result
  // is NaN outside the dual cone.
  static Vector3 shadow_of_dual(const Vector3& z) {
    const double margin = dual_margin(z);
    if (!(margin > 0)) return Vector3::Constant(std::nan(""));
    double k = margin * (4 + margin) / (8 + margin);  // within 8% of the root
    for (int count = 0; count < halley_steps; ++count) {
      const double error = k + std::log1p(k) - margin;
      k -= error * (1 + k) / (2 + k + error / (2 * (2 + k)));
    }
    const double y = -1 / (k * z[0]);
    return {y * (z[1] / -z[0] + 1 - 2 * k), y, (1 + 1 / k) / z[2]};
  }

  bool move_to(const Vector3& s) {
    per_y_ = 1 / s[1];
    per_z_ = 1 / s[2];
    y_ = s[1];
    log_ratio_ = std::log(s[2] * per_y_);
    psi_ = y_ * log_ratio_ - s[0];
    return y_ > 0 && psi_ > 0;
  }

  [[nodiscard]] Vector3 shadow() const {
    return psi_gradient() * (1 / psi_) + Vector3(0, per_y_, per_z_);
  }

  [[nodiscard]] Matrix3 hessian_root() const {
    Matrix3 root;
    root.col(0) = psi_gradient() * (1 / psi_);
    root.col(1) = std::sqrt(y_ / psi_ + 0.5) * Vector3(0, per_y_, -per_z_);
    root.col(2) = std::numbers::sqrt2 / 2 * Vector3(0, per_y_, per_z_);
    return root;
  }

  [[nodiscard]] Vector3 third_derivative(const Vector3& p, const Vector3& q) const {
    const LogTerm term{.psi = psi_,
                       .gradient = psi_gradient(),
                       .c = y_,
                       .c_gradient = {0, 1, 0},
                       .v = {0, per_y_, -per_z_},
                       .v_slopes = {0, -per_y_ * per_y_, per_z_ * per_z_}};
    const Vector3 cubes(0, per_y_ * per_y_ * per_y_, per_z_ * per_z_ * per_z_);
    return term.third_derivative(p, q) - 2 * cubes.cwiseProduct(p).cwiseProduct(q);
  }

 private:
  static constexpr int halley_steps = 2;  // each triples the digits

  static double dual_margin(const Vector3& z) {
    return z[0] < 0 && z[2] > 0 ? 1 - z[1] / z[0] + std::log(z[2] / -z[0]) : -1;
  }

  [[nodiscard]] Vector3 psi_gradient() const { return {-1, log_ratio_ - 1, y_ * per_z_}; }

  double y_ = 1;
  double per_y_ = 1;
  double per_z_ = 1;
  double log_ratio_ = 0;
  double psi_ = 1;
};

}  // namespace

std::unique_ptr<ConeGroup> make_exponential_group(std::span<const Cone> cones, bool slack_leads) {
  return std::make_unique<NonsymmetricGroup<ExponentialBarrier>>(cones, slack_leads);
}

}  // namespace saddle::internal
