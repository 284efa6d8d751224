#include "presolve/faces/facial_reduction.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "linalg/csc.hpp"
#include "linalg/dense.hpp"

namespace saddle::internal::faces {
namespace {

// A sum of this share of its terms is rounding error.
constexpr double noise_share = 1e-14;

// Far out, rounding hides more than any leeway: this share of the diagonal, for each row.
constexpr double rounding_per_row = 2 * std::numeric_limits<double>::epsilon();

// The share of each tolerance that the way back may use up.
constexpr double tolerance_share = 0.2;

// In units of the point's own size: where the search for a distance begins, and where rounding ends
// it. Beyond `far`, the distance is likely to be set by the tolerance, and not by the problem.
constexpr double nearest = 1.0 / 16;
constexpr double farthest = 1e13;
constexpr double far = 1e3;
constexpr double distance_accuracy = 4;  // as a factor

}  // namespace

std::unique_ptr<FacialReduction> FacialReduction::of(const ConicForm& original,
                                                     const Context& context) {
  for (const auto expose : {expose_slacks, expose_multipliers}) {
    context.checkpoint();
    std::optional<Exposure> exposure = expose(original, context);
    if (!exposure) continue;
    if (std::optional<RowMap> map = RowMap::of(original, *exposure, context)) {
      return std::make_unique<FacialReduction>(original, context, std::move(*exposure),
                                               std::move(*map));
    }
  }
  return nullptr;
}

FacialReduction::FacialReduction(const ConicForm& original, const Context& context,
                                 Exposure exposure, RowMap map)
    : original_(original),
      context_(context),
      exposure_(std::move(exposure)),
      map_(std::move(map)),
      form_(original),
      restored_(original.origin()) {
  map_rows();
  fix_variables();
}

void FacialReduction::map_rows() {
  const SparseMatrix &T = map_.T, sizes = T.cwiseAbs();
  const SparseMatrix terms = sizes * SparseMatrix(original_.A.cwiseAbs());
  form_.A = T * original_.A;
  form_.A.prune([&](Index i, Index j, double value) {
    return std::abs(value) > noise_share * terms.coeff(i, j);
  });

  Vector constants = original_.l;
  constants.head(original_.linear_rows()).setZero();
  const Vector l = T * constants, noise = noise_share * (sizes * constants.cwiseAbs());
  const Index kept = std::ssize(map_.kept_linear);
  form_.l = (l.array().abs() > noise.array()).select(l, 0);
  form_.u.setConstant(T.rows(), infinity);
  form_.l.head(kept) = original_.l(map_.kept_linear);
  form_.u.head(kept) = original_.u(map_.kept_linear);
  form_.u.segment(kept, map_.equalities) = form_.l.segment(kept, map_.equalities);
  form_.cones = map_.cones;
  form_.centers = map_.centers;
  form_.cone_rows = 0;
  for (const Cone& cone : form_.cones) form_.cone_rows += cone.size;
}

// A forcing row holds its other variables at their bounds. An exposing variable has left every row.
void FacialReduction::fix_variables() {
  const Point& direction = exposure_.direction;
  for (Index j = 0; j < form_.q.size(); ++j) {
    double &lower = form_.lb[j], &upper = form_.ub[j];
    if (exposure_.confined == Side::slacks) {
      if (direction.z[j] != 0) lower = upper = direction.z[j] > 0 ? upper : lower;
    } else if (direction.x[j] != 0) {
      lower = upper = std::clamp(0.0, lower, upper);
    }
  }
  if (exposure_.confined == Side::multipliers)
    form_.A.prune([&](Index /*i*/, Index j, double /*value*/) { return direction.x[j] == 0; });
}

const Point& FacialReduction::restore(const Point& point, Claim claim) {
  if (claim != Claim::infeasibility) restored_.x = point.x;
  if (claim != Claim::ray) multiply_transposed(map_.T, point.y, restored_.y);
  if (claim == Claim::solution) restored_.z = point.z;
  if (exposure_.confined == Side::slacks && claim != Claim::ray) move_multipliers(claim);
  if (exposure_.confined == Side::multipliers && claim != Claim::infeasibility)
    move_variables(claim);
  return restored_;
}

Vector FacialReduction::slacks(Claim claim) const {
  Vector values = original_.A * restored_.x;
  if (claim == Claim::solution)
    values.tail(original_.cone_rows) -= original_.l.tail(original_.cone_rows);
  return values;
}

void FacialReduction::move_multipliers(Claim claim) {
  const Point& direction = exposure_.direction;
  if (claim == Claim::infeasibility) restored_.z = -(original_.A.transpose() * restored_.y);
  double least = 0;
  for (Index j = 0; j < direction.z.size(); ++j) {
    if (direction.z[j] != 0) least = std::max(least, -restored_.z[j] / direction.z[j]);
  }
  const Vector multipliers = -restored_.y;
  const double shift = claim == Claim::solution ? leeway(multipliers, slacks(claim)) : 0;
  const double distance = distance_into_cones(multipliers, shift / 2, least);
  restored_.y += distance * direction.y;
  restored_.z += distance * direction.z;
  for (const MatrixCone& cone : map_.reduced) {
    for (int i = 0; i < cone.order; ++i) restored_.y[cone.row(i, i)] -= shift;
  }
}

void FacialReduction::move_variables(Claim claim) {
  const Vector values = slacks(claim);
  double least = 0;
  for (Index i = 0; i < original_.linear_rows(); ++i) {
    const double change = exposure_.change[i];
    const double bound = (change > 0 ? original_.l : original_.u)[i];
    if (change == 0 || std::isinf(bound)) continue;
    least = std::max(least, ((claim == Claim::solution ? bound : 0) - values[i]) / change);
  }
  const double shift = claim == Claim::solution ? leeway(values, -restored_.y) : 0;
  restored_.x += distance_into_cones(values, shift, least) * exposure_.direction.x;
  restored_.z = (exposure_.direction.x.array() == 0).select(restored_.z, 0);
}

// How far below zero the eigenvalues may stay. That shows as a residual, and, times the trace of
// the confined side, in the duality gap.
double FacialReduction::leeway(const Vector& moving, const Vector& confined) const {
  double size = 0, trace = 0;
  for (const MatrixCone& cone : map_.reduced) {
    size = std::max(size, max_norm(moving.segment(cone.first, cone.size())));
    for (int i = 0; i < cone.order; ++i) trace += std::abs(confined[cone.row(i, i)]);
  }
  const Vector& x = restored_.x;
  const double objective = original_.r + x.dot(original_.q + original_.P * x / 2);
  const auto [absolute, relative] = context_.tolerance();
  const double residual = absolute * std::min(size, 1.0);
  const double gap = absolute * std::min(size * trace, 1.0) + relative * std::abs(objective);
  return tolerance_share * (residual * trace > gap ? gap / trace : residual);
}

double FacialReduction::distance_into_cones(const Vector& moving, double leeway, double least) {
  double size = 0;
  for (const MatrixCone& cone : map_.reduced)
    size = std::max(size, max_norm(moving.segment(cone.first, cone.size())));
  double distance = std::max(least, nearest * size);
  for (const MatrixCone& cone : map_.reduced) {
    const Matrix start = cone.unpack(moving), F = cone.unpack(exposure_.change);
    const auto is_inside = [&](double at) {
      Matrix moved = start + at * F;
      moved.diagonal() *= 1 + rounding_per_row * cone.order;
      moved.diagonal().array() += std::max(leeway, noise_share * size);
      return dense::cholesky(moved, context_.threads());
    };
    if (is_inside(distance)) continue;
    double inside = farthest * size;
    for (double outside = distance; outside > 0 && inside > distance_accuracy * outside;) {
      const double between = std::sqrt(outside * inside);
      (is_inside(between) ? inside : outside) = between;
    }
    if (inside < farthest * size) distance = inside;
  }
  moved_far_ = distance > far * size;
  return distance;
}

std::string FacialReduction::caveat() const {
  if (!moved_far_) return {};
  return exposure_.confined == Side::slacks
             ? "The constraints leave a semidefinite cone no interior. These multipliers meet the "
               "tolerances only by being very large, and exact ones may not exist."
             : "The dual problem has no interior. This x meets the tolerances only by being very "
               "large, and the optimal value may not be attained.";
}

}  // namespace saddle::internal::faces
