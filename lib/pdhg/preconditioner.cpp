#include "pdhg/preconditioner.hpp"

#include "linalg/csc.hpp"

namespace saddle::internal::pdhg {
namespace {

// An unknown at rest may yet have to move, so it keeps this share of the mean travel.
constexpr double least_travel = 0.03;

// So that the norm is strictly below 1.
constexpr double weight_margin = 1.002;

}  // namespace

Preconditioner::Preconditioner(const Matrices& matrices, const Scaling* deferred,
                               const Context& context)
    : columns(matrices.by_columns.lines()),
      rows(matrices.by_rows.lines()),
      coupling(matrices.coupling.cols()),
      matrices_(matrices),
      deferred_(deferred),
      context_(context) {}

void Preconditioner::reset() {
  x_units_ = deferred_ != nullptr ? deferred_->columns : Vector::Ones(columns.size());
  y_units_ = deferred_ != nullptr ? deferred_->rows : Vector::Ones(rows.size());
  weigh();
}

// Each unit goes a quarter of the way to its travel, in logarithms.
void Preconditioner::follow(const Vector& x_travel, const Vector& y_travel) {
  const int threads = context_.threads();
  const auto move = [&](Vector& units, const Vector& travel, const auto& first, const auto& sum) {
    const auto distance = travel.array().abs();
    const double mean = sum(distance / first) / sum(Eigen::ArrayXd::Ones(travel.size()));
    if (!std::isnormal(mean)) return;
    const auto wanted = distance / mean + least_travel * first;
    pass::assign(threads, units, (units.array() * (wanted / units.array()).sqrt().sqrt()).matrix());
  };
  const auto over_columns = [&](const auto& v) { return matrices_.sum_over_columns(threads, v); };
  const auto over_rows = [&](const auto& v) { return matrices_.sum_over_rows(threads, v); };
  if (deferred_ != nullptr) {
    move(x_units_, x_travel, deferred_->columns.array(), over_columns);
    move(y_units_, y_travel, deferred_->rows.array(), over_rows);
  } else {
    move(x_units_, x_travel, Eigen::ArrayXd::Ones(columns.size()), over_columns);
    move(y_units_, y_travel, Eigen::ArrayXd::Ones(rows.size()), over_rows);
  }
  weigh();
}

void Preconditioner::weigh() {
  const int threads = context_.threads();
  matrices_.by_columns.multiply<true>(y_units_, columns, threads);
  matrices_.by_rows.multiply<true>(x_units_, rows, threads);
  matrices_.partition.add_up(matrices_.partition.of_rows(rows));
  // An empty line may take any step.
  const auto divide = [&](Vector& sums, const Vector& units) {
    pass::each(threads, sums.size(),
               [&](Index k) { sums[k] = (sums[k] > 0 ? weight_margin * sums[k] : 1) / units[k]; });
  };
  divide(columns, x_units_);
  divide(rows, y_units_);
  const Csc P(matrices_.coupling);
  pass::each(threads, P.columns, [&](Index j) {
    double terms = 0;
    std::ignore = P.dot(j, x_units_.data(), terms);
    coupling[j] = terms / x_units_[j];
  });
}

}  // namespace saddle::internal::pdhg
