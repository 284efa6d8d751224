#include "presolve/faces/matrix_cone.hpp"

#include <algorithm>
#include <numbers>

#include "cones/sparse_packing.hpp"

namespace saddle::internal::faces {
namespace {

// What elimination leaves of an entry is rounding error below this share of its diagonals.
constexpr double rounding_share = 1e-13;

// Gauss-Jordan elimination with the largest diagonal as each pivot. Replaces F by the basis, and
// returns the pivots, unless something is left that shows F to be indefinite.
std::optional<std::vector<int>> eliminate(Matrix& F, const Context& context) {
  const Vector noise = (rounding_share * F.diagonal()).cwiseSqrt();
  Matrix basis(F.rows(), F.cols());
  std::vector<int> pivots;
  for (Index p = 0;; context.checkpoint()) {
    const auto left = F.diagonal().array();
    if ((left > noise.array().square()).select(left, 0).maxCoeff(&p) == 0) break;
    const Vector pivot_row = F.col(p);
    const Vector u =
        (pivot_row.array().abs() > noise[p] * noise.array()).select(pivot_row / pivot_row[p], 0);
    for (Index j = 0; j < F.cols(); ++j) {
      if (u[j] != 0) F.col(j) -= pivot_row[j] * u;
      if (j < std::ssize(pivots) && basis(p, j) != 0) basis.col(j) -= double{basis(p, j)} * u;
    }
    basis.col(std::ssize(pivots)) = u;
    pivots.push_back(static_cast<int>(p));
  }
  for (Index j = 0; j < F.cols(); ++j) {
    if ((F.col(j).array().abs() > noise[j] * noise.array()).any()) return std::nullopt;
  }
  F = basis.leftCols(std::ssize(pivots));
  return pivots;
}

}  // namespace

std::optional<MatrixCone> MatrixCone::of(const Cone& cone, Index first) {
  if (cone.kind != ConeKind::semidefinite && cone != Cone::rotated_second_order(3))
    return std::nullopt;
  return MatrixCone{first, static_cast<int>(triangle_order(cone.size))};
}

Index MatrixCone::row(int i, int j) const {
  return first + (order != 2 ? packed_index(i, j) : i == j ? i : 2);
}

std::pair<int, int> MatrixCone::entry(Index row) const {
  const auto place = static_cast<int>(row - first);
  return order != 2 ? row_and_column(place) : std::pair{place % 2, std::min(place, 1)};
}

Matrix MatrixCone::unpack(const Vector& rows) const {
  Vector packed = rows.segment(first, size());
  if (order == 2) std::swap(packed[1], packed[2]);
  return unpack_symmetric(packed);
}

// Only the indices that have entries off the diagonal need a dense elimination.
std::optional<Range> semidefinite_range(const MatrixCone& cone, std::span<const RowValue> entries,
                                        const Context& context) {
  std::vector<int> positive, coupled, alone, place(cone.order, -1);
  for (const auto [row, value] : entries) {
    const auto [i, j] = cone.entry(row);
    if (i == j && value < 0) return std::nullopt;
    if (i == j) positive.push_back(i);
    if (i != j) place[i] = place[j] = 0;
  }
  std::ranges::sort(positive);
  for (int i = 0; i < cone.order; ++i) {
    if (place[i] < 0) continue;
    place[i] = static_cast<int>(coupled.size());
    coupled.push_back(i);
  }
  if (!std::ranges::includes(positive, coupled)) return std::nullopt;
  std::ranges::set_difference(positive, coupled, std::back_inserter(alone));

  Matrix F = Matrix::Zero(std::ssize(coupled), std::ssize(coupled));
  for (const auto [row, value] : entries) {
    const auto [i, j] = cone.entry(row);
    if (place[i] < 0) continue;
    F(place[i], place[j]) = F(place[j], place[i]) = i == j ? value : value / std::numbers::sqrt2;
  }
  const auto pivots = coupled.empty() ? std::vector<int>() : eliminate(F, context);
  if (!pivots) return std::nullopt;

  Range range{alone, SparseMatrix(cone.order, std::ssize(alone) + F.cols())};
  std::vector<Eigen::Triplet<double>> basis;
  basis.reserve(alone.size() + F.size());
  for (int k = 0; k < std::ssize(alone); ++k) basis.emplace_back(alone[k], k, 1);
  for (Index k = 0; k < F.cols(); ++k) {
    for (Index i = 0; i < F.rows(); ++i) {
      if (F(i, k) != 0) basis.emplace_back(coupled[i], std::ssize(range.pivots), F(i, k));
    }
    range.pivots.push_back(coupled[(*pivots)[k]]);
  }
  range.basis.setFromTriplets(basis.begin(), basis.end());
  return range;
}

}  // namespace saddle::internal::faces
