#include "optimality/quadratic_verifier.hpp"

#include <limits>
#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// The rounding error of a long sum, as a share of the magnitudes of its terms.
constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();

// A proof is exact for a matrix whose entries differ from the caller's by this share at most.
constexpr double cancellation = 1e-7;

// Dropping noise from a proof exposes more, a step further along the matrix's graph each time.
constexpr int most_sweeps = 100;

// Dependent constraints allow multipliers of any size that cancel, and would excuse any residual.
// So terms far beyond the objective's own count only for their rounding error.
double credible(double terms, double objective_terms) {
  return std::min(terms, 1e4 * (1 + objective_terms) + 1e-6 * terms);
}

double outside(double value, double lower, double upper) {
  return std::isnan(value) ? value : std::max({lower - value, value - upper, 0.0});
}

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
  const double largest_cost = max_norm(q);
  double curvature = 0;
  for (Index j = 0; j < x.size(); ++j) {
    double curvature_terms = 0;
    const double Px = hessian.dot(j, x.data(), curvature_terms);
    double terms = curvature_terms + std::abs(q[j]) + std::abs(z[j]);
    double gradient = Px + q[j] + jacobian.dot(j, y.data(), terms) + z[j];
    if (further != nullptr) {
      gradient += further->gradient[j];
      terms += further->magnitude[j];
    }
    found.dual.add(std::abs(gradient), credible(terms, largest_cost + curvature_terms));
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

// A small violation alone proves nothing: it may come from small data, and only mean that the
// solutions are large. So each violation must also be a small share of its own terms. Where it is
// not, those terms are noise on top of a proof, or there is none; dropping them shows which.
bool QuadraticVerifier::drop_noise_from_proof(Vector& y) const {
  const Csc jacobian(problem_.A);
  bool dropped = false;
  for (Index j = 0; j < jacobian.columns; ++j) {
    double terms = 0;
    const double pull = jacobian.dot(j, y.data(), terms);
    const double violation = pull + supported(-pull, problem_.lb[j], problem_.ub[j]);
    if (std::abs(violation) <= cancellation * terms) continue;
    dropped = true;
    for (int p = jacobian.start[j]; p < jacobian.start[j + 1]; ++p) {
      double& multiplier = y[jacobian.row[p]];
      if (jacobian.value[p] * multiplier * violation > 0) multiplier = 0;
    }
  }
  return dropped;
}

bool QuadraticVerifier::drop_noise_from_ray(Vector& x) {
  const Csc hessian(problem_.P);
  const Csc jacobian(problem_.A);
  multiply_with_terms(problem_.A, x, activity_, activity_terms_);
  bool dropped = false;
  const auto drop = [&](double& entry) { dropped = std::exchange(entry, 0) != 0 || dropped; };
  for (Index j = 0; j < x.size(); ++j) {
    for (int p = jacobian.start[j]; p < jacobian.start[j + 1]; ++p) {
      const int i = jacobian.row[p];
      const double violation =
          outside(activity_[i], receded(problem_.l[i]), receded(problem_.u[i]));
      const bool adds_to_it = jacobian.value[p] * x[j] * activity_[i] > 0;
      if (adds_to_it && violation > cancellation * activity_terms_[i]) drop(x[j]);
    }
    double terms = 0;
    const double curvature = hessian.dot(j, x.data(), terms);
    if (std::abs(curvature) <= cancellation * terms) continue;
    for (int p = hessian.start[j]; p < hessian.start[j + 1]; ++p) {
      if (hessian.value[p] * x[hessian.row[p]] * curvature > 0) drop(x[hessian.row[p]]);
    }
  }
  return dropped;
}

bool QuadraticVerifier::proves_infeasibility(Point& proof) {
  const double size = max_norm(proof.y);
  if (!(size > 0)) return false;
  proof.y /= size;
  for (int sweep = 0; sweep < most_sweeps && farkas_quality(proof).holds(); ++sweep) {
    if (!drop_noise_from_proof(proof.y)) return true;
  }
  return false;
}

bool QuadraticVerifier::is_improving_ray(Point& ray) {
  const double size = max_norm(ray.x);
  if (!(size > 0)) return false;
  ray.x /= size;
  for (int sweep = 0; sweep < most_sweeps && ray_quality(ray).holds(); ++sweep) {
    if (!drop_noise_from_ray(ray.x)) return true;
  }
  return false;
}

}  // namespace saddle::internal
