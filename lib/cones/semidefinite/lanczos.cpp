#include "cones/semidefinite/lanczos.hpp"

#include <random>
#include <utility>

namespace saddle::internal {
namespace {

constexpr Index most_lanczos_steps = 48;

// An estimate that moves less than this between checkpoints has settled.
constexpr double settled_change = 4e-3;

// Bisection resolves a tenth of that.
constexpr double ritz_accuracy = 4e-4;

// A smaller part of a product outside the basis is rounding error.
constexpr double invariant_subspace = 1e-10;

}  // namespace

Lanczos::Lanczos(Index order)
    : basis_(order, std::min(order, most_lanczos_steps) + 1),
      diagonal_(basis_.cols() - 1),
      off_diagonal_(diagonal_.size()) {
  std::minstd_rand engine;  // any fixed start will do that shares no structure with the problem
  for (double& entry : basis_.col(0)) entry = static_cast<double>(engine() % 2001) - 999.5;
  basis_.col(0).normalize();
}

// Orthonormalizes the product in column k + 1. False if there is no further step to take.
bool Lanczos::extend(Index k) {
  auto next = basis_.col(k + 1);
  const double length = next.norm();
  diagonal_[k] = next.dot(basis_.col(k));
  // Lost orthogonality only repeats an extreme value, unless the basis is to span the whole space.
  const Index oldest = basis_.rows() > most_lanczos_steps ? std::max<Index>(k - 1, 0) : 0;
  for (Index j = k; j >= oldest; --j) next -= next.dot(basis_.col(j)) * basis_.col(j);
  off_diagonal_[k] = next.norm();
  next *= 1 / off_diagonal_[k];
  return k + 1 < diagonal_.size() && off_diagonal_[k] > invariant_subspace * length;
}

bool Lanczos::settle(Index steps, bool both, Range& range) const {
  const auto update = [](double& estimate, double value) {
    const double change = std::abs(std::exchange(estimate, value) - value);
    return change <= settled_change * std::max(1.0, std::abs(value));
  };
  const bool least = update(range.least, least_eigenvalue(steps, 1));
  return (!both || update(range.greatest, -least_eigenvalue(steps, -1))) && least;
}

// Of sign·T, for the tridiagonal T so far: the least shift at which LDLᵀ meets a negative pivot.
double Lanczos::least_eigenvalue(Index steps, double sign) const {
  double high = (sign * diagonal_.head(steps)).minCoeff();
  double low = high - 2 * off_diagonal_.head(steps).maxCoeff();
  while (high - low > ritz_accuracy * std::max(1.0, std::abs(low))) {
    const double shift = (low + high) / 2;
    double pivot = sign * diagonal_[0] - shift;
    for (Index k = 1; k < steps && pivot > 0; ++k) {
      pivot = sign * diagonal_[k] - shift - off_diagonal_[k - 1] * off_diagonal_[k - 1] / pivot;
    }
    (pivot > 0 ? low : high) = shift;
  }
  return low;
}

}  // namespace saddle::internal
