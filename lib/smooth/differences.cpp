#include "smooth/differences.hpp"

#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// Near a bound a function may vary as fast as a logarithm, so the step shrinks, down to this.
constexpr double least_variable_size = 1e-2;

// The step for a large objective grows until rounding costs the gradient no more than this,
constexpr double wanted_gradient_noise = 1e-8;
// but never past this, where even an extrapolated difference is truncated too much.
constexpr double longest_gradient_step = 1e-3;

std::vector<std::vector<int>> color_columns(const SparseMatrix& pattern) {
  const SparseMatrix transposed = pattern.transpose();
  const Csc columns(pattern);
  const Csc rows(transposed);

  // A row this full leaves nothing to gain, and would make the search below quadratic.
  bool crowded = false;
  for (int i = 0; i < rows.columns; ++i) crowded = crowded || rows.count(i) > columns.columns / 2;

  std::vector<std::vector<int>> groups;
  std::vector<int> color(columns.columns);
  std::vector<int> last_barred(columns.columns, -1);
  for (int j = 0; j < columns.columns; ++j) {
    if (columns.count(j) == 0) continue;
    color[j] = crowded ? static_cast<int>(groups.size()) : 0;
    for (int p = columns.start[j]; p < columns.start[j + 1] && !crowded; ++p) {
      for (int q = rows.start[columns.row[p]]; rows.row[q] < j; ++q) {
        last_barred[color[rows.row[q]]] = j;
      }
    }
    while (last_barred[color[j]] == j) ++color[j];
    if (color[j] == std::ssize(groups)) groups.emplace_back();
    groups[color[j]].push_back(j);
  }
  return groups;
}

}  // namespace

Stencil::Stencil(const Box& box, Index j, double x, double relative_step) {
  const double below = x - box.lb[j];
  const double above = box.ub[j] - x;
  const double room = std::min(below, above);
  const double size = std::max(std::abs(x), std::clamp(room, least_variable_size, 1.0));
  const double step = std::min(relative_step * size, std::max(below, above) / 2);
  const double inward = above >= below ? step : -step;
  first = std::clamp(x + inward, box.lb[j], box.ub[j]);
  second = std::clamp(room > step ? x - inward : x + 2 * inward, box.lb[j], box.ub[j]);

  const double a = first - x;
  const double b = second - x;
  if (a == 0 || b == 0 || a == b) return;
  first_weight_ = b / (a * (b - a));
  second_weight_ = a / (b * (a - b));
}

double gradient_step(double objective) {
  return std::clamp(rounding_unit * std::abs(objective) / wanted_gradient_noise, difference_step,
                    longest_gradient_step);
}

DifferencedMatrix::DifferencedMatrix(const SparseMatrix& pattern, Function function,
                                     double relative_step)
    : matrix_(pattern),
      function_(std::move(function)),
      relative_step_(relative_step),
      groups_(color_columns(pattern)),
      stencils_(pattern.cols()),
      shifted_(pattern.cols()),
      at_x_(pattern.rows()),
      at_first_(pattern.rows()),
      at_second_(pattern.rows()) {}

const SparseMatrix& DifferencedMatrix::estimate(const Box& box, ConstVectorView x) {
  shifted_ = x;
  function_(x, at_x_);
  for (const std::vector<int>& group : groups_) {
    for (const int j : group) {
      stencils_[j] = Stencil(box, j, x[j], relative_step_);
      shifted_[j] = stencils_[j].first;
    }
    function_(shifted_, at_first_);
    for (const int j : group) shifted_[j] = stencils_[j].second;
    function_(shifted_, at_second_);
    for (const int j : group) {
      shifted_[j] = x[j];
      for (SparseMatrix::InnerIterator it(matrix_, j); it; ++it) {
        const Index i = it.row();
        it.valueRef() = stencils_[j].derivative(at_x_[i], at_first_[i], at_second_[i]);
      }
    }
  }
  return matrix_;
}

}  // namespace saddle::internal
