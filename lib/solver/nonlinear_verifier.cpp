#include "solver/nonlinear_verifier.hpp"

#include "core/error.hpp"
#include "linalg/csc.hpp"
#include "optimality/quadratic_verifier.hpp"

namespace saddle::internal {
namespace {

// The terms inside a callback cannot be seen. |J||x| would overstate them wherever x is far from
// the origin, so a nonlinear row gets only this share of it, which still covers its rounding.
constexpr double hidden_terms_share = 1e-3;

// Dependent rows allow huge multipliers that cancel, and would excuse any gradient. So terms beyond
// this multiple of ∇f count for so small a share that it covers only their rounding.
constexpr double largest_credible_terms = 100;
constexpr double rounding_share = 1e-8;

/// Σ multiplier × (bound − value). Violations give products of either sign, which may cancel, as
/// they do in the objective; slack never does.
struct Complementarity {
  void add(double multiplier, double value, double lower, double upper) {
    if (multiplier == 0) return;
    const double product = multiplier * ((multiplier > 0 ? upper : lower) - value);
    (lower < value && value < upper ? slack : violated) += product;
  }

  double slack = 0;
  double violated = 0;
};

}  // namespace

NonlinearVerifier::NonlinearVerifier(Evaluator& evaluator)
    : evaluator_(evaluator), row_terms_(evaluator.rows()) {}

Point NonlinearVerifier::origin() const {
  const Vector zeros = Vector::Zero(evaluator_.variables());
  return {.x = zeros, .y = Vector::Zero(evaluator_.rows()), .z = zeros};
}

Assessment NonlinearVerifier::assess(Point& point, Tolerance tolerance) {
  const Box box = evaluator_.box();
  Assessment unknown;
  unknown.objective = std::numeric_limits<double>::quiet_NaN();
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

  Violation primal(tolerance), dual(tolerance), gap(tolerance);
  Complementarity products;
  for (Index i = 0; i < y.size(); ++i) y[i] = supported(y[i], problem.l[i], problem.u[i]);
  const double credible = largest_credible_terms * (1 + max_norm(gradient));
  row_terms_.setZero();
  for (Index j = 0; j < x.size(); ++j) {
    if (!composite) {
      z[j] = supported(z[j], problem.lb[j], problem.ub[j]);
      products.add(z[j], x[j], problem.lb[j], problem.ub[j]);
    }
    double terms = std::abs(gradient[j]) + std::abs(z[j]);
    const double residual = gradient[j] + z[j] + J.dot(j, y.data(), terms);
    // A differenced gradient proves nothing below its own noise, unless a bound can absorb that.
    const double noise = problem.gradient ? 0 : evaluator_.gradient_noise(j, x[j], objective);
    dual.add(std::abs(residual) + std::max(0.0, noise - std::abs(z[j])),
             std::min(terms, credible + rounding_share * terms));
    for (int p = J.start[j]; p < J.start[j + 1]; ++p) {
      row_terms_[J.row[p]] += std::abs(J.value[p] * x[j]);
    }
  }
  for (Index i = 0; i < y.size(); ++i) {
    const double terms = i < evaluator_.nonlinear_rows()
                             ? std::abs(c[i]) + hidden_terms_share * row_terms_[i]
                             : row_terms_[i];
    primal.add(std::abs(c[i] - std::max(problem.l[i], std::min(c[i], problem.u[i]))), terms);
    products.add(y[i], c[i], problem.l[i], problem.u[i]);
  }

  if (composite) {
    // z is a subgradient at x just where x is the proximal point of x + z.
    shifted_ = x + z;
    proximal_point_.resize(x.size());
    evaluator_.regularizer()->prox(shifted_, 1, proximal_point_);
    for (Index j = 0; j < x.size(); ++j)
      gap.add(std::abs(proximal_point_[j] - x[j]), std::abs(x[j]));
    objective += problem.regularizer->value(x);
  }
  gap.add(products.slack + std::abs(products.violated), std::abs(objective));
  return {objective, primal, dual, gap};
}

bool NonlinearVerifier::proves_infeasibility(Point& proof) {
  const NonlinearProgram& problem = evaluator_.problem();
  const Index linear = problem.A.rows();
  if (linear == 0) return false;
  const QuadraticProgram relaxation = linear_relaxation(problem);
  QuadraticVerifier verifier(relaxation);
  Point part = verifier.origin();
  part.y = proof.y.tail(linear);
  if (!verifier.proves_infeasibility(part)) return false;
  proof.y.setZero();
  proof.y.tail(linear) = part.y;
  proof.z = part.z;
  return true;
}

}  // namespace saddle::internal
