// The ConvexVerifier's checks of Farkas certificates and of rays.
//
// An iterate that runs off along a certificate carries noise in the entries that should be zero. An
// equation made of nothing but noise does not cancel, and neither does one that shows that there is
// no certificate. Dropping the entries that spoil it, and measuring again, tells the two apart.
#include "core/bounds.hpp"
#include "linalg/csc.hpp"
#include "optimality/convex/verifier.hpp"

namespace saddle::internal {
namespace {

// Dropping noise exposes more, a step further along the matrix's graph each time.
constexpr int most_noise_sweeps = 100;

// A ray's entries that spoil a cone are noise if they are below this share of its largest.
constexpr double cone_noise = 1e-4;

// Zeroes the entries of v whose terms in a column have the sign of `violation`.
bool drop_terms(const Csc& matrix, Index column, double violation, Vector& v) {
  bool dropped = false;
  for (int p = matrix.start[column]; p < matrix.start[column + 1]; ++p) {
    if (!(matrix.value[p] * violation * v[matrix.row[p]] > 0)) continue;
    v[matrix.row[p]] = 0;
    dropped = true;
  }
  return dropped;
}

void join_margins(const Partition& partition, CertificateQuality& quality) {
  partition.team().sum({&quality.margin, 1}, {&quality.margin_terms, 1});
}

void join_equations(const Partition& partition, CertificateQuality& quality) {
  quality.violation = partition.max(quality.violation);
  quality.backward_error = partition.max(quality.backward_error);
}

}  // namespace

// A remote bound multiplies the rounding of its column into the margin. A certificate that does
// without such bounds holds all the more with them.
bool ConvexVerifier::proves_infeasibility(Point& certificate) {
  if (problem_.quadratic_constraints.empty()) certificate.x.setZero();
  const double size = partition_.max(
      std::max({max_norm(certificate.y), max_norm(certificate.w), max_norm(certificate.v)}));
  if (!(size > 0)) return false;
  for (Vector* part : {&certificate.y, &certificate.w, &certificate.v}) *part /= size;
  if (refine_certificate(certificate, infinity)) return true;

  const double remote = yardsticks_.remote;
  if (remote == infinity) return false;
  for (Index i = 0; i < certificate.y.size(); ++i) {
    const double bound = certificate.y[i] > 0 ? problem_.qp.u[i] : -problem_.qp.l[i];
    if (bound >= remote * yardsticks_.row_norms[i] && bound > 0) certificate.y[i] = 0;
  }
  return refine_certificate(certificate, remote);
}

bool ConvexVerifier::refine_certificate(Point& certificate, double remote) {
  for (int sweep = 0; sweep < most_noise_sweeps; ++sweep) {
    const CertificateQuality quality = measure_certificate(certificate, remote);
    if (quality.holds()) {
      return remote == infinity || quality.backward_error <= Yardstick::near_rounding;
    }
    if (!quality.is_promising() || !drop_noise_from_certificate(certificate)) break;
  }
  return false;
}

// Multipliers prove infeasibility if some z cancels their pull, and the bounds leave a margin.
// Leaves in `gradient_` the violations of the equations that do not cancel.
CertificateQuality ConvexVerifier::measure_certificate(Point& certificate, double remote) {
  const ConicForm& qp = problem_.qp;
  auto& [x, y, z, w, v] = certificate;
  tidy_multipliers(certificate, 0);
  gather_pull(certificate);

  CertificateQuality quality;
  for (Index i = partition_.first_own_row(); i < y.size(); ++i) {
    quality.add_to_margin(-support(y[i], qp.l[i], qp.u[i]));
  }
  for (Index i = 0; i < w.size(); ++i) quality.add_to_margin(-problem_.h[i] * w[i]);
  for (Index k = 0; k < v.size(); ++k) {  // the tangent at x is (Px + q)ᵀξ ≤ u + ½xᵀPx
    if (v[k] == 0) continue;
    double curved = 0;
    for_each_slope(problem_.quadratic_constraints[k], x, [&](Index j, double curvature, auto...) {
      curved += certificate.x[j] * curvature;
    });
    quality.add_to_margin(-v[k] * problem_.quadratic_constraints[k].u);
    quality.add_to_margin(-v[k] * curved / 2);
  }
  for (Index j = 0; j < z.size(); ++j) {
    const double pull = pull_.values[j];
    z[j] = (pull < 0 ? qp.ub[j] : -qp.lb[j]) < remote ? -pull : 0;
    if (j >= partition_.first_own_variable()) {
      quality.add_to_margin(-support(z[j], qp.lb[j], qp.ub[j]));
    }
    gradient_[j] = quality.add_equation(std::abs(pull + z[j]), pull_.terms[j]) ? 0 : pull;
  }
  join_margins(partition_, quality);
  join_equations(partition_, quality);
  return quality;
}

bool ConvexVerifier::drop_noise_from_certificate(Point& certificate) const {
  const Csc A(problem_.qp.A), G(problem_.G);
  bool dropped = false;
  for (Index j = 0; j < gradient_.size(); ++j) {
    if (gradient_[j] == 0) continue;
    dropped |= drop_terms(A, j, gradient_[j], certificate.y);
    dropped |= drop_terms(G, j, -gradient_[j], certificate.w);
  }
  for (Index k = 0; k < certificate.v.size(); ++k) {
    for_each_slope(problem_.quadratic_constraints[k], certificate.x,
                   [&](Index j, double curvature, double /*terms*/, double q) {
                     if (!((curvature + q) * gradient_[j] > 0)) return;
                     dropped |= std::exchange(certificate.v[k], 0) != 0;
                   });
  }
  partition_.spread_zeros(partition_.of_rows(certificate.y));
  return partition_.any(dropped);
}

bool ConvexVerifier::is_improving_ray(Point& ray) {
  partition_.take_leaders(partition_.of_variables(ray.x));
  const double size = partition_.max(max_norm(ray.x));
  if (!(size > 0)) return false;
  for (Index j = 0; j < ray.x.size(); ++j) {
    ray.x[j] =
        std::clamp(ray.x[j] / size, receded(yardsticks_.lower[j]), receded(yardsticks_.upper[j]));
  }
  for (int sweep = 0; sweep < most_noise_sweeps; ++sweep) {
    const CertificateQuality quality = measure_ray(ray.x);
    if (quality.holds()) return true;
    if (!quality.is_promising() || !drop_noise_from_ray(ray.x)) break;
  }
  return false;
}

// Leaves in `activity_` and `slack_` the violations of the rows that do not cancel, and in
// `gradient_` the ray without the entries that spoil its flatness.
CertificateQuality ConvexVerifier::measure_ray(const Vector& ray) {
  const ConicForm& qp = problem_.qp;
  CertificateQuality quality;
  for (Index j = partition_.first_own_variable(); j < ray.size(); ++j) {
    quality.add_to_margin(-qp.q[j] * ray[j]);
  }
  join_margins(partition_, quality);
  if (!quality.is_promising()) return quality;

  gradient_ = ray;
  measure_flatness(qp.P, ray, gradient_, quality);
  for (const QuadraticConstraint& constraint : problem_.quadratic_constraints) {
    const auto& [P, q, u, name] = constraint;
    const std::vector<Index>& variables = constraint.variables;
    if (std::isinf(u)) continue;
    const Vector own = ray(variables);
    Vector kept = gradient_(variables);
    measure_flatness(P, own, kept, quality);
    const bool cancels =
        quality.add_equation(std::max(q.dot(own), 0.0), q.cwiseProduct(own).lpNorm<1>());
    for (Index k = 0; k < q.size(); ++k) {
      gradient_[variables[k]] = !cancels && q[k] * own[k] > 0 ? 0 : kept[k];
    }
  }

  gather_activity(ray);
  for (Index i = 0; i < qp.l.size(); ++i) {
    double& rate = activity_.values[i];
    if (quality.add_equation(std::abs(supported(rate, qp.l[i], qp.u[i])), activity_.terms[i]))
      rate = 0;
  }
  multiply_with_terms(problem_.G, ray, slack_.values, slack_.terms);
  for_each_cone(problem_.cones, 0,
                [&](const Cone& cone, Index first) { measure_recession(cone, first, quality); });
  join_equations(partition_, quality);
  return quality;
}

void ConvexVerifier::measure_flatness(const SparseMatrix& P, const Vector& ray, Vector& kept,
                                      CertificateQuality& quality) {
  const Csc columns(P);
  for (Index j = 0; j < ray.size(); ++j) {
    double terms = 0;
    const double curvature = columns.dot(j, ray.data(), terms);
    if (!quality.add_equation(std::abs(curvature), terms)) drop_terms(columns, j, curvature, kept);
  }
}

void ConvexVerifier::measure_recession(const Cone& cone, Index first, CertificateQuality& quality) {
  auto rates = slack_.values.segment(first, cone.size);
  const auto terms = slack_.terms.segment(first, cone.size);
  auto moved = moved_.head(cone.size);
  moved = rates;
  if (is_polyhedral(cone)) {
    moved = rates.cwiseMax(0) * (cone.kind == ConeKind::zero ? 0 : 1);
  } else if (entry_->enter(cone, false, moved, terms, context_.threads()) == infinity) {
    moved = rates;
    clear_beside_zero_heads(cone, false, moved);
    if (entry_->enter(cone, false, moved, terms, context_.threads()) == infinity) moved.setZero();
  }
  bool cancels = true;
  for (Index i = 0; i < cone.size; ++i) {
    const bool own = quality.add_equation(std::abs(moved[i] - rates[i]), terms[i]);
    if (own && is_polyhedral(cone)) rates[i] = 0;
    cancels = cancels && own;
  }
  if (cancels) rates.setZero();
}

bool ConvexVerifier::drop_noise_from_ray(Vector& ray) const {
  const Csc A(problem_.qp.A), G(problem_.G);
  bool dropped = false;
  for (Index j = 0; j < ray.size(); ++j) {
    bool spoils = gradient_[j] == 0;
    for (int p = A.start[j]; p < A.start[j + 1]; ++p) {
      spoils = spoils || A.value[p] * ray[j] * activity_.values[A.row[p]] > 0;
    }
    for (int p = G.start[j]; p < G.start[j + 1] && std::abs(ray[j]) < cone_noise; ++p) {
      spoils = spoils || slack_.values[G.row[p]] != 0;
    }
    if (spoils) dropped |= std::exchange(ray[j], 0) != 0;
  }
  partition_.spread_zeros(partition_.of_variables(ray));
  return partition_.any(dropped);
}

}  // namespace saddle::internal
