#include "cones/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "cones/root.hpp"
#include "core/packing.hpp"
#include "core/parallel.hpp"

namespace saddle::internal {
namespace {

// Projections onto small cones that repay waking a thread.
constexpr Index projection_grain = 500;

// Beyond this ratio x/y, the exponential cone's boundary is flat to rounding error.
constexpr double flat_ratio = 60;

void project_second_order(VectorView v) {
  if (v.size() == 0) return;
  auto tail = v.tail(v.size() - 1);
  const double norm = tail.norm();
  if (norm <= v[0]) return;
  v[0] = std::max(0.0, (v[0] + norm) / 2);
  if (norm > 0) tail *= v[0] / norm;
}

// An isometry between the rotated cone and the plain one, and its own inverse.
void turn(VectorView v) {
  const double sum = v[0] + v[1], difference = v[0] - v[1];
  v[0] = sum / std::numbers::sqrt2;
  v[1] = difference / std::numbers::sqrt2;
}

// The nearest point lies on a ray (ρ, 1, exp ρ), and ρ is the root of one equation: Friberg,
// "Projection onto the exponential cone: a univariate root-finding problem" (2023).
void project_exponential(VectorView v) {
  const double x = v[0], y = v[1], z = v[2];
  if (y > 0 && z > 0 && y * std::log(z / y) >= x) return;
  if (x > 0 && z < 0 && x * (1 + std::log(-z / x)) >= y) {
    v.setZero();
    return;
  }
  const double low = x > 0 ? std::max(1 - y / x, -flat_ratio) : -flat_ratio;
  const double high = y > 0 ? std::min(x / y, flat_ratio) : flat_ratio;
  if ((x <= 0 && y <= 0) || low >= flat_ratio || high <= -flat_ratio) {
    v << std::min(x, 0.0), std::max(y, 0.0), std::max(z, 0.0);
    return;
  }
  const double ratio = find_root(
      [&](double rho) {
        const double grow = std::exp(rho), primal = (rho - 1) * x + y, polar = x - rho * y;
        return ValueAndSlope{primal * grow - polar / grow - z * (rho * (rho - 1) + 1),
                             (primal + x) * grow + (polar + y) / grow - z * (2 * rho - 1)};
      },
      low, high);
  const Eigen::Vector3d ray(ratio, 1, std::exp(ratio));
  v = std::max(0.0, ray.dot(v)) / ray.squaredNorm() * ray;
}

// The nearest point is a function of its last magnitude r, which is the root of one equation: Hien,
// "Differential properties of Euclidean projection onto power cone" (2015).
void project_power(VectorView v, double a) {
  const double x = v[0], y = v[1], z = std::abs(v[2]), b = 1 - a;
  const auto mean = [&](double p, double q) { return std::pow(p, a) * std::pow(q, b); };
  if (x >= 0 && y >= 0 && mean(x, y) >= z) return;
  if (z == 0 || (x <= 0 && y <= 0 && mean(-x / a, -y / b) >= z)) {
    v << std::max(x, 0.0), std::max(y, 0.0), 0;
    return;
  }
  // The positive root p of p(p − given) = weight·r(z − r).
  const auto moved = [&](double given, double weight, double r) {
    const double product = weight * r * (z - r), root = std::sqrt(given * given + 4 * product);
    return given >= 0 ? (given + root) / 2 : 2 * product / (root - given);
  };
  const double height = find_root(
      [&](double r) {
        const double p = moved(x, a, r), q = moved(y, b, r), reach = mean(p, q);
        const double rate = a * a / (p * (2 * p - x)) + b * b / (q * (2 * q - y));
        return ValueAndSlope{r - reach, 1 - reach * rate * (z - 2 * r)};
      },
      0, z);
  v << moved(x, a, height), moved(y, b, height), std::copysign(height, v[2]);
}

void project_small(const Cone& cone, VectorView v) {
  switch (cone.kind) {
    case ConeKind::zero:
      v.setZero();
      return;
    case ConeKind::nonnegative:
      v = v.cwiseMax(0);
      return;
    case ConeKind::second_order:
      return project_second_order(v);
    case ConeKind::rotated_second_order:
      turn(v);
      project_second_order(v);
      return turn(v);
    case ConeKind::exponential:
      return project_exponential(v);
    case ConeKind::power:
      return project_power(v, cone.exponent);
    case ConeKind::semidefinite:
      return;
  }
}

}  // namespace

ConeProjection::ConeProjection(std::vector<Cone> cones) : cones_(std::move(cones)) {
  Index row = 0;
  for (const Cone& cone : cones_) {
    if (cone.kind == ConeKind::semidefinite) blocks_.emplace_back(row, triangle_order(cone.size));
    first_rows_.push_back(std::exchange(row, row + cone.size));
  }
}

void ConeProjection::project(VectorView v, int threads) {
  parallel_tiles(threads, std::ssize(cones_), projection_grain, [&](Index begin, Index end) {
    for (Index k = begin; k < end; ++k) {
      project_small(cones_[k], v.segment(first_rows_[k], cones_[k].size));
    }
  });
  parallel_for(threads, std::ssize(blocks_),
               [&](Index k) { blocks_[k].project(v, blocks_.size() == 1 ? threads : 1); });
}

ConeProjection::Block::Block(Index first, Index order)
    : first_row(first), vectors(order, order), product(order, order), values(order), eigen(order) {}

// Sums whichever eigenvalues are fewer: the positive ones, or the negative ones to take away.
void ConeProjection::Block::project(VectorView v, int threads) {
  const Index order = values.size();
  auto packed = v.segment(first_row, Cone::semidefinite(order).size);
  unpack_into(packed, vectors);
  product = vectors;
  if (!eigen.decompose(vectors, values)) return;
  const Index negative = (values.array() < 0).count();
  if (negative == 0) return;
  const bool subtract = 2 * negative < order;
  const Index first = subtract ? 0 : negative, count = subtract ? negative : order - negative;
  for (Index j = first; j < first + count; ++j) vectors.col(j) *= std::sqrt(std::abs(values[j]));
  if (!subtract) product.setZero();
  dense::gram(vectors.middleCols(first, count), product, {.beta = 1, .threads = threads});
  dense::mirror_lower(product);
  pack_into(product, packed);
}

}  // namespace saddle::internal
