#include "optimality/models/margin_verifier.hpp"

#include <array>

#include "linalg/csc.hpp"

namespace saddle::internal::svm {
namespace {

// A convex combination is uncertain by about this much of its largest term.
constexpr double combination_rounding = 1e-14;

}  // namespace

Vector Classes::combine(const Vector& alpha) const {
  Vector coefficients = alpha.cwiseProduct(signs);
  if (kernel) return coefficients;
  return X.transpose() * coefficients;
}

double Classes::squared_length(const Vector& weights) const {
  return kernel ? weights.dot(X * weights) : weights.squaredNorm();
}

Point MarginVerifier::origin() const {
  return {.x = Vector::Zero(classes_.X.cols() + 1), .y = Vector::Zero(classes_.X.rows())};
}

bool MarginVerifier::make_convex(Vector& alpha) const {
  std::array<double, 2> mass{};
  alpha = alpha.cwiseMax(0.0);
  for (Index i = 0; i < alpha.size(); ++i) mass[classes_.signs[i] > 0 ? 1 : 0] += alpha[i];
  if (!(mass[0] > 0 && mass[1] > 0 && std::isfinite(mass[0] + mass[1]))) return false;
  for (Index i = 0; i < alpha.size(); ++i) alpha[i] /= mass[classes_.signs[i] > 0 ? 1 : 0];
  return true;
}

Assessment MarginVerifier::assess(Point& point, Tolerance tolerance) {
  const Index n = classes_.X.cols();
  const Vector scores = classes_.X * point.x.head(n);
  const auto positive = classes_.signs.array() > 0;
  const double nearest_positive = positive.select(scores.array(), infinity).minCoeff();
  const double nearest_negative = positive.select(-infinity, scores.array()).maxCoeff();
  const double half_width = (nearest_positive - nearest_negative) / 2;

  Violation primal(tolerance);
  if (half_width > 0) {
    point.x[n] = -(nearest_positive + nearest_negative) / 2;
    point.x /= half_width;
  } else {
    primal.add(infinity, {});
  }
  const double objective = classes_.squared_length(point.x.head(n)) / 2;

  // Hull points at the distance d allow no margin above d/2, and so no objective below 2/d².
  const double bound =
      make_convex(point.y) ? 2 / classes_.squared_length(classes_.combine(point.y)) : 0;
  if (std::isfinite(bound)) point.y *= bound;
  // A wide margin is a tiny objective, which is therefore its own unit.
  const ObjectiveSize size{objective, objective, std::min(objective, 1.0)};
  return {primal, Violation(tolerance), ObjectiveError(objective - bound), size, tolerance};
}

bool MarginVerifier::proves_infeasibility(Point& proof) {
  if (!make_convex(proof.y)) return false;
  const Vector difference = classes_.combine(proof.y);
  if (classes_.kernel) {
    const double terms = proof.y.dot(classes_.X.cwiseAbs() * proof.y);
    return std::abs(classes_.squared_length(difference)) <= combination_rounding * terms;
  }
  const Csc X(classes_.X);
  for (Index j = 0; j < X.columns; ++j) {
    double low = X.count(j) < proof.y.size() ? 0 : infinity;
    double high = -low;
    for (int p = X.start[j]; p < X.start[j + 1]; ++p) {
      low = std::min(low, X.value[p]);
      high = std::max(high, X.value[p]);
    }
    const double allowed =
        certificate_tolerance * (high - low) + combination_rounding * std::max(high, -low);
    if (!(std::abs(difference[j]) <= allowed)) return false;
  }
  return true;
}

}  // namespace saddle::internal::svm
