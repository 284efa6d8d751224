#include "presolve/faces/row_map.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace saddle::internal::faces {
namespace {

// A cone's new rows may have this many terms for each old one, and a small cone's any number.
constexpr Index most_terms_per_row = 8;
constexpr Index negligible_terms = 100'000;

// A group of new rows, numbered from 0.
struct Rows {
  void copy(Index row) { terms.emplace_back(count++, row, 1); }

  // The row is factor·aᵀSb, for a column a of `left` and a column b of `right`.
  void set(Index row, const MatrixCone& cone, double factor, const SparseMatrix& left, Index a,
           const SparseMatrix& right, Index b) {
    for (SparseMatrix::InnerIterator i(left, a); i; ++i) {
      for (SparseMatrix::InnerIterator j(right, b); j; ++j) {
        const double unpacked = i.index() == j.index() ? factor : factor / std::numbers::sqrt2;
        terms.emplace_back(row, cone.row(i.index(), j.index()), unpacked * i.value() * j.value());
      }
    }
  }

  void add_congruence(const MatrixCone& cone, const SparseMatrix& V) {
    const MatrixCone face{count, static_cast<int>(V.cols())};
    for (int j = 0; j < face.order; ++j) {
      for (int i = 0; i <= j; ++i)
        set(face.row(i, j), cone, i == j ? 1 : std::numbers::sqrt2, V, i, V, j);
    }
    count += face.size();
  }

  // SU = 0. Symmetry implies the lower triangle of its pivots' rows.
  void add_annihilation(const MatrixCone& cone, const Range& range) {
    SparseMatrix identity(cone.order, cone.order);
    identity.setIdentity();
    std::vector<bool> implied(cone.order);
    for (Index k = 0; k < range.basis.cols(); implied[range.pivots[k++]] = true) {
      for (int i = 0; i < cone.order; ++i) {
        if (!implied[i]) set(count++, cone, 1, identity, i, range.basis, k);
      }
    }
  }

  std::vector<Eigen::Triplet<double>> terms;
  Index count = 0;
};

// The identity's columns without the pivots, made orthogonal to the range if `orthogonal`.
//
// Against the pivots alone, their rows would be dense, and so would each congruence. So indices
// that lie in just one vector of the range form a binary heap under its pivot, each against its
// parent.
SparseMatrix complement_of(const Range& range, bool orthogonal) {
  const Index order = range.basis.rows();
  std::vector<int> column(order);
  for (const int pivot : range.pivots) column[pivot] = -1;
  const SparseMatrix rows = range.basis.transpose();
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<std::vector<RowValue>> heaps(range.pivots.size());
  int count = 0;
  for (int i = 0; i < order; ++i) {
    if (column[i] < 0) continue;
    entries.emplace_back(i, column[i] = count++, 1);
    for (SparseMatrix::InnerIterator it(rows, i); it && orthogonal; ++it) {
      if (rows.col(i).nonZeros() == 1) {
        heaps[it.row()].push_back({i, it.value()});
      } else {
        entries.emplace_back(range.pivots[it.row()], column[i], -it.value());
      }
    }
  }
  for (std::size_t k = 0; k < heaps.size(); ++k) {
    std::vector<RowValue>& heap = heaps[k];
    std::ranges::stable_sort(heap, {}, [](RowValue entry) { return -std::abs(entry.value); });
    heap.insert(heap.begin(), {range.pivots[k], 1});
    for (std::size_t at = 1; at < heap.size(); ++at) {
      const RowValue own = heap[at], parent = heap[(at - 1) / 2];
      entries.emplace_back(parent.row, column[own.row], -own.value / parent.value);
    }
  }
  SparseMatrix V(order, count);
  V.setFromTriplets(entries.begin(), entries.end());
  return V;
}

// A path from there is the one that an orthonormal basis would give.
SparseMatrix center_of_face(const SparseMatrix& center, const SparseMatrix& V) {
  if (V.cols() == 2 || (center.size() == 0 && V.nonZeros() == V.cols())) return {};
  return SparseMatrix(V.transpose()) * (center.size() == 0 ? V : SparseMatrix(center * V));
}

std::vector<RowValue> nonzeros_of(const Vector& rows, Index first, Index size) {
  std::vector<RowValue> nonzeros;
  for (Index i = first; i < first + size; ++i) {
    if (rows[i] != 0) nonzeros.push_back({i, rows[i]});
  }
  return nonzeros;
}

SparseMatrix stacked(std::initializer_list<const Rows*> groups, Index columns) {
  std::vector<Eigen::Triplet<double>> terms;
  Index first = 0;
  for (const Rows* group : groups) {
    for (const auto& term : group->terms)
      terms.emplace_back(first + term.row(), term.col(), term.value());
    first += group->count;
  }
  SparseMatrix T(first, columns);
  T.setFromTriplets(terms.begin(), terms.end());
  return T;
}

}  // namespace

std::optional<RowMap> RowMap::of(const ConicForm& form, const Exposure& exposure,
                                 const Context& context) {
  RowMap map;
  Rows linear, equalities, scalars, conic;
  for (Index i = 0; i < form.linear_rows(); ++i) {
    if (exposure.change[i] != 0) continue;
    linear.copy(i);
    map.kept_linear.push_back(i);
  }
  const bool slacks = exposure.confined == Side::slacks;
  Index end = form.linear_rows();
  for (std::size_t k = 0; k < form.cones.size(); ++k) {
    const Cone& cone = form.cones[k];
    const SparseMatrix center = form.centers.empty() ? SparseMatrix() : form.centers[k];
    const Index first = std::exchange(end, end + cone.size);
    const std::vector<RowValue> F = nonzeros_of(exposure.change, first, cone.size);
    if (F.empty()) {
      for (Index i = first; i < end; ++i) conic.copy(i);
      map.cones.push_back(cone);
      map.centers.push_back(center);
      continue;
    }
    const std::optional<MatrixCone> matrix = MatrixCone::of(cone, first);
    const auto range = matrix ? semidefinite_range(*matrix, F, context) : std::nullopt;
    if (!matrix || !range) return std::nullopt;
    const SparseMatrix V = complement_of(*range, !slacks);
    const Index terms =
        slacks ? V.rows() * range->basis.nonZeros() : V.nonZeros() * V.nonZeros() / 2;
    if (terms > most_terms_per_row * cone.size + negligible_terms) return std::nullopt;

    if (slacks) equalities.add_annihilation(*matrix, *range);
    (V.cols() == 1 ? scalars : conic).add_congruence(*matrix, V);
    if (V.cols() == 2) map.cones.push_back(Cone::rotated_second_order(3));
    if (V.cols() > 2) map.cones.push_back(Cone::semidefinite(V.cols()));
    if (V.cols() > 1) map.centers.push_back(center_of_face(center, V));
    map.reduced.push_back(*matrix);
    context.checkpoint();
  }
  map.equalities = equalities.count;
  map.T = stacked({&linear, &equalities, &scalars, &conic}, form.l.size());
  return map;
}

}  // namespace saddle::internal::faces
