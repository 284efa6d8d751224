#include "optimality/convex/cone_entry.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "cones/sparse_packing.hpp"
#include "core/conic_form.hpp"
#include "kkt/symmetric_system.hpp"
#include "optimality/rules.hpp"

namespace saddle::internal {
namespace {

// The multiple is sought between 2⁻⁶⁴ and 2⁶⁴, by halving the exponent's range.
constexpr double widest_multiple = 0x1p64;
constexpr int multiple_bisections = 10;

// From this order on, a matrix with at most this share of its entries gets a sparse factorization.
constexpr Index least_sparse_order = 200;
constexpr Index sparse_share_inverse = 20;

// Infinite if none suffices. Otherwise the last call was with the result.
template <class Suffices>
double least_multiple(const Suffices& suffices) {
  double low = 1 / widest_multiple, high = widest_multiple;
  for (int count = 0; count < multiple_bisections; ++count) {
    const double middle = std::sqrt(low * high);
    (suffices(middle) ? high : low) = middle;
  }
  return suffices(high) ? high : infinity;
}

// The least multiple of the room that gives the diagonal of a sparse matrix positive pivots. A row
// of zeros harms nothing, and gets a diagonal of 1.
double sparse_multiple(ConstVectorView v, ConstVectorView room, int threads) {
  const Index order = triangle_order(v.size());
  SparseMatrix upper = unpack_sparse(v);
  Vector diagonal_room(order), touched = Vector::Zero(order);
  for (Index j = 0; j < order; ++j) {
    diagonal_room[j] = room[packed_index(j, j)];
    for (SparseMatrix::InnerIterator it(upper, j); it; ++it) {
      if (it.value() != 0) touched[j] = touched[it.row()] = 1;
    }
  }
  const Vector rounding = static_cast<double>(order) * machine_epsilon * Vector(upper.diagonal()) +
                          (Vector::Ones(order) - touched);
  Context side_calculation({.threads = threads});
  SymmetricSystem system(std::move(upper), Signs(order, 1), side_calculation, 1);
  const auto suffices = [&](double multiple) {
    system.added_diagonal() = rounding + multiple * diagonal_room;
    return system.factor({.pivots = {.threshold = std::numeric_limits<double>::min()}}).replaced ==
           0;
  };
  return suffices(0) ? 0 : least_multiple(suffices);
}

Index largest_size(const std::vector<Cone>& cones, bool semidefinite) {
  Index size = 0;
  for (const Cone& cone : cones) {
    if ((cone.kind == ConeKind::semidefinite) == semidefinite) size = std::max(size, cone.size);
  }
  return size;
}

bool contains(const Cone& cone, bool dual, const Eigen::Map<Vector>& v) {
  switch (cone.kind) {
    case ConeKind::second_order:
      return v.tail(v.size() - 1).norm() <= v[0];
    case ConeKind::rotated_second_order:
      return v[0] >= 0 && v[1] >= 0 && v.tail(v.size() - 2).squaredNorm() <= 2 * v[0] * v[1];
    case ConeKind::exponential: {
      const double x = dual ? -v[1] : v[0], y = dual ? -v[0] : v[1];
      const double z = dual ? std::numbers::e * v[2] : v[2];
      return y == 0 ? x <= 0 && z >= 0 : y > 0 && z > 0 && y * std::log(z / y) >= x;
    }
    default: {
      const double a = cone.exponent, x = v[0] / (dual ? a : 1), y = v[1] / (dual ? 1 - a : 1);
      return x >= 0 && y >= 0 && (v[2] == 0 || (y > 0 && y * std::pow(x / y, a) >= std::abs(v[2])));
    }
  }
}

// The point within multiple × room of v that lies deepest in the cone.
void move_inward(const Cone& cone, bool dual, const VectorView& v, const ConstVectorView& room,
                 double multiple, Eigen::Map<Vector>& moved) {
  const auto toward = [&](Index i, double target) {
    moved[i] = std::clamp(target, v[i] - multiple * room[i], v[i] + multiple * room[i]);
  };
  if (cone.kind == ConeKind::exponential) {
    toward(2, infinity);
    toward(dual ? 1 : 0, dual ? infinity : -infinity);
    const double z = std::max(moved[2], 0.0);
    toward(dual ? 0 : 1, dual ? -z : z / std::numbers::e);
    return;
  }
  const Index heads = cone.kind == ConeKind::second_order ? 1 : 2;
  for (Index i = 0; i < v.size(); ++i) toward(i, i < heads ? infinity : 0);
}

}  // namespace

ConeEntry::ConeEntry(const std::vector<Cone>& cones)
    : values_(triangle_order(largest_size(cones, true))),
      eigen_(values_.size()),
      moved_(largest_size(cones, false)) {
  matrix_.resize(values_.size(), values_.size());
}

double ConeEntry::enter(const Cone& cone, bool dual, VectorView v, ConstVectorView room,
                        int threads) {
  if (v.size() == 0) return 0;
  if (!std::isfinite(v.sum())) return infinity;
  if (cone.kind == ConeKind::semidefinite) return enter_semidefinite(v, room, threads);
  if (contains(cone, dual, {v.data(), v.size()})) return 0;

  Eigen::Map<Vector> moved(moved_.data(), v.size());
  const auto suffices = [&](double multiple) {
    move_inward(cone, dual, v, room, multiple, moved);
    return contains(cone, dual, moved);
  };
  const double multiple = least_multiple(suffices);
  if (multiple < infinity) v = moved;
  return multiple;
}

double ConeEntry::enter_semidefinite(VectorView v, ConstVectorView room, int threads) {
  const Index order = triangle_order(v.size());
  const bool sparse =
      order >= least_sparse_order && sparse_share_inverse * (v.array() != 0).count() <= v.size();
  const double multiple =
      sparse ? sparse_multiple(v, room, threads) : dense_multiple(v, room, threads);
  if (multiple == 0 || multiple == infinity) return multiple;
  for (Index j = 0; j < order; ++j) v[packed_index(j, j)] += multiple * room[packed_index(j, j)];
  return multiple;
}

// The least eigenvalue, once rows and columns are scaled so that each diagonal has a room of 1.
double ConeEntry::dense_multiple(ConstVectorView v, ConstVectorView room, int threads) {
  const Index order = triangle_order(v.size());
  auto matrix = matrix_.topLeftCorner(order, order);
  auto values = values_.head(order);
  unpack_into(v, matrix);
  matrix.diagonal() *= 1 + static_cast<double>(order) * machine_epsilon;
  if (dense::cholesky(matrix, threads)) return 0;  // several times cheaper than eigenvalues

  unpack_into(v, matrix);
  for (Index j = 0; j < order; ++j) {
    const double own = room[packed_index(j, j)];
    if (own == 0 && !matrix.col(j).isZero(0)) return infinity;
    values[j] = own > 0 ? 1 / std::sqrt(own) : 0;
  }
  for (Index j = 0; j < order; ++j) matrix.col(j).array() *= values[j] * values.array();
  if (!eigen_.eigenvalues(matrix, values)) return infinity;
  return std::max(0.0, -values[0]);
}

void clear_beside_zero_heads(const Cone& cone, bool dual, VectorView v) {
  if (cone.kind == ConeKind::semidefinite) {
    for (Index j = 0, order = triangle_order(v.size()); j < order; ++j) {
      for (Index i = 0; i < order && v[packed_index(j, j)] == 0; ++i) v[packed_index(i, j)] = 0;
    }
  } else if (cone.kind == ConeKind::exponential) {
    const Index x = dual ? 1 : 0, y = 1 - x;
    if (v[2] == 0) v[y] = 0;
    if (v[y] == 0 && (v[x] > 0) != dual) v[x] = 0;
  } else if (const Index heads = cone.kind == ConeKind::second_order ? 1 : 2;
             v.size() > heads && v.head(heads).prod() == 0) {
    v.tail(v.size() - heads).setZero();
  }
}

}  // namespace saddle::internal
