#include "solver/blocks/share_presolve.hpp"

#include <algorithm>

#include "presolve/presolve.hpp"
#include "solver/blocks/decomposition.hpp"

namespace saddle::internal::by_blocks {
namespace {

// Rows are laid down in order, a column at a time.
class ColumnWriter {
 public:
  ColumnWriter(SparseMatrix& matrix, Index rows, Index columns, Index entries) : matrix_(matrix) {
    matrix.resize(rows, columns);
    matrix.reserve(entries);
  }

  void next_column() { matrix_.startVec(++column_); }
  void add(Index row, double value) { matrix_.insertBack(row, column_) = value; }

  /// Rows [begin, end) of a column, moved down by `shift`.
  void copy(const SparseMatrix& source, Index j, Index begin, Index end, Index shift) {
    for (SparseMatrix::InnerIterator it(source, j); it && it.row() < end; ++it) {
      if (it.row() >= begin) add(it.row() + shift, it.value());
    }
  }

 private:
  SparseMatrix& matrix_;
  Index column_ = -1;
};

template <class... Parts>
Vector stacked(const Parts&... parts) {
  Vector all((parts.size() + ...));
  Index end = 0;
  ((all.segment(end, parts.size()) = parts, end += parts.size()), ...);
  return all;
}

}  // namespace

SharePresolve::SharePresolve(const ConicForm& form, const Context& context)
    : form_(form), partition_(partition_of(form)), point_(form.origin()) {
  isolate_blocks();
  way_back_ = presolve(blocks_, 0, context);
  SparseMatrix().swap(blocks_.A);  // postsolve has saved the entries that it needs
  // Rows that leave a pinned variable one value still remove it.
  if (way_back_ && !std::ranges::includes(way_back_->kept_columns, pinned_)) way_back_.reset();
  if (way_back_) {
    take_presolved();
  } else {
    reduced_ = form;
  }
  share_costs();
  reduced_partition_ = partition_of_share(reduced_, partition_.shared_variables(),
                                          partition_.shared_rows(), partition_.team());
  reduced_.partition = &reduced_partition_;
}

void SharePresolve::isolate_blocks() {
  const Index n = form_.q.size(), shared = partition_.shared_rows(), own = form_.l.size() - shared;
  blocks_ = {{.q = form_.q,
              .l = stacked(form_.l.tail(own), Vector::Zero(1)),
              .u = stacked(form_.u.tail(own), Vector::Constant(1, infinity)),
              .lb = form_.lb,
              .ub = form_.ub},
             {Cone::second_order(1)},
             1};
  ColumnWriter rows(blocks_.A, own + 1, n, form_.A.nonZeros() + n);
  std::vector<Eigen::Triplet<double>> zeros;
  for (int j = 0; j < n; ++j) {
    rows.next_column();
    rows.copy(form_.A, j, shared, shared + own, -shared);
    const SparseMatrix::InnerIterator first(form_.A, j);
    if (j >= partition_.shared_variables() && !(first && first.row() < shared)) continue;
    pinned_.push_back(j);
    rows.add(own, 1);
    zeros.emplace_back(j, j, 0);
    if (form_.lb[j] == form_.ub[j]) blocks_.lb[j] = -(blocks_.ub[j] = infinity);
  }
  blocks_.A.finalize();
  SparseMatrix flat(n, n);
  flat.setFromTriplets(zeros.begin(), zeros.end());
  blocks_.P = form_.P + flat;
}

// Its rows are the shared ones, those that presolve kept, and the new bounds of pinned variables.
void SharePresolve::take_presolved() {
  ConicForm& inner = way_back_->reduced;
  const std::vector<int>& kept = way_back_->kept_columns;
  const Index shared = partition_.shared_rows(), own = inner.linear_rows();
  inner_ = inner.origin();
  reduced_ = {{.P = inner.P.pruned(), .q = inner.q, .r = inner.r, .lb = inner.lb, .ub = inner.ub}};
  for (const int j : pinned_) {
    const auto k = static_cast<int>(std::ranges::lower_bound(kept, j) - kept.begin());
    pinned_places_.push_back(k);
    if (inner.lb[k] <= blocks_.lb[j]) inner.lb[k] = -infinity;
    if (inner.ub[k] >= blocks_.ub[j]) inner.ub[k] = infinity;
    if (inner.ub[k] < infinity || inner.lb[k] > -infinity) bounded_places_.push_back(k);
    reduced_.lb[k] = form_.lb[j];
    reduced_.ub[k] = form_.ub[j];
  }
  reduced_.l = stacked(form_.l.head(shared), inner.l.head(own), inner.lb(bounded_places_));
  reduced_.u = stacked(form_.u.head(shared), inner.u.head(own), inner.ub(bounded_places_));

  ColumnWriter rows(reduced_.A, reduced_.l.size(), std::ssize(kept), inner.A.nonZeros());
  for (Index k = 0, next = 0; k < std::ssize(kept); ++k) {
    rows.next_column();
    rows.copy(form_.A, kept[k], 0, shared, 0);
    rows.copy(inner.A, k, 0, own, shared);
    if (next < std::ssize(bounded_places_) && bounded_places_[next] == k)
      rows.add(shared + own + next++, 1);
  }
  reduced_.A.finalize();
}

void SharePresolve::share_costs() {
  const auto costs = form_.q.head(partition_.shared_variables());
  Vector added = reduced_.q.head(costs.size()) - costs;
  partition_.add_up(added);
  reduced_.q.head(costs.size()) = costs + added;
}

const Point& SharePresolve::restore(const Point& point, Claim claim) {
  if (!way_back_) return point;
  const Index shared = partition_.shared_rows(), own = inner_.y.size() - 1;
  if (claim != Claim::infeasibility) inner_.x = point.x;
  if (claim != Claim::ray) {
    inner_.y.head(own) = point.y.segment(shared, own);
    if (claim == Claim::solution) inner_.z = point.z;
    inner_.z(pinned_places_).setZero();
    inner_.z(bounded_places_) = point.y.tail(std::ssize(bounded_places_));
  }
  const Point& restored = way_back_->restore(inner_, claim);
  point_.x = restored.x;
  if (claim == Claim::ray) return point_;
  point_.y << point.y.head(shared), restored.y.head(form_.l.size() - shared);
  if (claim == Claim::infeasibility) return point_;

  point_.z = restored.z;
  point_.z(pinned_) += point.z(pinned_places_);
  return point_;
}

}  // namespace saddle::internal::by_blocks
