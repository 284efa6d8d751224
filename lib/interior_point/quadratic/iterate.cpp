#include "interior_point/quadratic/iterate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::quadratic {
namespace {

// The residual that an equation may have once multiplied by `scale`. It is never zero, even with no
// absolute tolerance.
double allowance(double scale, double terms, Tolerance tolerance) {
  return std::max(tolerance.absolute * scale + tolerance.relative * terms, 1e-30);
}

}  // namespace

Bounds::Bounds(const QuadraticProgram& problem) {
  std::vector<double> sides;
  const auto collect = [&](const Vector& lower, const Vector& upper, int offset,
                           std::vector<int>& equalities) {
    for (int i = 0; i < lower.size(); ++i) {
      if (lower[i] == upper[i]) {
        equalities.push_back(i);
        continue;
      }
      for (const double direction : {1.0, -1.0}) {
        if (std::isinf(direction > 0 ? lower[i] : upper[i])) continue;
        index.push_back(offset + i);
        sides.push_back(direction);
      }
    }
  };
  collect(problem.lb, problem.ub, 0, fixed_variables);
  on_variables = std::ssize(index);
  collect(problem.l, problem.u, static_cast<int>(problem.q.size()), equality_rows);
  side = Eigen::Map<Array>(sides.data(), std::ssize(sides));
  reload(problem);
}

void Bounds::reload(const QuadraticProgram& problem) {
  const Index n = problem.q.size();
  value.resize(count());
  for (Index k = 0; k < on_variables; ++k) {
    value[k] = (side[k] > 0 ? problem.lb : problem.ub)[index[k]];
  }
  for (Index k = on_variables; k < count(); ++k) {
    value[k] = (side[k] > 0 ? problem.l : problem.u)[index[k] - n];
  }
}

Iterate::Iterate(const QuadraticProgram& problem, const Bounds& bounds)
    : variables(problem.q.size()),
      xy(Vector::Zero(variables + problem.l.size())),
      s(bounds.count()),
      z(bounds.count()) {}

void Iterate::advance(const Iterate& direction, double primal_step, double dual_step) {
  x() += primal_step * direction.x();
  s += primal_step * direction.s;
  y() += dual_step * direction.y();
  z += dual_step * direction.z;
}

Evaluation::Evaluation(const ScaledProgram& program, const Bounds& bounds)
    : slack(bounds.count()), program_(program), bounds_(bounds) {
  const Index n = program.problem().q.size();
  const Index m = program.problem().l.size();
  point = {.x = Vector::Zero(n), .y = Vector::Zero(m), .z = Vector::Zero(n)};
  linear = allowed = Vector::Zero(n + m);
  activity_.resize(m);
  curvature_.resize(n);
  reload_matrices();
}

void Evaluation::reload_matrices() { rows_ = program_.problem().A.transpose(); }

void Evaluation::update(Iterate& iterate, const Context& context) {
  const QuadraticProgram& qp = program_.problem();
  const Index n = qp.q.size();
  const auto& [index, side, value, on_variables, fixed_variables, equality_rows] = bounds_;

  point.z.setZero();
  for (Index k = 0; k < on_variables; ++k) point.z[index[k]] -= side[k] * iterate.z[k];
  for (Index k = on_variables; k < side.size(); ++k) iterate.xy[index[k]] = 0;
  for (Index k = on_variables; k < side.size(); ++k) iterate.xy[index[k]] -= side[k] * iterate.z[k];
  for (const int j : fixed_variables) iterate.xy[j] = qp.lb[j];
  point.x = iterate.x();
  point.y = iterate.y();

  excess.primal = evaluate_rows(iterate, context);
  excess.dual = evaluate_columns(context);

  // The gap is sᵀz plus each residual times its multiplier. These may cancel far from the optimum,
  // so each part must be small on its own.
  const double cost = program_.scaling().cost;
  objective = (point.x.dot(curvature_ / 2 + qp.q) + qp.r) / cost;
  allowed_gap = cost * tolerance.allowed(std::abs(objective));
  const double from_primal = (iterate.z * slack).sum() - point.y.dot(linear.tail(qp.l.size()));
  const double from_dual = point.x.dot(linear.head(n));
  complementarity = (iterate.s * iterate.z).sum();
  excess.gap = (complementarity + std::abs(from_primal) + std::abs(from_dual)) / allowed_gap;
}

double Evaluation::evaluate_rows(const Iterate& iterate, const Context& context) {
  const QuadraticProgram& qp = program_.problem();
  const Scaling& scaling = program_.scaling();
  const Index n = qp.q.size();
  const Csc rows(rows_);
  parallel_tiles(context.threads(), rows.columns, column_grain(rows_), [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      double terms = 0;
      activity_[i] = rows.dot(i, point.x.data(), terms);
      allowed[n + i] = allowance(scaling.rows[i], terms, tolerance);
    }
  });

  double worst = 0;
  const auto note = [&](double residual, double limit) {
    if (std::abs(residual) > worst * limit) worst = std::abs(residual) / limit;
  };
  for (const int i : bounds_.equality_rows) {
    linear[n + i] = activity_[i] - qp.l[i];
    note(linear[n + i], allowed[n + i]);
  }
  // A slack's residual violates nothing while it is smaller than the slack.
  for (Index k = 0; k < bounds_.count(); ++k) {
    const int i = bounds_.index[k];
    const double v = i < n ? point.x[i] : activity_[i - n];
    const double distance = bounds_.side[k] * (v - bounds_.value[k]);
    slack[k] = distance - iterate.s[k];
    if (distance >= 0) continue;
    note(distance, i < n ? allowance(1 / scaling.columns[i], std::abs(v), tolerance) : allowed[i]);
  }
  return worst;
}

double Evaluation::evaluate_columns(const Context& context) {
  const QuadraticProgram& qp = program_.problem();
  const Scaling& scaling = program_.scaling();
  const Csc hessian(qp.P);
  const Csc jacobian(qp.A);
  const Index n = qp.q.size();
  const Index grain = std::min(column_grain(qp.P), column_grain(qp.A));
  parallel_tiles(context.threads(), n, grain, [&](Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      double terms = std::abs(qp.q[j]) + std::abs(point.z[j]);
      curvature_[j] = hessian.dot(j, point.x.data(), terms);
      linear[j] = curvature_[j] + qp.q[j] + jacobian.dot(j, point.y.data(), terms) + point.z[j];
      allowed[j] = allowance(scaling.cost * scaling.columns[j], terms, tolerance);
    }
  });
  for (const int j : bounds_.fixed_variables) point.z[j] = -std::exchange(linear[j], 0);
  return n > 0 ? (linear.head(n).array().abs() / allowed.head(n).array()).maxCoeff() : 0;
}

}  // namespace saddle::internal::quadratic
