#include "solver/blocks/bundle.hpp"

#include <numeric>

#include "structure/share.hpp"

namespace saddle::internal::by_blocks {
namespace {

using Entries = std::vector<Eigen::Triplet<double, Index>>;

std::vector<int> followed_by(std::vector<int> head, const std::vector<int>& tail) {
  head.insert(head.end(), tail.begin(), tail.end());
  return head;
}

// 1 for each of these rows that has an entry for one of these variables.
Vector touched(const SparseMatrix& A, const std::vector<int>& rows,
               const std::vector<int>& variables) {
  Vector marks = Vector::Zero(A.rows());
  for (const int j : variables) {
    for (SparseMatrix::InnerIterator it(A, j); it; ++it) marks[it.row()] = 1;
  }
  return marks(rows);
}

SparseMatrix leaders_matrix(const SparseMatrix& own, const Partition& partition) {
  Eigen::Matrix3Xd sent(3, static_cast<Index>(partition.max(static_cast<double>(own.nonZeros()))));
  for (Index j = 0, k = 0; j < own.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(own, j); it; ++it)
      sent.col(k++) << it.index(), it.col(), it.value();
  }
  partition.take_leaders(Eigen::Map<Vector>(sent.data(), sent.size()));
  Entries entries;
  for (Index k = 0; k < sent.cols(); ++k) {
    entries.emplace_back(static_cast<Index>(sent(0, k)), static_cast<Index>(sent(1, k)),
                         sent(2, k));
  }
  SparseMatrix matrix(own.rows(), own.cols());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

}  // namespace

Links::Links(const ConicForm& form) {
  const Partition& partition = partition_of(form);
  structure::append_labeled(partition.variable_blocks(), linking, variables);
  structure::append_labeled(partition.row_blocks(), linking, rows);
  std::vector<int> in_blocks;
  for (int j = 0; j < form.q.size(); ++j) {
    if (partition.variable_blocks()[j] != linking) in_blocks.push_back(j);
  }
  sums_blocks = touched(form.A, rows, in_blocks);
  partition.take_largest(sums_blocks);
  corner = leaders_matrix(structure::part_of(form, variables, rows).A, partition);
}

Bundle::Bundle(const ConicForm& form, const Links& links, const std::vector<int>& variables,
               const std::vector<int>& rows, bool first, double count)
    : links_(&links), variables_(variables), slots_(links.variables.size()) {
  const auto copies = static_cast<int>(links.variables.size());
  std::iota(slots_.begin(), slots_.end(), 0);
  const Vector has_entries = touched(form.A, links.rows, variables);
  std::vector<int> place(links.rows.size(), -1);  // of each linking row, among `rows_`
  for (int r = 0; r < std::ssize(links.rows); ++r) {
    const bool sums = links.sums_blocks[r] > 0;
    if (sums && has_entries[r] == 0 && !first) continue;
    place[r] = static_cast<int>(rows_.size());
    rows_.push_back(links.rows[r]);
    sums ? slots_.push_back(copies + r) : copies_rows_.push_back(place[r]);
  }
  const Index linking_rows = std::ssize(rows_);
  rows_ = followed_by(std::move(rows_), rows);

  const QuadraticProgram part =
      structure::part_of(form, followed_by(links.variables, variables), rows_);
  const Index terms = std::ssize(slots_) - copies, size = part.q.size() + terms;
  const auto moved = [&](Index j) { return j < copies ? j : j + terms; };
  const auto spread = [&](const Vector& values, double between) -> Vector {
    return (Vector(size) << values.head(copies), Vector::Constant(terms, between),
            values.tail(std::ssize(variables)))
        .finished();
  };
  program_ = {.P = SparseMatrix(size, size),
              .q = spread(part.q, 0),
              .A = SparseMatrix(std::ssize(rows_), size),
              .l = part.l,
              .u = part.u,
              .lb = spread(part.lb, -infinity),
              .ub = spread(part.ub, infinity)};
  program_.q.head(copies) /= count;

  Entries curvature, entries;
  for (Index j = 0; j < part.q.size(); ++j) {
    for (SparseMatrix::InnerIterator it(part.P, j); it && (first || j >= copies); ++it) {
      curvature.emplace_back(moved(it.row()), moved(j), it.value());
    }
    for (SparseMatrix::InnerIterator it(part.A, j); it; ++it) {
      if (j >= copies || it.row() >= linking_rows)
        entries.emplace_back(it.row(), moved(j), it.value());
    }
  }
  for (Index j = 0; j < copies; ++j) {
    for (SparseMatrix::InnerIterator it(links.corner, j); it; ++it) {
      if (first || links.sums_blocks[it.row()] == 0)
        entries.emplace_back(place[it.row()], j, it.value());
    }
  }
  for (Index k = copies; k < std::ssize(slots_); ++k) {
    const int row = place[slots_[k] - copies];
    entries.emplace_back(row, k, -1);
    program_.l[row] = program_.u[row] = 0;
  }
  program_.P.setFromTriplets(curvature.begin(), curvature.end());
  program_.A.setFromTriplets(entries.begin(), entries.end());
}

const Result& Bundle::prox(const Vector& target, const Vector& penalties, const Options& options) {
  Update update{.q = program_.q};
  update.q->head(target.size()) -= penalties.cwiseProduct(target);
  if (!solver_ || penalties != penalties_) {
    Vector diagonal = Vector::Zero(program_.q.size());
    diagonal.head(target.size()) = penalties_ = penalties;
    update.P = program_.P + SparseMatrix(diagonal.asDiagonal()).pruned();
  }
  if (!solver_) solver_.emplace(program_, options);
  solver_->set_options(options);
  solver_->update(update);
  return answer_ = solver_->solve();
}

Result Bundle::priced(const Vector& prices, const Options& options) const {
  QuadraticProgram relaxed = program_;
  relaxed.q.head(prices.size()) += prices;
  return solve(relaxed, options);
}

Result Bundle::recourse(const Vector& lower, const Vector& upper, const Options& options) const {
  QuadraticProgram fixed = program_;
  fixed.lb.head(lower.size()) = lower;
  fixed.ub.head(upper.size()) = upper;
  fixed.l(copies_rows_).setConstant(-infinity);
  fixed.u(copies_rows_).setConstant(infinity);
  return solve(fixed, options);
}

void Bundle::put_variables(const Result& answer, Vector& x) const {
  x(variables_) = answer.x.tail(std::ssize(variables_));
}

void Bundle::put_multipliers(const Result& answer, Point& point) const {
  point.y(rows_) += answer.y;
  point.z(variables_) = answer.z.tail(std::ssize(variables_));
  point.z(links_->variables) += answer.z.head(std::ssize(links_->variables));
}

}  // namespace saddle::internal::by_blocks
