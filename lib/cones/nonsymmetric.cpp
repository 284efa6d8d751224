#include "cones/nonsymmetric.hpp"

namespace saddle::internal {
namespace {

// Nearer the central path than this, the second secant is rounding error, and is left out.
constexpr double least_secant = 1e-7;

Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Matrix3 inverse_transposed(const Matrix3& A) {
  Matrix3 cofactors;
  for (int j = 0; j < 3; ++j) cofactors.col(j) = cross(A.col((j + 1) % 3), A.col((j + 2) % 3));
  return cofactors * (1 / cofactors.col(0).dot(A.col(0)));
}

}  // namespace

Vector3 LogTerm::third_derivative(const Vector3& p, const Vector3& q) const {
  const double gp = gradient.dot(p) / psi, gq = gradient.dot(q) / psi;
  const double vp = v.dot(p), vq = v.dot(q);
  return (vp * vq * c_gradient + c * v_slopes.cwiseProduct(vq * p + vp * q) -
          c * (vp * gq + vq * gp) * v - (2 * gp * gq + c * vp * vq / psi) * gradient) *
         (1 / psi);
}

bool NonsymmetricScaling::compute(const Vector3& s, const Vector3& z, const Vector3& s_shadow,
                                  const Matrix3& hessian_root, bool slack_leads) {
  inverse_hessian_root = inverse_transposed(hessian_root).transpose();
  // In these coordinates s is its own shadow.
  const Vector3 local_s = hessian_root.transpose() * s, local_z = inverse_hessian_root * z;
  const double gap = local_s.dot(local_z), mu = gap / local_s.squaredNorm();
  const Vector3 s_offset = local_s - mu * (hessian_root.transpose() * s_shadow);
  const Vector3 z_offset = local_z - mu * local_s;
  const double secant = s_offset.dot(z_offset);

  Matrix3 update;
  update.col(0) = local_z * (1 / std::sqrt(gap));
  if (secant > least_secant * gap) {
    update.col(1) = z_offset * (1 / std::sqrt(secant));
    update.col(2) = std::sqrt(mu) * cross(local_s, s_offset).normalized();
  } else {
    Index axis = 0;
    local_s.cwiseAbs().minCoeff(&axis);
    update.col(1) = std::sqrt(mu) * cross(local_s, Vector3::Unit(axis)).normalized();
    update.col(2) = cross(local_s.normalized(), update.col(1));
  }
  if (slack_leads) {
    root.noalias() = hessian_root * update;
  } else {
    root.noalias() = inverse_hessian_root.transpose() * inverse_transposed(update);
  }
  return std::isfinite(root.sum() + secant);
}

}  // namespace saddle::internal
