#include "interior_point/conic/slack_form.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "interior_point/conic/folding.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::conic {
namespace {

// Nonnegative rows are cut into cones of this size, so that threads can share them.
constexpr Index orthant_rows = 4000;

}  // namespace

SlackForm::SlackForm(const ConicForm& form) : qp(form) {
  const SparseMatrix At = qp.A.transpose();
  const Folding folding(form, At);
  const int m = static_cast<int>(qp.A.rows());

  std::array<std::vector<Side>, 2> inequalities;  // kept, and folded
  const auto classify = [&](int source, bool folded) {
    const Side lower{source, 1}, upper{source, -1};
    if (bound(lower) == bound(upper)) return sides_.push_back(lower);
    for (const Side side : {lower, upper}) {
      if (std::isfinite(bound(side))) inequalities[folded ? 1 : 0].push_back(side);
    }
  };
  for (int i = 0; i < form.linear_rows(); ++i) classify(i, folding.linear_rows[i]);
  for (int j = 0; j < qp.q.size(); ++j) classify(m + j, folding.bounds[j]);
  equalities = std::ssize(sides_);
  if (equalities > 0) cones.push_back(Cone::zero(equalities));

  std::vector<int> new_row(folding.owned.empty() ? 0 : m);
  for (const bool folded : {false, true}) {
    if (folded) kept_rows = std::ssize(sides_);
    add_inequalities(inequalities[folded ? 1 : 0]);
    int end = static_cast<int>(form.linear_rows());
    for (std::size_t k = 0; k < form.cones.size(); ++k) {
      const int first = std::exchange(end, end + static_cast<int>(form.cones[k].size));
      if (folding.cones[k] != folded) continue;
      cones.push_back(form.cones[k]);
      if (k < form.centers.size() && form.centers[k].size() > 0)
        centers.emplace_back(std::ssize(sides_), pack_symmetric(Matrix(form.centers[k])));
      for (int i = first; i < end; ++i) {
        if (!new_row.empty()) new_row[i] = static_cast<int>(sides_.size());
        sides_.push_back({i, 1});
      }
    }
  }
  owned = folding.owned;
  for (OwnedVariable& entry : owned) entry.row = new_row[entry.row];
  copy_rows(At);
  reload_vectors();
}

double SlackForm::bound(Side side) const {
  const Index j = side.source - qp.l.size();
  return j < 0 ? (side.sign > 0 ? qp.l : qp.u)[side.source] : (side.sign > 0 ? qp.lb : qp.ub)[j];
}

void SlackForm::add_inequalities(const std::vector<Side>& sides) {
  sides_.insert(sides_.end(), sides.begin(), sides.end());
  for (Index left = std::ssize(sides); left > 0; left -= orthant_rows) {
    cones.push_back(Cone::nonnegative(std::min(left, orthant_rows)));
  }
}

void SlackForm::copy_rows(const SparseMatrix& At) {
  const Csc rows(At);
  Ct.resize(At.rows(), std::ssize(sides_));
  Ct.reserve(At.nonZeros() + At.rows());
  for (Index i = 0; i < Ct.cols(); ++i) {
    const auto [source, sign] = sides_[i];
    Ct.startVec(i);
    if (source >= rows.columns) {
      Ct.insertBack(source - rows.columns, i) = sign;
      continue;
    }
    for (int p = rows.start[source]; p < rows.start[source + 1]; ++p) {
      Ct.insertBack(rows.row[p], i) = sign * rows.value[p];
    }
  }
  Ct.finalize();
  C = Ct.transpose();
}

void SlackForm::reload_vectors() {
  b.resize(rows());
  for (Index i = 0; i < rows(); ++i) b[i] = sides_[i].sign * bound(sides_[i]);
}

void SlackForm::export_multipliers(const Vector& z, double factor, Point& point) const {
  const Index m = qp.l.size();
  point.y.setZero(m);
  point.z.setZero(variables());
  for (Index i = 0; i < rows(); ++i) {
    const auto [source, sign] = sides_[i];
    (source < m ? point.y[source] : point.z[source - m]) -= sign * factor * z[i];
  }
}

void SlackForm::import_multipliers(const Point& point, Vector& z) const {
  const Index m = qp.l.size();
  for (Index i = 0; i < rows(); ++i) {
    const auto [source, sign] = sides_[i];
    z[i] = -sign * (source < m ? point.y[source] : point.z[source - m]);
  }
}

}  // namespace saddle::internal::conic
