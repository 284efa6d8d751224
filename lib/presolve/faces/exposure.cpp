#include "presolve/faces/exposure.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/csc.hpp"

namespace saddle::internal::faces {
namespace {

// A right-hand side is zero if its terms cancel to this share.
constexpr double cancelled_share = 1e-15;

class MatrixCones {
 public:
  MatrixCones(const ConicForm& form, const Context& context) : context_(context) {
    for_each_cone(form.cones, form.linear_rows(), [&](const Cone& cone, Index first) {
      if (const auto matrix = MatrixCone::of(cone, first)) all.push_back(*matrix);
    });
  }

  /// Null if the row is in none of them.
  [[nodiscard]] const MatrixCone* holding(Index row) const {
    const auto after = std::ranges::upper_bound(all, row, {}, &MatrixCone::first);
    return after != all.begin() && row < after[-1].first + after[-1].size() ? &after[-1] : nullptr;
  }

  /// Whether the entries, which it sorts, make a positive semidefinite matrix in each cone.
  [[nodiscard]] bool are_semidefinite(std::vector<RowValue>& entries) const {
    std::ranges::sort(entries, {}, &RowValue::row);
    for (auto first = entries.begin(), end = first; first != entries.end(); first = end) {
      const MatrixCone* cone = holding(first->row);
      if (cone == nullptr) return false;
      end = std::ranges::lower_bound(entries, cone->first + cone->size(), {}, &RowValue::row);
      if (!semidefinite_range(*cone, {first, end}, context_)) return false;
    }
    return !entries.empty();
  }

  std::vector<MatrixCone> all;

 private:
  const Context& context_;
};

// Gives each proof the same weight in their sum.
double weight_of(const std::vector<RowValue>& F) {
  double largest = 0;
  for (const RowValue& entry : F) largest = std::max(largest, std::abs(entry.value));
  return 1 / largest;
}

// Writes a linear row in the slacks of its variables: of the cone's row that one is alone in, or
// else of its bound.
class RowSearch {
 public:
  RowSearch(const ConicForm& form, const MatrixCones& cones)
      : form_(form), cones_(cones), At_(form.A.transpose()), carriers_(form.q.size(), {-1, 0}) {
    At_.prune(0.0);
    const Csc rows(At_);
    for (const MatrixCone& cone : cones.all) {
      for (Index i = cone.first; i < cone.first + cone.size(); ++i) {
        if (rows.count(i) != 1) continue;
        RowValue& carrier = carriers_[rows.row[rows.start[i]]];
        if (carrier.row < 0) carrier = {i, rows.value[rows.start[i]]};
      }
    }
  }

  [[nodiscard]] bool is_zero(Index row) const {
    return Csc(At_).count(row) == 0 && form_.l[row] == 0;
  }

  /// Adds the row's upper side, for the sign +1, or its lower side, if that says ⟨F, X⟩ ≤ 0.
  bool add_if_forcing(Index i, double sign, Point& direction) {
    double room = sign * (sign > 0 ? form_.u[i] : form_.l[i]), terms = std::abs(room);
    F_.clear();
    for (SparseMatrix::InnerIterator it(At_, i); it && terms < infinity; ++it) {
      const auto [row, coefficient] = carriers_[it.row()];
      const double a = sign * it.value();
      if (row >= 0) F_.push_back({row, a / coefficient});
      const double least =
          a * (row >= 0 ? form_.l[row] / coefficient : (a > 0 ? form_.lb : form_.ub)[it.row()]);
      room -= least;
      terms += std::abs(least);
    }
    if (terms == infinity || std::abs(room) > cancelled_share * terms) return false;
    if (!cones_.are_semidefinite(F_)) return false;

    const double weight = weight_of(F_);
    direction.y[i] = sign * weight;
    for (const auto [row, value] : F_) direction.y[row] -= weight * value;
    for (SparseMatrix::InnerIterator it(At_, i); it; ++it) {
      if (carriers_[it.row()].row < 0) direction.z[it.row()] -= sign * weight * it.value();
    }
    return true;
  }

 private:
  const ConicForm& form_;
  const MatrixCones& cones_;
  SparseMatrix At_;
  std::vector<RowValue> carriers_;
  std::vector<RowValue> F_;
};

// Whether variable j can move for ever with this sign, as far as the linear rows go. Collects what
// it does to the others.
bool is_unblocked(const ConicForm& form, Index j, double sign, std::vector<RowValue>& F) {
  if (std::isfinite((sign > 0 ? form.ub : form.lb)[j])) return false;
  F.clear();
  for (SparseMatrix::InnerIterator it(form.A, j); it; ++it) {
    const double change = sign * it.value();
    if (change == 0) continue;
    if (it.row() >= form.linear_rows()) {
      F.push_back({it.row(), change});
    } else if (std::isfinite((change > 0 ? form.u : form.l)[it.row()])) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<Exposure> expose_slacks(const ConicForm& form, const Context& context) {
  const MatrixCones cones(form, context);
  if (cones.all.empty()) return std::nullopt;
  RowSearch search(form, cones);
  Point direction = form.origin();
  for (const MatrixCone& cone : cones.all) {
    for (int i = 0; i < cone.order; ++i) {
      if (search.is_zero(cone.row(i, i))) direction.y[cone.row(i, i)] = -1;
    }
  }
  for (Index i = 0; i < form.linear_rows(); ++i) {
    if (!search.add_if_forcing(i, 1, direction)) search.add_if_forcing(i, -1, direction);
  }
  if (direction.y.isZero(0)) return std::nullopt;
  return Exposure{Side::slacks, direction, -direction.y};
}

std::optional<Exposure> expose_multipliers(const ConicForm& form, const Context& context) {
  const MatrixCones cones(form, context);
  if (cones.all.empty()) return std::nullopt;
  Vector x = Vector::Zero(form.q.size());
  std::vector<RowValue> F;
  for (Index j = 0; j < x.size(); ++j) {
    if (form.q[j] != 0 || Csc(form.P).count(j) > 0) continue;
    for (const double sign : {1, -1}) {
      if (is_unblocked(form, j, sign, F) && cones.are_semidefinite(F)) x[j] = sign * weight_of(F);
    }
  }
  if (x.isZero(0)) return std::nullopt;
  return Exposure{Side::multipliers, {.x = x}, form.A * x};
}

}  // namespace saddle::internal::faces
