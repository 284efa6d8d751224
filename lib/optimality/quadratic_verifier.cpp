#include "optimality/quadratic_verifier.hpp"

#include <limits>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// The rounding error of a long sum, as a share of the magnitudes of its terms.
constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();

double outside(double value, double lower, double upper) {
  return std::isnan(value) ? value : std::max({lower - value, value - upper, 0.0});
}

// A ray sees a finite bound as a bound at zero.
double receded(double bound) { return std::isinf(bound) ? bound : 0; }

void keep_worst(double& worst, double value) {
  if (!(value <= worst)) worst = std::isnan(value) ? infinity : value;
}

}  // namespace

bool ProofQuality::holds() const {
  return std::isfinite(margin) && margin > rounding * margin_terms &&
         violation <= proof_tolerance * margin;
}

QuadraticVerifier::QuadraticVerifier(const QuadraticProgram& problem)
    : problem_(problem), activity_(problem.l.size()), activity_terms_(problem.l.size()) {}

Point QuadraticVerifier::origin() const {
  const Index n = problem_.q.size();
  return {.x = Vector::Zero(n), .y = Vector::Zero(problem_.l.size()), .z = Vector::Zero(n)};
}

Conditions QuadraticVerifier::conditions(Point& point, Tolerance tolerance,
                                         const FurtherTerms* further) {
  const auto& [P, q, r, A, l, u, lb, ub, sense, storage, names] = problem_;
  auto& [x, y, z, w, v] = point;
  Conditions found{0, Violation(tolerance), Violation(tolerance), Violation(tolerance)};
  double bound_terms = further != nullptr ? further->support : 0;

  for (Index j = 0; j < x.size(); ++j) {
    x[j] = std::clamp(x[j], lb[j], std::max(lb[j], ub[j]));
    found.primal.add(outside(x[j], lb[j], ub[j]), std::abs(x[j]));
    z[j] = supported(z[j], lb[j], ub[j]);
    bound_terms += support(z[j], lb[j], ub[j]);
  }
  multiply_with_terms(A, x, activity_, activity_terms_);
  for (Index i = 0; i < y.size(); ++i) {
    found.primal.add(outside(activity_[i], l[i], u[i]), activity_terms_[i]);
    y[i] = supported(y[i], l[i], u[i]);
    bound_terms += support(y[i], l[i], u[i]);
  }

  const Csc hessian(P);
  const Csc jacobian(A);
  double curvature = 0;
  for (Index j = 0; j < x.size(); ++j) {
    double terms = std::abs(q[j]) + std::abs(z[j]);
    const double Px = hessian.dot(j, x.data(), terms);
    double gradient = Px + q[j] + jacobian.dot(j, y.data(), terms) + z[j];
    if (further != nullptr) {
      gradient += further->gradient[j];
      terms += further->magnitude[j];
    }
    found.dual.add(std::abs(gradient), terms);
    curvature += x[j] * Px;
  }

  found.objective = curvature / 2 + q.dot(x) + r;
  const double dual_objective = -curvature / 2 - bound_terms + r;
  found.gap.add(std::abs(found.objective - dual_objective),
                std::max(std::abs(found.objective), std::abs(dual_objective)));
  return found;
}

// y proves infeasibility if Aᵀy + z = 0 for some z, and the bounds make yᵀAx + zᵀx negative.
ProofQuality QuadraticVerifier::farkas_quality(Point& proof, const FurtherTerms* further) {
  const auto& [P, q, r, A, l, u, lb, ub, sense, storage, names] = problem_;
  ProofQuality quality;
  const auto charge = [&](double amount) {
    quality.margin -= amount;
    quality.margin_terms += std::abs(amount);
  };
  if (further != nullptr) {
    quality.margin = -further->support;
    quality.margin_terms = further->support_magnitude;
  }
  for (Index i = 0; i < l.size(); ++i) {
    proof.y[i] = supported(proof.y[i], l[i], u[i]);
    charge(support(proof.y[i], l[i], u[i]));
  }
  const Csc jacobian(A);
  for (Index j = 0; j < q.size(); ++j) {
    double terms = further != nullptr ? further->magnitude[j] : 0;
    const double pull =
        jacobian.dot(j, proof.y.data(), terms) + (further != nullptr ? further->gradient[j] : 0);
    proof.z[j] = supported(-pull, lb[j], ub[j]);
    charge(support(proof.z[j], lb[j], ub[j]));
    keep_worst(quality.violation, std::abs(pull + proof.z[j]));
  }
  return quality;
}

ProofQuality QuadraticVerifier::ray_quality(Point& ray) {
  const auto& [P, q, r, A, l, u, lb, ub, sense, storage, names] = problem_;
  Vector& x = ray.x;
  for (Index j = 0; j < x.size(); ++j) x[j] = std::clamp(x[j], receded(lb[j]), receded(ub[j]));
  ProofQuality quality{.margin = -q.dot(x), .margin_terms = q.cwiseAbs().dot(x.cwiseAbs())};

  const Csc hessian(P);
  for (Index j = 0; j < x.size(); ++j) {
    keep_worst(quality.violation, std::abs(hessian.dot(j, x.data())));
  }
  multiply(A, x, activity_);
  for (Index i = 0; i < l.size(); ++i) {
    keep_worst(quality.violation, outside(activity_[i], receded(l[i]), receded(u[i])));
  }
  return quality;
}

Assessment QuadraticVerifier::assess(Point& point, Tolerance tolerance) {
  const Conditions found = conditions(point, tolerance);
  return {found.objective, found.primal, found.dual, found.gap};
}

bool QuadraticVerifier::proves_infeasibility(Point& proof) {
  const double size = max_norm(proof.y);
  if (!(size > 0)) return false;
  proof.y /= size;
  return farkas_quality(proof).holds();
}

bool QuadraticVerifier::is_improving_ray(Point& ray) {
  const double size = max_norm(ray.x);
  if (!(size > 0)) return false;
  ray.x /= size;
  return ray_quality(ray).holds();
}

}  // namespace saddle::internal
