#include "simplex/tableau.hpp"

#include "core/context.hpp"

namespace saddle::internal::simplex {
namespace {

// Each time that fresh factors prove inaccurate, the pivot threshold doubles, up to this.
constexpr double strictest_threshold = 0.8;
constexpr int early_decay = 10;  // updates

// The relative error that a pivot may have. With fresh factors there is no better to be had.
constexpr double updated_pivot_error = 1e-7;
constexpr double fresh_pivot_error = 1e-3;

// A method that starts afresh makes about this many passes over the matrix and the variables.
constexpr double passes_of_restart = 3;

// What an iteration does with each nonzero of its row or its column, in touches of an entry.
constexpr double work_of_nonzero = 6;

// A value this near to its bound, or a reduced cost this near to zero, is reported as exactly so.
constexpr double rounding_level = 1e-13;

SparseMatrix with_logicals(const SparseMatrix& A) {
  SparseMatrix matrix(A.rows(), A.cols() + A.rows());
  matrix.reserve(A.nonZeros() + A.rows());
  for (Index j = 0; j < matrix.cols(); ++j) {
    matrix.startVec(j);
    if (j >= A.cols()) {
      matrix.insertBack(j - A.cols(), j) = -1;
      continue;
    }
    for (SparseMatrix::InnerIterator it(A, j); it; ++it) {
      if (it.value() != 0) matrix.insertBack(it.row(), j) = it.value();
    }
  }
  matrix.finalize();
  return matrix;
}

}  // namespace

std::vector<int> basic_variables(const Basis& basis) {
  std::vector<int> variables;
  int j = 0;
  for (const auto* part : {&basis.columns, &basis.rows}) {
    for (const BasisStatus status : *part) {
      if (status == BasisStatus::basic) variables.push_back(j);
      ++j;
    }
  }
  return variables;
}

Tableau::Tableau(const QuadraticProgram& lp, Statistics& statistics)
    : rows(static_cast<int>(lp.l.size())),
      columns(static_cast<int>(lp.q.size())),
      variables(rows + columns),
      cost(variables),
      lower(Vector::Zero(variables)),
      upper(lower),
      x(lower),
      d(lower),
      motion(variables, none),
      column(rows),
      inverse_row(rows),
      row(variables),
      lp_(lp),
      statistics_(statistics),
      matrix_(with_logicals(lp.A)),
      basic_flags_(variables),
      lu_(rows),
      prices_(Vector::Zero(rows)),
      residual_(rows) {
  restore_costs();
  restore_bounds();
}

void Tableau::restore_costs() {
  cost.head(columns) = lp_.q;
  cost.tail(rows).setZero();
}

void Tableau::restore_bounds() {
  for (int j = 0; j < variables; ++j) {
    const double low = j < columns ? lp_.lb[j] : lp_.l[j - columns];
    const double high = j < columns ? lp_.ub[j] : lp_.u[j - columns];
    if (low == lower[j] && high == upper[j]) continue;
    const bool at_upper = motion[j] == none ? d[j] < 0 : motion[j] == down;
    lower[j] = low;
    upper[j] = high;
    if (!is_basic(j)) rest_at(j, at_upper ? BasisStatus::upper : BasisStatus::lower);
  }
}

void Tableau::rest_at(int variable, BasisStatus side) {
  const bool at_upper =
      upper[variable] < infinity && (side == BasisStatus::upper || std::isinf(lower[variable]));
  x[variable] = at_upper ? upper[variable] : std::isinf(lower[variable]) ? 0 : lower[variable];
  release(variable);
}

void Tableau::rest_at_nearest_bounds() {
  for (int j = 0; j < variables; ++j) {
    if (!is_basic(j) && (motion[j] == either || primal_violation(j) > 0)) {
      rest_at(j, nearest_side(j));
    }
  }
}

void Tableau::release(int variable) {
  motion[variable] = lower[variable] == upper[variable] ? none
                     : x[variable] <= lower[variable]   ? up
                     : x[variable] >= upper[variable]   ? down
                                                        : either;
}

void Tableau::choose_basis(std::vector<int> candidates, lu::PivotRule rule) {
  basic = std::move(candidates);
  prices_.setZero();
  factor_with(rule);
  adopt_basis();
}

void Tableau::set_basis(const Basis& basis) {
  for (int j = 0; j < columns; ++j) rest_at(j, basis.columns[j]);
  for (int i = 0; i < rows; ++i) rest_at(columns + i, basis.rows[i]);
  choose_basis(basic_variables(basis), rule_);
}

Basis Tableau::basis() const {
  const auto status = [&](int j) {
    if (is_basic(j)) return BasisStatus::basic;
    if (motion[j] == either) return BasisStatus::zero;
    return (motion[j] == none ? d[j] < 0 : motion[j] == down) ? BasisStatus::upper
                                                              : BasisStatus::lower;
  };
  Basis basis{std::vector<BasisStatus>(columns), std::vector<BasisStatus>(rows)};
  for (int j = 0; j < columns; ++j) basis.columns[j] = status(j);
  for (int i = 0; i < rows; ++i) basis.rows[i] = status(columns + i);
  return basis;
}

bool Tableau::factor_with(lu::PivotRule rule) {
  const ScopedTimer timer(statistics_.factor_seconds);
  const bool changed = lu_.factor(Csc(matrix_), basic, rule);
  ++statistics_.factorizations;
  statistics_.factor_nonzeros = std::max<std::int64_t>(statistics_.factor_nonzeros, lu_.nonzeros());
  spoiled_ = false;
  column_of_ = row_of_ = -1;
  return changed;
}

void Tableau::factor() {
  if (!factor_with(rule_)) return;
  ++repairs_;
  rule_.threshold = std::min(2 * rule_.threshold, strictest_threshold);
  adopt_basis();
}

void Tableau::adopt_basis() {
  std::ranges::fill(basic_flags_, 0);
  for (int j = 0; j < variables; ++j) release(j);
  for (const int j : basic) {
    basic_flags_[j] = 1;
    motion[j] = none;
  }
  nonbasic_rows_.invalidate();
}

bool Tableau::needs_factor() const {
  return spoiled_ ||
         lu_.is_worn(passes_of_restart * static_cast<double>(matrix_.nonZeros() + variables));
}

void Tableau::compute_primal() {
  const Csc A(matrix_);
  residual_.clear();
  residual_.rewrite([&](double* residual) {
    for (int j = 0; j < variables; ++j) {
      const double value = x[j];
      if (value == 0) continue;
      for (int p = A.start[j]; p < A.start[j + 1]; ++p) residual[A.row[p]] += value * A.value[p];
    }
  });
  solve(residual_);
  for (const int p : residual_.nonzeros()) x[basic[p]] -= residual_[p];
  work_ += static_cast<double>(matrix_.nonZeros() + variables);
}

void Tableau::compute_dual() {
  const Csc A(matrix_);
  residual_.rewrite([&](double* residual) {
    for (int p = 0; p < rows; ++p) residual[p] = cost[basic[p]] - A.dot(basic[p], prices_.data());
  });
  lu_.solve_transposed(residual_);
  ++statistics_.solves;
  for (const int i : residual_.nonzeros()) prices_[i] += residual_[i];
  for (int j = 0; j < variables; ++j) d[j] = is_basic(j) ? 0 : cost[j] - A.dot(j, prices_.data());
  work_ += static_cast<double>(matrix_.nonZeros() + variables);
}

void Tableau::add_column(int variable, double multiple, IndexedVector& v) const {
  const Csc A(matrix_);
  v.add(multiple, A.row + A.start[variable], A.value + A.start[variable], A.count(variable));
}

void Tableau::solve(IndexedVector& v) {
  lu_.solve(v);
  ++statistics_.solves;
}

void Tableau::compute_column(int variable) {
  column.clear();
  add_column(column_of_ = variable, 1, column);
  lu_.solve_entering(column);
  ++statistics_.solves;
  work_ += work_of_nonzero * column.count();
}

void Tableau::compute_inverse_row(int position) {
  lu_.solve_leaving(row_of_ = position, inverse_row);
  ++statistics_.solves;
}

void Tableau::compute_row() {
  if (!nonbasic_rows_.is_valid()) nonbasic_rows_.build(Csc(matrix_), rows, basic_flags_);
  work_ += nonbasic_rows_.combine(inverse_row, row) + work_of_nonzero * row.count();
}

bool Tableau::confirms_pivot(int position, int variable) {
  if (column_of_ != variable) compute_column(variable);
  const double allowed = is_freshly_factored() ? fresh_pivot_error : updated_pivot_error;
  return std::abs(column[position] - row[variable]) < allowed * std::abs(column[position]);
}

void Tableau::move_primal(int variable, double step) {
  for (const int p : column.nonzeros()) x[basic[p]] -= step * column[p];
  x[variable] += step;
}

void Tableau::move_dual(int position, double step) {
  if (step == 0) return;
  for (const int j : row.nonzeros()) d[j] -= step * row[j];
  d[basic[position]] -= step;
}

void Tableau::exchange(int position, int entering, double pivot) {
  if (row_of_ != position) lu_.prepare_leaving(position);
  if (column_of_ != entering) {
    column.clear();
    add_column(entering, 1, column);
    lu_.prepare_entering(column);
  }
  column_of_ = row_of_ = -1;
  spoiled_ = !lu_.update(pivot);
  if (spoiled_ && lu_.updates() < early_decay) {
    rule_.threshold = std::min(2 * rule_.threshold, strictest_threshold);
  }

  const int leaving = std::exchange(basic[position], entering);
  if (nonbasic_rows_.is_valid()) nonbasic_rows_.exchange(Csc(matrix_), entering, leaving);
  std::swap(basic_flags_[entering], basic_flags_[leaving]);
  motion[entering] = none;
  d[entering] = 0;
  release(leaving);
}

double Tableau::largest_primal_violation() const {
  double largest = 0;
  for (const int j : basic) largest = std::max(largest, primal_violation(j));
  return largest;
}

double Tableau::largest_dual_violation() const {
  double largest = 0;
  for (int j = 0; j < variables; ++j) largest = std::max(largest, dual_violation(j));
  return largest;
}

Point Tableau::point() const {
  const auto multiplier = [](double value) {
    return std::abs(value) > rounding_level ? -value : 0;
  };
  Point point{x.head(columns), d.tail(rows).unaryExpr(multiplier),
              d.head(columns).unaryExpr(multiplier)};
  for (const int j : basic) {
    if (j >= columns) continue;
    for (const double exact : {0.0, lower[j], upper[j]}) {
      if (std::abs(x[j] - exact) <= rounding_level) point.x[j] = exact;
    }
  }
  return point;
}

}  // namespace saddle::internal::simplex
