#include "interior_point/nonlinear/barrier_problem.hpp"

#include "linalg/csc.hpp"
#include "smooth/differences.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal::barrier {
namespace {

constexpr double lone_bound_damping = 1e-5;

// Scaling brings each gradient down to this size at the start, and a faint objective up to 1.
constexpr double largest_gradient = 100;
constexpr double least_scale = 1e-10;
constexpr double greatest_scale = 1e8;

// z stays within this factor of μ/distance, so that the primal-dual Hessian stays near the primal.
constexpr double multiplier_band = 1e10;

// No distance counts as smaller, so that its square is still a number.
constexpr double least_distance = 1e-100;

}  // namespace

BarrierProblem::BarrierProblem(Evaluator& functions)
    : evaluator(functions),
      n(functions.variables()),
      m(functions.rows()),
      movable(n + m),
      lower_(n + m),
      upper_(n + m),
      gradient_change_(n + m) {}

void BarrierProblem::read_bounds() {
  const NonlinearProgram& problem = evaluator.problem();
  lower_ << problem.lb, problem.l;
  upper_ << problem.ub, problem.u;
  bounds.clear();
  free_rows_.clear();
  for (int j = 0; j < n + m; ++j) {
    movable[j] = lower_[j] < upper_[j] ? 1 : 0;
    if (movable[j] == 0) continue;
    if (j >= n && std::isinf(lower_[j]) && std::isinf(upper_[j])) free_rows_.push_back(j - n);
    const double damping = upper_[j] - lower_[j] == infinity ? lone_bound_damping : 0;
    if (lower_[j] > -infinity) bounds.push_back({j, 1, lower_[j], damping});
    if (upper_[j] < infinity) bounds.push_back({j, -1, upper_[j], damping});
  }
}

void BarrierProblem::choose_scaling(const Vector& x) {
  weights = row_weights(evaluator.jacobian(x), largest_gradient);
  const double slope = max_norm(evaluator.gradient(x));
  scale = std::max(least_scale, largest_gradient / std::max(slope, largest_gradient));
  if (slope < 1 && evaluator.has_hessian()) {
    // Only the curvature tells a faint objective from a start that is nearly stationary.
    const SparseMatrix& H = evaluator.hessian(x, 1, Vector::Zero(m));
    const double size = std::fmax(slope, max_norm(H.coeffs().matrix()));
    if (size > 0) scale = std::clamp(1 / size, 1.0, greatest_scale);
  }
}

void BarrierProblem::start(const Vector& x, double margin, Iterate& iterate) {
  read_bounds();
  Vector inside = x;
  evaluator.box().push_inside(inside, margin);
  evaluator.require_finite(inside);
  choose_scaling(inside);
  place(inside, margin, iterate);
  iterate.y.setZero(m);
  iterate.z.setZero(std::ssize(bounds));
  iterate.gradient.resize(n + m);
}

void BarrierProblem::place(const Vector& x, double margin, Iterate& iterate) {
  iterate.v.resize(n + m);
  iterate.v << x, evaluator.constraints(x);
  Box{evaluator.problem().l, evaluator.problem().u}.push_inside(iterate.v.tail(m), margin);
  (void)evaluate(iterate);
}

bool BarrierProblem::evaluate(Primal& point) {
  const auto x = point.v.head(n);
  point.objective = scale * evaluator.objective(x);
  const Vector& c = evaluator.constraints(x);
  // With no barrier, nothing determines a slack's step. It simply follows its row.
  for (const int i : free_rows_) point.v[n + i] = c[i];
  point.residual.resize(m);
  pass::assign(threads(), point.residual, c - point.v.tail(m));
  point.distance.resize(std::ssize(bounds));
  point.barrier = sum_over_bounds([&](Index k, const Bound& bound) {
    const auto& [j, sign, value, damping] = bound;
    if (j >= n && damping > 0 && sign * point.residual[j - n] > 0) {
      // The row is further inside than its slack, and moving that gains on both of the measures.
      point.v[j] += std::exchange(point.residual[j - n], 0);
    }
    const double resolution = std::max(rounding_unit * std::abs(value), least_distance);
    point.distance[k] = std::max(sign * (point.v[j] - value), resolution);
    return damping * point.distance[k] - std::log(point.distance[k]);
  });
  point.violation = pass::sum(threads(), point.residual.cwiseAbs().cwiseProduct(weights));
  return std::isfinite(point.objective + point.barrier + point.violation);
}

bool BarrierProblem::move(const Primal& from, double length, const Vector& dv, Primal& to) {
  to.v.resize(n + m);
  pass::assign(threads(), to.v, (from.v + length * dv).cwiseMax(lower_).cwiseMin(upper_));
  return evaluate(to);
}

void BarrierProblem::differentiate(Iterate& iterate, double sigma) {
  const auto x = iterate.v.head(n);
  auto in_x = iterate.gradient.head(n);
  multiply_transposed(evaluator.jacobian(x), iterate.y, in_x, threads());
  pass::assign(threads(), in_x, in_x + sigma * evaluator.gradient(x));
  pass::assign(threads(), iterate.gradient.tail(m), -iterate.y);
}

void BarrierProblem::move_bound_multipliers(const Direction& direction, double mu,
                                            Iterate& iterate) const {
  pass::each(threads(), iterate.z.size(), [&](Index k) {
    const double central = mu / iterate.distance[k];
    iterate.z[k] = std::clamp(iterate.z[k] + direction.dual_length * direction.z[k],
                              central / multiplier_band, central * multiplier_band);
  });
}

void BarrierProblem::move_row_multipliers(const Direction& direction, double length,
                                          Iterate& iterate) {
  pass::assign(threads(), iterate.y, iterate.y + length * direction.y);
  differentiate(iterate, scale);
  const double spread = direction.dual_length - length;
  if (m == 0 || bounds.empty() || spread == 0) return;

  dual_residual(iterate, dual_residual_);
  Vector& change = gradient_change_;
  multiply_transposed(evaluator.jacobian(iterate.v.head(n)), direction.y, change.head(n),
                      threads());
  pass::assign(threads(), change.tail(m), -direction.y);
  const double squared = pass::sum(threads(), change.cwiseAbs2().cwiseProduct(movable));
  if (!(squared > 0)) return;
  const double best = -pass::sum(threads(), dual_residual_.cwiseProduct(change)) / squared;
  const double further = std::clamp(best, std::min(spread, 0.0), std::max(spread, 0.0));
  pass::assign(threads(), iterate.y, iterate.y + further * direction.y);
  pass::assign(threads(), iterate.gradient, iterate.gradient + further * change);
}

double BarrierProblem::barrier_slope(const Primal& point, const Vector& dv) const {
  return sum_over_bounds([&](Index k, const Bound& bound) {
    return bound.sign * dv[bound.entry] * (bound.damping - 1 / point.distance[k]);
  });
}

void BarrierProblem::dual_residual(const Iterate& iterate, Vector& residual) const {
  residual.resize(n + m);
  pass::assign(threads(), residual, iterate.gradient.cwiseProduct(movable));
  for_each_bound(
      [&](Index k, const Bound& bound) { residual[bound.entry] -= bound.sign * iterate.z[k]; });
}

void BarrierProblem::restore(const Iterate& iterate, Point& point) const {
  point.x.resize(n);
  point.y.resize(m);
  point.z.resize(n);
  pass::assign(threads(), point.x, iterate.v.head(n));
  pass::assign(threads(), point.y, iterate.y / scale);
  pass::assign(threads(), point.z,
               (movable.head(n).array() - 1) * iterate.gradient.head(n).array() / scale);
  for_each_bound([&](Index k, const Bound& bound) {
    if (bound.entry < n) point.z[bound.entry] -= bound.sign * iterate.z[k] / scale;
  });
}

}  // namespace saddle::internal::barrier
