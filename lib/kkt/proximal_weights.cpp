#include "kkt/proximal_weights.hpp"

#include <algorithm>
#include <cmath>

namespace saddle::internal {
namespace {

// On equilibrated data most problems never need to leave the first value.
constexpr double first_weight = 1e-10;
constexpr double least_weight = 1e-20;
constexpr double greatest_weight = 1e-5;

// About the rounding error of a long sum. Beyond the greatest, ρ and δ take over.
constexpr double first_guard = 1e-14;
constexpr double greatest_guard = 5e-14;
constexpr double least_guard = 2e-16;

// The most that a weight moves in one iteration.
constexpr double weight_stride = 30;

void adapt_weight(double& weight, double bias, double noise, bool cured) {
  if (bias > 1 && bias > noise) {
    weight = std::max(weight / std::min(weight_stride, 10 * bias), least_weight);
  } else if (!cured && !(10 * bias > noise)) {
    weight = std::min(weight * weight_stride, greatest_weight);
  }
}

}  // namespace

ProximalWeights::ProximalWeights(double caution)
    : primal_(caution * first_weight), dual_(primal_) {}

void ProximalWeights::adapt(const SolveError& error, bool cured) {
  if (!cured && error.is_mostly_noise() && guard_ < greatest_guard) {
    guard_ = std::max(first_guard, 10 * guard_);
    return;
  }
  if (!cured &&
      error.guard_bias > std::max({10 * error.noise, error.primal_bias, error.dual_bias})) {
    guard_ = guard_ > least_guard ? guard_ / 10 : 0;
  }
  if (!cured && error.guard_bias > std::max(error.noise, error.primal_bias)) {
    // A free variable adds to its rows' guards in proportion to 1/ρ, so the two biases can meet.
    const double growth = std::min(weight_stride, std::sqrt(error.guard_bias / error.primal_bias));
    primal_ = std::min(primal_ * growth, greatest_weight);
  } else {
    adapt_weight(primal_, error.primal_bias, error.noise, cured);
  }
  adapt_weight(dual_, error.dual_bias, error.noise, cured);
}

}  // namespace saddle::internal
