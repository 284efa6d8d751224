#include "presolve/cone_shapes.hpp"

#include <numbers>

#include "linalg/csc.hpp"
#include "linalg/data_size.hpp"

namespace saddle::internal {
namespace {

// A tilt is the logarithm of the ratio of two heads. A method absorbs the first unaided, and no
// double resolves more than the second.
constexpr double tolerated_tilt = 7;
constexpr double steepest_tilt = 70;

// The first of the two heads whose ratio is the tilt, and that one's weight in the cone's mean.
struct Heads {
  Index first;
  double weight;
};

std::optional<Heads> heads_of(const Cone& cone) {
  if (cone.kind == ConeKind::rotated_second_order) return Heads{0, 0.5};
  if (cone.kind == ConeKind::power) return Heads{0, cone.exponent};
  if (cone.kind == ConeKind::exponential) return Heads{1, 1};
  return std::nullopt;
}

// Scales the heads to equal size, in whole powers of two where it can, and keeps the other rows.
void even_out(const Cone& cone, Index row, double tilt, ScaleFactors& factors) {
  const auto [first, weight] = *heads_of(cone);
  const double bits = 2 * std::round(std::clamp(tilt, -steepest_tilt, steepest_tilt) / std::log(4));
  factors.rows[row + first] = std::exp2((weight - 1) * bits);
  factors.rows[row + first + 1] = std::exp2(weight * bits);
  if (first == 1) factors.shears.push_back({row, -bits * std::numbers::ln2});
}

// From the constants s of the rows that have no entries; the others are NaN.
double tilt_of_constants(const Cone& cone, const Vector& s) {
  const auto [first, weight] = *heads_of(cone);
  const double upper = std::log(s[first]), lower = std::log(s[first + 1]);
  if (std::isfinite(upper - lower)) return upper - lower;
  if (cone.kind == ConeKind::exponential) return s[1] > 0 ? -s[0] / s[1] : 0;
  const double tail = std::log(s.tail(s.size() - 2).norm());
  return std::isfinite(upper) ? (upper - tail) / (1 - weight) : (tail - lower) / weight;
}

// Near the central path a multiplier is the barrier's gradient at the slack, so it shows the
// slack's shape even while the iterate is far from feasible.
double tilt_of_multiplier(const Cone& cone, ConstVectorView w) {
  return std::log(cone.kind == ConeKind::exponential ? w[2] / std::abs(w[0]) : w[1] / w[0]);
}

}  // namespace

ScaleFactors unit_factors(const ConicForm& form) {
  return {{Vector::Ones(form.q.size()), Vector::Ones(form.l.size())}};
}

std::optional<ScaleFactors> cone_shapes_of(const ConicForm& form) {
  if (std::ranges::none_of(form.cones,
                           [](const Cone& cone) { return heads_of(cone).has_value(); })) {
    return std::nullopt;
  }
  std::optional<ScaleFactors> factors;
  const Vector norms = row_norms_of(form.A);
  Vector constants;
  for_each_cone(form.cones, form.linear_rows(), [&](const Cone& cone, Index row) {
    const auto varies = norms.segment(row, cone.size).array() > 0;
    if (!heads_of(cone) || varies.count() + 2 > cone.size) return;
    constants = varies.select(std::nan(""), -form.l.segment(row, cone.size));
    const double tilt = tilt_of_constants(cone, constants);
    if (!std::isfinite(tilt) || std::abs(tilt) <= tolerated_tilt) return;
    if (!factors) factors = unit_factors(form);
    even_out(cone, row, tilt, *factors);
  });
  return factors;
}

std::optional<ScaleFactors> cone_shapes_at(const ConicForm& form, const Point& iterate,
                                           const ScaleFactors& current) {
  ScaleFactors factors = unit_factors(form);
  bool lopsided = false;
  for_each_cone(form.cones, form.linear_rows(), [&](const Cone& cone, Index row) {
    if (!heads_of(cone)) return;
    const Index head = row + heads_of(cone)->first;
    const double known = std::log(current.rows[head + 1] / current.rows[head]);
    double tilt = tilt_of_multiplier(cone, -iterate.y.segment(row, cone.size));
    tilt = std::isfinite(tilt) ? std::clamp(tilt, -steepest_tilt, steepest_tilt) : known;
    lopsided = lopsided || std::abs(tilt - known) > tolerated_tilt;
    even_out(cone, row, tilt, factors);
  });
  return lopsided ? std::optional(factors) : std::nullopt;
}

}  // namespace saddle::internal
