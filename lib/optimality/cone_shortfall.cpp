#include "optimality/cone_shortfall.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/packing.hpp"

namespace saddle::internal {
namespace {

// A step is sought between 2⁻⁸⁰ and 4 times the point's size, by halving the exponent's range.
constexpr double least_step = 0x1p-80;
constexpr int step_bisections = 16;

Index largest_order(const std::vector<Cone>& cones) {
  Index size = 0;
  for (const Cone& cone : cones) {
    if (cone.kind == ConeKind::semidefinite) size = std::max(size, cone.size);
  }
  return triangle_order(size);
}

// Whether v + step·d is interior, where d is (−1, 1, 1) for exponential cones and else (1, 1, 0).
bool interior_after(const Cone& cone, bool dual, const double* v, double step) {
  if (cone.kind == ConeKind::exponential) {
    const double x = v[0] - step, y = v[1] + step, z = v[2] + step;
    return dual ? x < 0 && z > 0 && y - x >= x * std::log(z / -x)
                : y > 0 && z > 0 && y * std::log(z / y) >= x;
  }
  const double a = cone.exponent;
  const double x = (v[0] + step) / (dual ? a : 1), y = (v[1] + step) / (dual ? 1 - a : 1);
  return x > 0 && y > 0 && y * std::pow(x / y, a) >= std::abs(v[2]);
}

double searched_step(const Cone& cone, bool dual, ConstVectorView v, double negligible) {
  double high = 4 * v.lpNorm<Eigen::Infinity>(), low = std::max(negligible, least_step * high);
  if (high == 0 || interior_after(cone, dual, v.data(), low)) return 0;
  for (int count = 0; count < step_bisections; ++count) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (interior_after(cone, dual, v.data(), middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace

ConeShortfall::ConeShortfall(const std::vector<Cone>& cones)
    : values_(largest_order(cones)), eigen_(values_.size()) {
  matrix_.resize(values_.size(), values_.size());
}

double ConeShortfall::measure(const Cone& cone, bool dual, ConstVectorView v, double negligible,
                              int threads) {
  if (v.size() == 0) return 0;
  if (!std::isfinite(v.sum())) return infinity;
  switch (cone.kind) {
    case ConeKind::zero:
      return dual ? 0 : v.lpNorm<Eigen::Infinity>();
    case ConeKind::nonnegative:
      return std::max(0.0, -v.minCoeff());
    case ConeKind::second_order:
      return std::max(0.0, v.tail(v.size() - 1).norm() - v[0]);
    case ConeKind::rotated_second_order: {
      const double difference = v[0] - v[1];
      const double norm =
          std::sqrt(difference * difference + 2 * v.tail(v.size() - 2).squaredNorm());
      return std::max(0.0, norm - v[0] - v[1]) / std::numbers::sqrt2;
    }
    case ConeKind::exponential:
    case ConeKind::power:
      return searched_step(cone, dual, v, negligible);
    case ConeKind::semidefinite:
      return semidefinite(v, negligible, threads);
  }
  return infinity;
}

double ConeShortfall::semidefinite(ConstVectorView v, double negligible, int threads) {
  const Index order = triangle_order(v.size());
  auto matrix = matrix_.topLeftCorner(order, order);
  unpack_into(v, matrix);
  matrix.diagonal().array() += negligible;
  if (dense::cholesky(matrix, threads)) return 0;  // several times cheaper than eigenvalues
  unpack_into(v, matrix);
  if (!eigen_.eigenvalues(matrix, values_.head(order))) return infinity;
  return std::max(0.0, -values_[0]);
}

}  // namespace saddle::internal
