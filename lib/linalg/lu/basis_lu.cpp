#include "linalg/lu/basis_lu.hpp"

namespace saddle::internal {
namespace {

// Beyond this share of nonzeros, marking them costs more than looking at every entry.
constexpr double dense_solution_share = 0.25;
constexpr double density_memory = 0.9;

// Rounding errors grow with the updates, however cheap they are.
constexpr int fewest_updates_allowed = 100;
constexpr int most_updates_allowed = 2000;

// The two ways to compute an update's pivot agree to this share, unless the factors have decayed.
constexpr double pivot_agreement = 1e-7;

constexpr double work_of_eta = 4;  // beside that of its entries

bool expects_dense(const IndexedVector& v) {
  return std::max(v.usual_density * v.size(), 1.0 * v.count()) > dense_solution_share * v.size();
}

}  // namespace

BasisLu::BasisLu(int rows)
    : rows_(rows),
      most_updates_(std::clamp(rows / 4, fewest_updates_allowed, most_updates_allowed)),
      step_of_row_(rows),
      step_of_position_(rows),
      vector_(rows + most_updates_) {}

bool BasisLu::factor(const Csc& matrix, std::vector<int>& basis, lu::PivotRule rule) {
  factor_work_ = elimination_.run(matrix, rows_, basis, rule, steps_);
  other_work_ += factor_work_;
  std::ranges::fill(step_of_row_, -1);
  step_of_column_.assign(basis.size(), -1);
  for (int k = 0; k < steps_.count(); ++k) {
    step_of_row_[steps_.rows[k]] = step_of_column_[steps_.columns[k]] = k;
  }
  const bool changed = complete(matrix, basis);
  steps_.lower.renumber(step_of_row_);
  steps_.upper.renumber(step_of_column_);
  lower_.transpose(steps_.lower);
  upper_.transpose(steps_.upper);
  etas_.clear();
  retired_steps_.clear();
  added_entries_ = wear_ = 0;
  return changed;
}

// Gives each step a position. The elimination leaves the unit column of a row without a pivot as it
// is, so that column is one more step with no other entry.
bool BasisLu::complete(const Csc& matrix, std::vector<int>& basis) {
  const int given = static_cast<int>(basis.size()), rank = steps_.count();
  for (int r = 0; r < rows_; ++r) {
    if (step_of_row_[r] >= 0) continue;
    step_of_row_[r] = steps_.count();
    basis.resize(std::max<std::size_t>(basis.size(), rows_));
    steps_.open(r, static_cast<int>(basis.size()), -1);
    basis.push_back(matrix.columns - rows_ + r);
  }
  position_of_step_ = steps_.columns;
  for (int k = 0, vacancy = 0; k < rows_; ++k) {
    int& position = position_of_step_[k];
    if (position >= rows_) {
      while (vacancy < given && step_of_column_[vacancy] >= 0) ++vacancy;
      basis[vacancy] = basis[position];
      position = vacancy++;
    }
    step_of_position_[position] = k;
  }
  basis.resize(rows_);
  return given != rows_ || rank != rows_;
}

void BasisLu::apply_lower(const IndexedVector& v) {
  for (const int r : v.nonzeros()) vector_.set(step_of_row_[r], v[r]);
  vector_.forward(steps_.lower, expects_dense(v), [](int, double value) { return value; });
  for (int e = 0; e < updates(); ++e) {
    double value = vector_.take(retired_steps_[e]);
    for (const auto [k, multiple] : etas_[e]) value -= multiple * vector_[k];
    if (value != 0) vector_.set(rows_ + e, value);
  }
  wear_ += etas_.footprint();
  other_work_ += etas_.footprint();
}

void BasisLu::apply_upper(IndexedVector& v) {
  const bool dense = expects_dense(v);
  v.clear();
  vector_.backward(upper_, dense, [&](int k, double value) {
    value /= steps_.pivots[k];
    v.insert(position_of_step_[k], value);
    return value;
  });
  account_for(v);
}

void BasisLu::apply_upper_transposed(bool dense) {
  vector_.forward(steps_.upper, dense,
                  [&](int k, double value) { return value / steps_.pivots[k]; });
}

void BasisLu::apply_lower_transposed(IndexedVector& v) {
  for (int e = updates() - 1; e >= 0; --e) {
    const double value = vector_.take(rows_ + e);
    if (value == 0) continue;
    vector_.set(retired_steps_[e], value);
    vector_.subtract(value, etas_[e]);
    wear_ += static_cast<double>(etas_[e].size());
  }
  const bool dense = expects_dense(v);
  v.clear();
  vector_.backward(lower_, dense, [&](int k, double value) {
    v.insert(steps_.rows[k], value);
    return value;
  });
  account_for(v);
}

void BasisLu::account_for(IndexedVector& solution) {
  const double density = solution.count() / (rows_ + 1.0);
  solution.usual_density += (1 - density_memory) * (density - solution.usual_density);
  wear_ += work_of_eta * updates() + std::sqrt(density) * added_entries_;
  other_work_ += work_of_eta * updates();
}

void BasisLu::solve(IndexedVector& v) {
  apply_lower(v);
  apply_upper(v);
}

void BasisLu::solve_transposed(IndexedVector& v) {
  for (const int position : v.nonzeros()) vector_.set(step_of_position_[position], v[position]);
  apply_upper_transposed(expects_dense(v));
  apply_lower_transposed(v);
}

void BasisLu::solve_entering(IndexedVector& column) {
  apply_lower(column);
  vector_.copy_to(spike_);
  apply_upper(column);
}

void BasisLu::prepare_entering(const IndexedVector& column) {
  apply_lower(column);
  vector_.copy_to(spike_);
  vector_.clear();
}

void BasisLu::solve_leaving(int position, IndexedVector& row) {
  row.clear();
  vector_.set(leaving_step_ = step_of_position_[position], 1);
  apply_upper_transposed(expects_dense(row));
  vector_.copy_to(inverse_row_);
  apply_lower_transposed(row);
}

void BasisLu::prepare_leaving(int position) {
  vector_.set(leaving_step_ = step_of_position_[position], 1);
  apply_upper_transposed(false);
  vector_.copy_to(inverse_row_);
  vector_.clear();
}

// The spike becomes U's last column, and the leaving step's row its last row. The combination of
// rows that clears the rest of that row is the leaving row of U⁻¹, times the old pivot.
bool BasisLu::update(double pivot) {
  const int old = leaving_step_, last = upper_.size();
  const double old_pivot = steps_.pivots[old];
  lu::SparseLines& upper_rows = steps_.upper;
  for (const lu::Entry entry : upper_[old]) upper_rows.remove(entry.index, old);
  for (const lu::Entry entry : upper_rows[old]) upper_.remove(entry.index, old);
  upper_.erase(old);
  upper_rows.erase(old);

  upper_.open();
  upper_rows.open();
  for (const auto [k, value] : spike_) {
    vector_.set(k, value);
    if (k == old) continue;
    upper_.push(k, value);
    upper_rows.append(k, {last, value});
  }
  etas_.open();
  double own_pivot = 0;
  for (const auto [k, value] : inverse_row_) {
    own_pivot += value * vector_[k];
    if (k != old) etas_.push(k, -value * old_pivot);
  }
  vector_.clear();

  steps_.pivots.push_back(own_pivot * old_pivot);
  retired_steps_.push_back(old);
  position_of_step_.push_back(position_of_step_[old]);
  step_of_position_[position_of_step_[old]] = last;
  added_entries_ += static_cast<double>(spike_.size());
  return std::abs(own_pivot - pivot) <= pivot_agreement * std::abs(pivot);
}

bool BasisLu::is_worn(double other_work) const {
  return updates() >= most_updates_ || wear_ > factor_work_ + other_work;
}

}  // namespace saddle::internal
