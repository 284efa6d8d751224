#include "optimality/cone_verifier.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "linalg/csc.hpp"

namespace saddle::internal {
namespace {

// A small violation alone proves nothing: it may come from small data, and only mean that the
// solutions are large. So a proof of size 1 must also be exact once each row or column of the data
// has changed by at most this share of its size.
constexpr double backward_error = 1e-7;

double column_size(const Csc& matrix, int j) {
  return Eigen::Map<const Vector>(matrix.value + matrix.start[j], matrix.count(j)).lpNorm<1>();
}

bool is_polyhedral(const Cone& cone) {
  return cone.kind == ConeKind::zero || cone.kind == ConeKind::nonnegative;
}

}  // namespace

ConeVerifier::ConeVerifier(const CheckedConeProgram& problem, const Context& context)
    : problem_(problem),
      context_(context),
      quadratic_(problem.qp),
      shortfall_(problem.cones),
      further_{.gradient = Vector(problem.G.cols()), .magnitude = Vector(problem.G.cols())},
      slack_(problem.h.size()),
      slack_terms_(problem.h.size()),
      activity_(problem.qp.l.size()),
      row_sizes_(problem.qp.l.size()) {}

Point ConeVerifier::origin() const {
  Point point = quadratic_.origin();
  point.w.setZero(problem_.h.size());
  point.v.setZero(std::ssize(problem_.quadratic_constraints));
  return point;
}

Assessment ConeVerifier::assess(Point& point, Tolerance tolerance) {
  point.x = point.x.cwiseMax(problem_.qp.lb).cwiseMin(problem_.qp.ub);
  tidy_multipliers(point);
  Violation quadratic_rows(tolerance);
  gather_terms(point, &quadratic_rows);
  auto [objective, primal, dual, gap] = quadratic_.conditions(point, tolerance, &further_);
  primal.relative = std::max(primal.relative, quadratic_rows.relative);
  primal.excess = std::max(primal.excess, quadratic_rows.excess);

  multiply_with_terms(problem_.G, point.x, slack_, slack_terms_);
  slack_ += problem_.h;
  slack_terms_ += problem_.h.cwiseAbs();
  add_violations(slack_, slack_terms_, false, tolerance, primal);
  slack_terms_ = point.w.cwiseAbs();
  add_violations(point.w, slack_terms_, true, tolerance, dual);
  return {objective, primal, dual, gap};
}

bool ConeVerifier::proves_infeasibility(Point& proof) {
  if (problem_.quadratic_constraints.empty()) proof.x.setZero();
  tidy_multipliers(proof);
  const double size = std::max({max_norm(proof.y), max_norm(proof.w), max_norm(proof.v)});
  if (!(size > 0)) return false;
  for (Vector* part : {&proof.y, &proof.w, &proof.v}) *part /= size;
  gather_terms(proof, nullptr);
  ProofQuality quality = quadratic_.farkas_quality(proof, &further_);
  if (!quality.holds()) return false;

  const Csc A(problem_.qp.A), G(problem_.G);
  for (int j = 0; j < A.columns; ++j) {
    const double violation = A.dot(j, proof.y.data()) + further_.gradient[j] + proof.z[j];
    double data = column_size(A, j) + column_size(G, j) + further_.magnitude[j];
    for (const QuadraticConstraint& constraint : problem_.quadratic_constraints) {
      data += column_size(Csc(constraint.P), j) + std::abs(constraint.q[j]);
    }
    if (std::abs(violation) > backward_error * data) return false;
  }
  slack_terms_.setOnes();
  return recedes(proof.w, true, quality);
}

bool ConeVerifier::is_improving_ray(Point& ray) {
  const double size = max_norm(ray.x);
  if (!(size > 0)) return false;
  ray.x /= size;
  const ProofQuality quality = quadratic_.ray_quality(ray);
  if (!quality.holds()) return false;

  const auto negligible = [&](double violation, double data) {
    return violation <= std::min(backward_error * data, proof_tolerance * quality.margin);
  };
  const auto is_flat = [&](const SparseMatrix& matrix) {
    const Csc P(matrix);
    for (int j = 0; j < P.columns; ++j) {
      if (!negligible(std::abs(P.dot(j, ray.x.data())), column_size(P, j))) return false;
    }
    return true;
  };
  if (!is_flat(problem_.qp.P)) return false;
  for (const auto& [P, q, u, name] : problem_.quadratic_constraints) {
    if (u < infinity && !(is_flat(P) && negligible(q.dot(ray.x), max_norm(q)))) return false;
  }

  further_.gradient.setOnes();
  multiply_with_terms(problem_.qp.A, further_.gradient, activity_, row_sizes_);
  multiply(problem_.qp.A, ray.x, activity_);
  for (Index i = 0; i < activity_.size(); ++i) {
    const double blocked = supported(activity_[i], problem_.qp.l[i], problem_.qp.u[i]);
    if (!negligible(std::abs(blocked), row_sizes_[i])) return false;
  }
  multiply_with_terms(problem_.G, further_.gradient, slack_, slack_terms_);
  multiply(problem_.G, ray.x, slack_);
  return recedes(slack_, false, quality);
}

void ConeVerifier::tidy_multipliers(Point& point) const {
  Index row = 0;
  for (const Cone& cone : problem_.cones) {
    auto w = point.w.segment(std::exchange(row, row + cone.size), cone.size);
    if (cone.kind == ConeKind::nonnegative) w = w.cwiseMax(0);
  }
  for (Index k = 0; k < point.v.size(); ++k) {
    point.v[k] = supported(point.v[k], -infinity, problem_.quadratic_constraints[k].u);
  }
}

// A quadratic constraint enters as its tangent at x, the row (Px + q)ᵀξ ≤ u + ½xᵀPx.
void ConeVerifier::gather_terms(const Point& point, Violation* primal) {
  const Csc G(problem_.G);
  further_.magnitude.setZero();
  for (int j = 0; j < G.columns; ++j) {
    further_.gradient[j] = -G.dot(j, point.w.data(), further_.magnitude[j]);
  }
  further_.support = problem_.h.dot(point.w);
  further_.support_magnitude = problem_.h.cwiseAbs().dot(point.w.cwiseAbs());

  for (Index k = 0; k < point.v.size(); ++k) {
    const QuadraticConstraint& constraint = problem_.quadratic_constraints[k];
    if (std::isinf(constraint.u)) continue;
    const Csc P(constraint.P);
    const double v = point.v[k];
    double curvature = 0, value_terms = 0;
    for (int j = 0; j < P.columns; ++j) {
      double terms = 0;
      const double product = P.dot(j, point.x.data(), terms), linear = std::abs(constraint.q[j]);
      further_.gradient[j] += v * (product + constraint.q[j]);
      further_.magnitude[j] += v * (terms + linear);
      curvature += point.x[j] * product / 2;
      value_terms += std::abs(point.x[j]) * (terms / 2 + linear);
    }
    further_.support += v * (constraint.u + curvature);
    further_.support_magnitude += v * (std::abs(constraint.u) + std::abs(curvature));
    if (primal != nullptr) {
      primal->add(curvature + constraint.q.dot(point.x) - constraint.u, value_terms);
    }
  }
}

// Each row of a polyhedral cone stands alone; any other cone is as large as its largest terms.
void ConeVerifier::add_violations(const Vector& values, const Vector& terms, bool dual,
                                  Tolerance tolerance, Violation& violation) {
  const int threads = context_.threads();
  Index row = 0;
  for (const Cone& cone : problem_.cones) {
    const Index width = is_polyhedral(cone) ? 1 : cone.size;
    for (const Index end = row + cone.size; row < end; row += width) {
      const double size = terms.segment(row, width).maxCoeff();
      const double negligible =
          std::min(violation.relative * (1 + size), violation.excess * tolerance.allowed(size));
      violation.add(shortfall_.measure(cone, dual, values.segment(row, width), negligible, threads),
                    size);
    }
  }
}

// Whether a part of a proof lies in the cones, whose data has the sizes in `slack_terms_`.
bool ConeVerifier::recedes(const Vector& values, bool dual, const ProofQuality& quality) {
  const Tolerance beside_margin{.absolute = proof_tolerance * quality.margin};
  const Tolerance beside_data{.relative = backward_error};
  return std::ranges::all_of(std::array{beside_margin, beside_data}, [&](Tolerance tolerance) {
    Violation violation(tolerance);
    add_violations(values, slack_terms_, dual, tolerance, violation);
    return violation.excess <= 1;
  });
}

}  // namespace saddle::internal
