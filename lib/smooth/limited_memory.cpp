#include "smooth/limited_memory.hpp"

namespace saddle::internal {
namespace {

// Damping leaves a pair at least this share of the curvature that the matrix expected (Powell).
constexpr double least_curvature_share = 0.2;

// σ stays where the KKT matrix can be factored accurately.
constexpr double least_sigma = 1e-8;
constexpr double greatest_sigma = 1e8;

}  // namespace

void CurvaturePairs::push(ConstVectorView s, ConstVectorView y) {
  if (size_ < s_.cols()) {
    ++size_;
  } else {
    oldest_ = slot(1);
  }
  s_.col(slot(size_ - 1)) = s;
  y_.col(slot(size_ - 1)) = y;
}

void LbfgsDirection::update(const Vector& s, const Vector& y) {
  const double sy = s.dot(y);
  const double yy = y.squaredNorm();
  if (!shows_curvature(sy, s.squaredNorm(), yy)) return;
  pairs_.push(s, y);
  sy_[pairs_.slot(pairs_.size() - 1)] = sy;
  yy_[pairs_.slot(pairs_.size() - 1)] = yy;
}

bool LbfgsDirection::compute(const Subspace& at, Vector& direction) {
  const auto add = [&](double weight, const auto& column) {
    if (at.whole) {
      direction += weight * column;
    } else {
      direction += weight * column.cwiseProduct(at.free);
    }
  };
  direction = -at.gradient;
  double scale = 0;
  for (Index k = pairs_.size() - 1; k >= 0; --k) {
    const auto s = pairs_.s(k);
    const auto y = pairs_.y(k);
    const Index slot = pairs_.slot(k);
    const double sy = at.whole ? sy_[slot] : s.cwiseProduct(at.free).dot(y);
    rho_[k] = sy > 1e-8 * sy_[slot] ? 1 / sy : 0;
    if (scale == 0 && rho_[k] > 0) {
      scale = sy / (at.whole ? yy_[slot] : y.cwiseProduct(at.free).squaredNorm());
    }
    alpha_[k] = rho_[k] * s.dot(direction);
    add(-alpha_[k], y);
  }
  if (scale == 0) return false;
  direction *= scale;
  for (Index k = 0; k < pairs_.size(); ++k) {
    add(alpha_[k] - rho_[k] * pairs_.y(k).dot(direction), pairs_.s(k));
  }
  return true;
}

void LbfgsMatrix::multiply(Index pairs, ConstVectorView x, VectorView result) const {
  result = sigma_ * x;
  for (Index k = 0; k < pairs; ++k) {
    const auto b = factors_.col(2 * k);
    const auto a = factors_.col(2 * k + 1);
    result += b.dot(x) * b - a.dot(x) * a;
  }
}

void LbfgsMatrix::update(ConstVectorView s, ConstVectorView y) {
  multiply(pairs_.size(), s, damped_);
  const double expected = s.dot(damped_);
  const double found = s.dot(y);
  if (!(expected > 0) || !std::isfinite(found)) return;
  const double weight = found >= least_curvature_share * expected
                            ? 1
                            : (1 - least_curvature_share) * expected / (expected - found);
  damped_ = weight * y + (1 - weight) * damped_;
  pairs_.push(s, damped_);
  sigma_ = std::clamp(s.dot(damped_) / s.squaredNorm(), least_sigma, greatest_sigma);

  for (Index k = 0; k < pairs_.size(); ++k) {
    auto a = factors_.col(2 * k + 1);
    multiply(k, pairs_.s(k), a);
    const double curvature = a.dot(pairs_.s(k));
    if (!(curvature > 0)) return reset();
    a /= std::sqrt(curvature);
    factors_.col(2 * k) = pairs_.y(k) / std::sqrt(pairs_.y(k).dot(pairs_.s(k)));
  }
}

void LbfgsMatrix::reset() {
  pairs_.clear();
  sigma_ = 1;
}

}  // namespace saddle::internal
