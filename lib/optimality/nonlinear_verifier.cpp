#include "optimality/nonlinear_verifier.hpp"

#include "core/bounds.hpp"
#include "core/error.hpp"
#include "linalg/csc.hpp"
#include "optimality/convex/verifier.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {
namespace {

// The terms inside a callback cannot be seen. |J||x| would overstate them wherever x is far from
// the origin, so a nonlinear row gets only this share of it, which still covers its rounding.
constexpr double hidden_terms_share = 1e-3;

// Where a constraint qualification fails, multipliers grow without limit as x converges. They show
// something until their rounding hides this share of the gradient.
constexpr double most_hidden_slope = 0.1;

// A smaller gradient makes the absolute tolerance shrink with it.
constexpr double least_ordinary_gradient = 1e-2;

}  // namespace

NonlinearVerifier::NonlinearVerifier(Evaluator& evaluator)
    : evaluator_(evaluator), row_terms_(evaluator.rows()), row_norms_(evaluator.rows()) {}

Point NonlinearVerifier::origin() const {
  const Vector zeros = Vector::Zero(evaluator_.variables());
  return {.x = zeros, .y = Vector::Zero(evaluator_.rows()), .z = zeros};
}

// Callbacks do not say how large the objective is, but its gradient at the start does. If that is
// small, the start may only be near a minimum, so a point close by is asked too.
void NonlinearVerifier::calibrate(const Vector& start) {
  const NonlinearProgram& problem = evaluator_.problem();
  Extent extent;
  const Vector norms = row_norms_of(problem.A);
  for (Index j = 0; j < start.size(); ++j) extent.add(problem.lb[j], problem.ub[j], 1);
  for (Index i = 0, row = evaluator_.nonlinear_rows(); i < norms.size(); ++i, ++row) {
    extent.add(problem.l[row], problem.u[row], norms[i]);
  }
  extent_ = std::max({1.0, extent.size(), max_norm(start)});

  unit_ = problem.regularizer.absent() ? 0 : 1;
  evaluator_.require_finite(start);
  least_objective_ = evaluator_.objective(start);
  raise_unit(max_norm(evaluator_.gradient(start)));
  if (!problem.gradient) raise_unit(std::abs(least_objective_));  // differences see no finer
  if (unit_ == 1) return;
  Vector nearby = start;
  nudge(evaluator_, nearby);
  raise_unit(max_norm(evaluator_.gradient(nearby)));
  if (unit_ == 0) unit_ = 1;
}

void NonlinearVerifier::raise_unit(double gradient) {
  unit_ = std::fmax(unit_, std::min(gradient / least_ordinary_gradient, 1.0));
}

Assessment NonlinearVerifier::assess(Point& point, Tolerance tolerance) {
  const Box box = evaluator_.box();
  Assessment unknown;
  if (!point.x.allFinite() || (box.lb.array() > box.ub.array()).any()) return unknown;
  box.project(point.x);
  try {
    return conditions(point, tolerance);
  } catch (const Interruption&) {
    // Time ran out within finite differences.
    unknown.objective = evaluator_.objective(point.x);
    return unknown;
  }
}

Assessment NonlinearVerifier::conditions(Point& point, Tolerance tolerance) {
  const NonlinearProgram& problem = evaluator_.problem();
  const bool composite = !problem.regularizer.absent();
  auto& [x, y, z, w, v] = point;
  double objective = evaluator_.objective(x);
  const Vector& gradient = evaluator_.gradient(x);
  const Vector& c = evaluator_.constraints(x);
  const Csc J(evaluator_.jacobian(x));

  Violation primal(tolerance), dual(tolerance);
  ObjectiveError error;
  if (objective < least_objective_) {  // the start may have been on a plateau
    least_objective_ = objective;
    raise_unit(max_norm(gradient));
  }
  ObjectiveSize size{.unit = unit_};

  for (Index i = 0; i < y.size(); ++i) y[i] = supported(y[i], problem.l[i], problem.u[i]);
  const double data = std::max(size.unit, max_norm(gradient));
  row_terms_.setZero();
  row_norms_.setZero();
  for (Index j = 0; j < x.size(); ++j) {
    if (!composite) {
      z[j] = supported(z[j], problem.lb[j], problem.ub[j]);
      error.add_row(z[j], x[j], problem.lb[j], problem.ub[j], 0);
    }
    double terms = std::abs(gradient[j]) + std::abs(z[j]);
    const double residual = gradient[j] + z[j] + J.dot(j, y.data(), terms);
    // A differenced gradient proves nothing below its own noise, unless a bound can absorb that.
    const double noise = problem.gradient ? 0 : evaluator_.gradient_noise(j, x[j], objective);
    dual.add(std::abs(residual) + std::max(0.0, noise - std::abs(z[j])),
             {.terms = terms,
              .data = data,
              .unit = size.unit,
              .most_rounding = most_hidden_slope * data});
    size.terms += std::abs(gradient[j] * x[j]);
    for (int p = J.start[j]; p < J.start[j + 1]; ++p) {
      row_terms_[J.row[p]] += std::abs(J.value[p] * x[j]);
      row_norms_[J.row[p]] = std::max(row_norms_[J.row[p]], std::abs(J.value[p]));
    }
  }

  for (Index i = 0; i < y.size(); ++i) {
    const double lower = problem.l[i], upper = problem.u[i];
    const bool low = lower - c[i] > c[i] - upper;
    const Yardstick yardstick =
        i < evaluator_.nonlinear_rows()
            ? Yardstick{std::abs(c[i]) + hidden_terms_share * row_terms_[i]}
            : Yardstick{row_terms_[i],
                        std::max(row_norms_[i] * extent_, std::abs(low ? lower : upper))};
    primal.add(low ? lower - c[i] : c[i] - upper, yardstick);
    error.add_row(y[i], c[i], lower, upper, row_terms_[i]);
    size.terms += std::abs(y[i] * c[i]);
  }

  if (composite) {
    // z is a subgradient at x just where x is the proximal point of x + z.
    shifted_ = x + z;
    proximal_point_.resize(x.size());
    evaluator_.regularizer()->prox(shifted_, 1, proximal_point_);
    for (Index j = 0; j < x.size(); ++j)
      dual.add(std::abs(proximal_point_[j] - x[j]), {std::abs(x[j])});
    objective += problem.regularizer->value(x);
  }
  size.value = objective;
  return {primal, dual, error, size, tolerance};
}

bool NonlinearVerifier::proves_infeasibility(Point& proof) {
  const NonlinearProgram& problem = evaluator_.problem();
  const Index linear = problem.A.rows();
  if (linear == 0) return false;
  const ConvexProgram relaxation(linear_relaxation(problem));
  const Context context;
  ConvexVerifier verifier(relaxation, context);
  Point part = verifier.origin();
  part.y = proof.y.tail(linear);
  if (!verifier.proves_infeasibility(part)) return false;
  proof.y.setZero();
  proof.y.tail(linear) = part.y;
  proof.z = part.z;
  return true;
}

}  // namespace saddle::internal
