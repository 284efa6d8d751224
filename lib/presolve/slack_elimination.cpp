#include "presolve/slack_elimination.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/csc.hpp"
#include "presolve/faces/exposure.hpp"

namespace saddle::internal {
namespace {

// A smaller coefficient, beside the largest in its equality, would blow the cone's row up.
constexpr double least_slack_pivot = 1e-6;

std::vector<int> unmarked(const std::vector<bool>& marked) {
  std::vector<int> indices;
  for (int i = 0; i < std::ssize(marked); ++i) {
    if (!marked[i]) indices.push_back(i);
  }
  return indices;
}

std::vector<int> positions_of(const std::vector<int>& indices, Index size) {
  std::vector<int> positions(size, -1);
  for (int k = 0; k < std::ssize(indices); ++k) positions[indices[k]] = k;
  return positions;
}

Vector gathered(const Vector& values, const std::vector<int>& indices) {
  Vector part(std::ssize(indices));
  for (Index k = 0; k < part.size(); ++k) part[k] = values[indices[k]];
  return part;
}

void spread(const Vector& part, const std::vector<int>& indices, Vector& values) {
  values.setZero();
  for (Index k = 0; k < part.size(); ++k) values[indices[k]] = part[k];
}

// The given columns, with each row i moved to new_row[i] and multiplied by factor[i].
SparseMatrix rearranged(const SparseMatrix& matrix, const std::vector<int>& columns, Index rows,
                        const std::vector<int>& new_row, const Vector& factor) {
  SparseMatrix result(rows, std::ssize(columns));
  result.reserve(matrix.nonZeros());
  std::vector<std::pair<int, double>> entries;
  for (Index k = 0; k < result.cols(); ++k) {
    entries.clear();
    for (SparseMatrix::InnerIterator it(matrix, columns[k]); it; ++it) {
      entries.emplace_back(new_row[it.row()], factor[it.row()] * it.value());
    }
    if (!std::ranges::is_sorted(entries)) std::ranges::sort(entries);
    result.startVec(k);
    for (const auto& [row, value] : entries) result.insertBack(row, k) = value;
  }
  result.finalize();
  return result;
}

}  // namespace

std::unique_ptr<SlackElimination> SlackElimination::of(const ConicForm& original) {
  std::unique_ptr<SlackElimination> elimination(new SlackElimination(original));
  elimination->find_slacks();
  if (elimination->slacks_.empty()) return nullptr;
  elimination->reduce_matrices();
  elimination->reduce_vectors();
  return elimination;
}

bool SlackElimination::reload(bool matrices) {
  const auto possible = [&](const Slack& slack) {
    return is_possible(slack.variable, slack.equality);
  };
  matrices = matrices || !std::ranges::all_of(slacks_, possible);
  if (matrices) {
    find_slacks();
    reduce_matrices();
  }
  reduce_vectors();
  return matrices;
}

bool SlackElimination::is_possible(int variable, int equality) const {
  return original_.lb[variable] == -infinity && original_.ub[variable] == infinity &&
         original_.l[equality] == original_.u[equality];
}

void SlackElimination::find_slacks() {
  const QuadraticProgram& qp = original_;
  const Csc A(qp.A), P(qp.P);
  std::vector<int> row_count(qp.A.rows());
  Vector row_size = Vector::Zero(qp.A.rows());
  for (int p = 0; p < A.start[A.columns]; ++p) {
    ++row_count[A.row[p]];
    row_size[A.row[p]] = std::max(row_size[A.row[p]], std::abs(A.value[p]));
  }
  slacks_.clear();
  std::vector<bool> row_gone(qp.A.rows()), variable_gone(A.columns);
  for (int j = 0; j < A.columns; ++j) {
    if (A.count(j) != 2 || P.count(j) > 0) continue;
    const int p = A.start[j], equality = A.row[p], cone_row = A.row[p + 1];
    if (!is_possible(j, equality) || row_gone[equality]) continue;
    if (cone_row < original_.linear_rows() || row_count[cone_row] != 1) continue;
    if (std::abs(A.value[p]) <= least_slack_pivot * row_size[equality]) continue;
    slacks_.push_back({j, equality, cone_row, A.value[p], A.value[p + 1]});
    row_gone[equality] = variable_gone[j] = true;
  }
  // Substituting an equality that exposes a face would hide it from facial reduction.
  const Context unlimited({.threads = 1});
  if (const auto exposure =
          slacks_.empty() ? std::nullopt : faces::expose_slacks(original_, unlimited)) {
    std::erase_if(slacks_, [&](const Slack& slack) {
      if (exposure->change[slack.equality] == 0) return false;
      row_gone[slack.equality] = variable_gone[slack.variable] = false;
      return true;
    });
  }
  kept_variables_ = unmarked(variable_gone);
  kept_rows_ = unmarked(row_gone);
}

void SlackElimination::reduce_matrices() {
  const QuadraticProgram& qp = original_;
  restored_ = original_.origin();
  activity_.resize(qp.l.size());
  std::vector<int> new_row = positions_of(kept_rows_, qp.A.rows());
  Vector factor = Vector::Ones(qp.A.rows());
  for (const Slack& slack : slacks_) {
    new_row[slack.equality] = new_row[slack.cone_row];
    factor[slack.equality] = -slack.in_cone / slack.in_equality;
  }
  form_.A = rearranged(qp.A, kept_variables_, std::ssize(kept_rows_), new_row, factor);
  form_.P = rearranged(qp.P, kept_variables_, std::ssize(kept_variables_),
                       positions_of(kept_variables_, qp.q.size()), Vector::Ones(qp.q.size()));
  form_.cone_rows = original_.cone_rows;
  form_.cones = original_.cones;
}

void SlackElimination::reduce_vectors() {
  const QuadraticProgram& qp = original_;
  Vector l = qp.l, prices = Vector::Zero(l.size());
  for (const Slack& slack : slacks_) {
    prices[slack.equality] = qp.q[slack.variable] / slack.in_equality;
    l[slack.cone_row] -= slack.in_cone / slack.in_equality * qp.l[slack.equality];
  }
  form_.r = qp.r;
  for (const Slack& slack : slacks_) form_.r += prices[slack.equality] * qp.l[slack.equality];
  Vector cost(qp.q.size());
  multiply_transposed(qp.A, prices, cost);
  form_.q = gathered(qp.q - cost, kept_variables_);
  form_.l = gathered(l, kept_rows_);
  form_.u = gathered(qp.u, kept_rows_);
  form_.lb = gathered(qp.lb, kept_variables_);
  form_.ub = gathered(qp.ub, kept_variables_);
}

Point SlackElimination::transform(const Point& point) const {
  return {.x = gathered(point.x, kept_variables_),
          .y = gathered(point.y, kept_rows_),
          .z = gathered(point.z, kept_variables_)};
}

// A proof or a ray solves the same equations without their constant terms.
const Point& SlackElimination::restore(const Point& point, Claim claim) {
  const QuadraticProgram& qp = original_;
  const double constants = claim == Claim::solution ? 1 : 0;
  if (claim != Claim::infeasibility) spread(point.x, kept_variables_, restored_.x);
  if (claim != Claim::ray) spread(point.y, kept_rows_, restored_.y);
  if (claim == Claim::solution) spread(point.z, kept_variables_, restored_.z);
  if (!slacks_.empty()) multiply(qp.A, restored_.x, activity_);
  for (const auto& [variable, equality, cone_row, in_equality, in_cone] : slacks_) {
    restored_.x[variable] = (constants * qp.l[equality] - activity_[equality]) / in_equality;
    restored_.y[equality] =
        -(constants * qp.q[variable] + in_cone * restored_.y[cone_row]) / in_equality;
  }
  return restored_;
}

}  // namespace saddle::internal
