#include "interior_point/quadratic/starting_point.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/csc.hpp"

namespace saddle::internal::quadratic {
namespace {

// A slack this many times the typical one belongs to a bound that stands for infinity.
constexpr double remote_slack = 1e6;

// Mehrotra's start (SIAM J. Optim. 2, 1992) shifts by 1.5 times the most negative entry, and keeps
// all that it then has. A start nearer to the boundary saves an LP about a tenth of its iterations.
// A QP's primal and dual steps hold each other back, so it needs more room.
constexpr double overshoot = 1.1;
constexpr double linear_room = 0.5;
constexpr double quadratic_multiplier_room = 2;

// The room that a warm start is given, as a share of its largest residual.
constexpr double warm_room = 0.1;

// That for a first-order method's point, as a share of its error. No product of a slack and its
// multiplier is raised to more than so many times that of the two rooms.
constexpr double estimate_room = 0.055;
constexpr double greatest_product = 100;

// The ratio of its residuals is believed within this factor of the ratio of its sizes.
constexpr double greatest_lean = 1e3;

// The point nearest to the origin's projection on the bounds that satisfies the equalities.
void least_squares_primal(const QuadraticProgram& qp, const Bounds& bounds, KktSystem& kkt,
                          Iterate& iterate, Iterate& right) {
  const Index n = qp.q.size();
  iterate.x() = qp.lb.cwiseMax(0).cwiseMin(qp.ub);
  const Partition& partition = bounds.partition;
  multiply(qp.A, iterate.x(), iterate.y());
  partition.add_up(partition.of_rows(iterate.y()));
  right.x().setZero();
  right.y() = iterate.y().cwiseMax(qp.l).cwiseMin(qp.u) - iterate.y();
  partition.clear_copies(right.xy);
  kkt.solve_in_place(right.xy);
  iterate.x() += right.x();

  multiply(qp.A, iterate.x(), right.y());
  partition.add_up(partition.of_rows(right.y()));
  for (Index k = 0; k < bounds.count(); ++k) {
    const int i = bounds.index[k];
    iterate.s[k] = bounds.side[k] * ((i < n ? iterate.xy[i] : right.xy[i]) - bounds.value[k]);
  }
}

// The smallest bound multipliers that, with y, cancel the gradient. Returns the gradient's size.
double least_squares_dual(const QuadraticProgram& qp, const Bounds& bounds, KktSystem& kkt,
                          Iterate& iterate, Iterate& right) {
  multiply_transposed(qp.P, iterate.x(), right.x());
  const Partition& partition = bounds.partition;
  const auto own_costs = qp.q.tail(qp.q.size() - partition.first_own_variable());
  const double terms = partition.sum(right.x().lpNorm<1>() + own_costs.lpNorm<1>());
  right.x() = -(right.x() + qp.q);
  right.y().setZero();
  partition.clear_copies(right.xy);
  kkt.solve_in_place(right.xy);
  iterate.y() = right.y();
  for (Index k = 0; k < bounds.count(); ++k) {
    iterate.z[k] = -bounds.side[k] * right.xy[bounds.index[k]];
    if (bounds.follows_twin(k) || bounds.follows_twin(k + 1))
      iterate.z[k] = std::max(iterate.z[k], 0.0);
  }
  return terms / (bounds.variables_in_team + 1);
}

// The size of the most negative entry in the team, or 0.
double depth(const Array& values, const Bounds& bounds) {
  return bounds.partition.max(values.size() > 0 ? std::max(-values.minCoeff(), 0.0) : 0);
}

void shift_inside(const Bounds& bounds, Array& s, Array& z, double least_slack,
                  double least_multiplier) {
  const auto sum = [&](const auto& values) { return bounds.partition.sum(values.sum()); };
  s = (s + overshoot * depth(s, bounds)).max(least_slack);
  z = (z + overshoot * depth(z, bounds)).max(least_multiplier);
  const double remote = remote_slack * std::exp(sum(s.log()) / bounds.count_in_team);
  const double product = sum(s.min(remote) * z);
  const double primal_shift = 0.5 * product / sum(z);
  const double dual_shift = 0.5 * product / sum(s.min(remote));
  z = (z + dual_shift) * (remote / s).min(1);
  s += primal_shift;
}

// Takes a point as it is, on the boundary. The evaluation's slacks are then the signed distances.
void adopt(const Point& point, const Bounds& bounds, Evaluation& evaluation, const Context& context,
           Iterate& iterate) {
  const Index n = point.x.size();
  iterate.x() = point.x;
  iterate.y() = point.y;
  iterate.s.setZero();
  for (Index k = 0; k < bounds.count(); ++k) {
    const int i = bounds.index[k];
    iterate.z[k] = std::max(0.0, -bounds.side[k] * (i < n ? point.z[i] : point.y[i - n]));
  }
  evaluation.update(iterate, context);
  iterate.s = evaluation.slack.max(0);
}

}  // namespace

void start_cold(const ScaledProgram& program, const Bounds& bounds, BoundsSystem& newton,
                Iterate& iterate, Iterate& work) {
  if (bounds.count_in_team == 0) {
    iterate.xy.setZero();
    return;
  }
  const QuadraticProgram& problem = program.form();
  const double remote = program.extent().remote();
  newton.factor_unweighted(remote);
  least_squares_primal(problem, bounds, newton.kkt(), iterate, work);
  const double gradient = least_squares_dual(problem, bounds, newton.kkt(), iterate, work);
  const Array distance = iterate.s;
  const auto is_remote = -bounds.side.cast<double>() * bounds.value >= remote && distance > 1;
  iterate.s = is_remote.select(1, iterate.s);
  iterate.z = is_remote.select(0, iterate.z);
  shift_inside(bounds, iterate.s, iterate.z, 1, std::max(gradient, 0.01));
  if (bounds.partition.any(problem.P.nonZeros() > 0)) {
    iterate.z *= quadratic_multiplier_room;
  } else {
    iterate.s *= linear_room;
    iterate.z *= linear_room;
  }
  // A remote bound has no say in the start, and joins it with a product like the others'.
  iterate.z = is_remote.select(iterate.barrier(bounds) / distance, iterate.z).eval();
  iterate.s = is_remote.select(distance, iterate.s);
}

void start_farther(const Bounds& bounds, const Iterate& direction, Iterate& iterate) {
  const double least = std::sqrt(iterate.barrier(bounds));
  iterate.advance(direction, 1, 1, /*threads=*/1);
  shift_inside(bounds, iterate.s, iterate.z, least, least);
}

// The product of the two rooms comes from the gap and the largest residuals, and their ratio from
// those residuals and the sizes of x and y.
void start_from_estimate(const Point& estimate, const Bounds& bounds, Evaluation& evaluation,
                         const Context& context, Iterate& iterate) {
  adopt(estimate, bounds, evaluation, context, iterate);
  Array &s = iterate.s, &z = iterate.z;
  const Index n = iterate.variables, m = iterate.y().size();
  const Vector& residual = evaluation.linear;
  const double primal = std::max(depth(evaluation.slack, bounds), max_norm(residual.tail(m)));
  const double dual = max_norm(residual.head(n));
  const double gap =
      residual.cwiseProduct(iterate.xy).lpNorm<1>() + (evaluation.slack.abs() * z).sum();

  const auto size = [](const Evaluation::Size& part) { return 1e-3 + std::sqrt(part.squares); };
  const double of_sizes = size(evaluation.dual_size) / size(evaluation.primal_size);
  const double lean = primal > 0 ? dual / primal / of_sizes : infinity;
  const double ratio = of_sizes * std::sqrt(std::clamp(lean, 1 / greatest_lean, greatest_lean));
  const double product =
      std::max(estimate_room * std::max(gap, evaluation.allowed_gap) / bounds.count_in_team,
               estimate_room * estimate_room * (ratio * primal * primal + dual * dual / ratio));
  const double slack_room = std::sqrt(product / ratio), multiplier_room = ratio * slack_room;
  const double most = greatest_product * product;
  for (Index k = 0; k < bounds.count(); ++k) {
    s[k] = std::max(s[k], std::min(slack_room, most / z[k]));
    z[k] = std::max(z[k], std::min(multiplier_room, most / s[k]));
  }
}

void start_warm(const Point& start, const Bounds& bounds, Evaluation& evaluation,
                const Context& context, Iterate& iterate) {
  adopt(start, bounds, evaluation, context, iterate);
  if (bounds.count_in_team == 0) return;

  // Steps can be long only if the slacks and multipliers have room for the residuals.
  const double room = warm_room * bounds.partition.max(std::max(depth(evaluation.slack, bounds),
                                                                max_norm(evaluation.linear)));
  const double converged = 0.1 * evaluation.allowed_gap / bounds.count_in_team;
  const double barrier = std::max({room * room, iterate.barrier(bounds), converged});
  for (Index k = 0; k < bounds.count(); ++k) {
    const bool active = iterate.z[k] > iterate.s[k];
    double& larger = active ? iterate.z[k] : iterate.s[k];
    double& smaller = active ? iterate.s[k] : iterate.z[k];
    larger = std::max(larger, std::sqrt(barrier));
    smaller = std::max(smaller, barrier / larger);
  }
}

}  // namespace saddle::internal::quadratic
