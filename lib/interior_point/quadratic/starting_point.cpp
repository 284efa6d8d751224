#include "interior_point/quadratic/starting_point.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/csc.hpp"
#include "core/tune.hpp"

namespace saddle::internal::quadratic {
namespace {

// The point nearest to the corner of the bounds that satisfies the equalities.
void least_squares_primal(const QuadraticProgram& qp, const Bounds& bounds, KktSystem& kkt,
                          Iterate& iterate, Iterate& right) {
  const Index n = qp.q.size();
  iterate.x() = qp.lb.cwiseMax(0).cwiseMin(qp.ub);
  multiply(qp.A, iterate.x(), iterate.y());
  right.x().setZero();
  right.y() = qp.l.cwiseMax(0).cwiseMin(qp.u) - iterate.y();
  if (TUNE(NEAR, 0)) right.y() = iterate.y().cwiseMax(qp.l).cwiseMin(qp.u) - iterate.y();
  kkt.solve_in_place(right.xy);
  iterate.x() += right.x();

  multiply(qp.A, iterate.x(), right.y());
  for (Index k = 0; k < bounds.count(); ++k) {
    const int i = bounds.index[k];
    iterate.s[k] = bounds.side[k] * ((i < n ? iterate.xy[i] : right.xy[i]) - bounds.value[k]);
  }
}

// The smallest bound multipliers that, with y, cancel the gradient.
void least_squares_dual(const QuadraticProgram& qp, const Bounds& bounds, KktSystem& kkt,
                        Iterate& iterate, Iterate& right) {
  multiply_transposed(qp.P, iterate.x(), right.x());
  right.x() = -(right.x() + qp.q);
  right.y().setZero();
  kkt.solve_in_place(right.xy);
  iterate.y() = right.y();
  for (Index k = 0; k < bounds.count(); ++k) {
    const int i = bounds.index[k];
    const bool paired = (k > 0 && bounds.index[k - 1] == i) ||
                        (k + 1 < bounds.count() && bounds.index[k + 1] == i);
    iterate.z[k] = -bounds.side[k] * right.xy[i];
    if (paired) iterate.z[k] = TUNE(PAIR, 0) ? iterate.z[k] / 2 : std::max(iterate.z[k], 0.0);
  }
}

void shift_inside(Array& s, Array& z, double gradient) {
  s += std::max(-TUNE(SH, 1.5) * s.minCoeff(), 0.0);
  z += std::max(-TUNE(SH, 1.5) * z.minCoeff(), 0.0);
  s = s.max(TUNE(SMIN, 1e-2));
  z = z.max(std::max(TUNE(ZMIN, 1e-2), TUNE(ZG, 0.1) * gradient));
  // A bound far beyond the typical slack must not drag the rest out with it.
  const double far = TUNE(FAR, 1e3) * std::exp(s.log().mean());
  const double product = (s.min(far) * z).sum();
  const double primal_shift = TUNE(SH2, 0.5) * product / z.sum();
  const double dual_shift = TUNE(SH2, 0.5) * product / s.min(far).sum();
  z = (z + dual_shift) * (far / s).min(1);
  s += primal_shift;
}

}  // namespace

void start_cold(const QuadraticProgram& problem, const Bounds& bounds, NewtonSystem& newton,
                Iterate& iterate, Iterate& work) {
  if (bounds.count() == 0) {
    iterate.xy.setZero();
    return;
  }
  newton.factor_unweighted();
  least_squares_primal(problem, bounds, newton.kkt(), iterate, work);
  least_squares_dual(problem, bounds, newton.kkt(), iterate, work);
  multiply_transposed(problem.P, iterate.x(), work.x());
  shift_inside(iterate.s, iterate.z, (work.x().lpNorm<1>() + TUNE(ZQ, 1) * problem.q.lpNorm<1>()) / (1.0 + static_cast<double>(problem.q.size())));
}

void start_warm(const Point& start, const Bounds& bounds, Evaluation& evaluation,
                const Context& context, Iterate& iterate) {
  const Index n = start.x.size();
  iterate.xy << start.x, start.y;
  iterate.s.setZero();
  for (Index k = 0; k < bounds.count(); ++k) {
    const int i = bounds.index[k];
    iterate.z[k] = std::max(0.0, -bounds.side[k] * (i < n ? start.z[i] : start.y[i - n]));
  }
  evaluation.update(iterate, context);
  if (bounds.count() == 0) return;

  // Steps can be long only if the slacks and multipliers have room for the residuals.
  iterate.s = evaluation.slack.max(0);
  const double violation = std::max(max_norm(evaluation.linear), -evaluation.slack.minCoeff());
  const double room = TUNE(WARM, 0.1) * violation;
  const double barrier = std::max({room * room, iterate.barrier(), evaluation.allowed_gap / static_cast<double>(10 * bounds.count())});
  for (Index k = 0; k < bounds.count(); ++k) {
    double& larger = iterate.s[k] > iterate.z[k] ? iterate.s[k] : iterate.z[k];
    double& smaller = iterate.s[k] > iterate.z[k] ? iterate.z[k] : iterate.s[k];
    larger = std::max(larger, std::sqrt(barrier));
    smaller = std::max(smaller, barrier / larger);
  }
}

}  // namespace saddle::internal::quadratic
