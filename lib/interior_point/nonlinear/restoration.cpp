#include "interior_point/nonlinear/restoration.hpp"

#include "smooth/line_search.hpp"

namespace saddle::internal::barrier {
namespace {

// The barrier starts at this share of the misfit, so as to lift the iterate off its bounds. It
// falls whenever a step has less than itself to gain, and ends where the misfit can barely feel it.
constexpr double first_barrier_share = 0.1;
constexpr double barrier_decay = 0.1;
constexpr double last_barrier_share = 1e-13;

// The damping falls after a full step, and rises after one that had to be shortened.
constexpr double first_damping = 1e-2;
constexpr double damping_factor = 5;
constexpr double least_damping = 1e-12;

constexpr int most_restoration_halvings = 50;

}  // namespace

double Restoration::misfit(const Primal& point) const {
  return point.residual.cwiseAbs2().cwiseQuotient(give_).sum() / 2;
}

void Restoration::set_multipliers(Iterate& iterate) {
  iterate.y = iterate.residual.cwiseQuotient(give_);
  problem_.differentiate(iterate, 0);
}

void Restoration::start(Iterate& iterate) {
  const double size = iterate.residual.cwiseProduct(problem_.weights).lpNorm<Eigen::Infinity>();
  give_ = size * problem_.weights.cwiseAbs2().cwiseInverse();
  no_residual_.setZero(problem_.m);
  mu_ = first_barrier_share * misfit(iterate) / static_cast<double>(iterate.z.size() + 1);
  damping_ = first_damping;
  length_ = 0;
  iterate.z = (mu_ * iterate.distance.cwiseInverse()).cwiseMin(1);
  set_multipliers(iterate);
}

double Restoration::backtrack(const Iterate& iterate, double slope) {
  const double before = misfit(iterate);
  double length = direction_.primal_length;
  for (int count = 0; count < most_restoration_halvings && slope < 0; ++count, length /= 2) {
    if (!problem_.move(iterate, length, direction_.v, trial_)) continue;
    const double change = misfit(trial_) - before + mu_ * (trial_.barrier - iterate.barrier);
    if (change <= sufficient_decrease * length * slope &&
        problem_.evaluator.is_differentiable(trial_.v.head(problem_.n))) {
      return length;
    }
  }
  return 0;
}

bool Restoration::step(Iterate& iterate) {
  if (!solver_.factor_elastic(iterate, give_, damping_) ||
      !solver_.solve(iterate, mu_, no_residual_, direction_)) {
    return false;
  }
  const double slope =
      iterate.gradient.dot(direction_.v) + mu_ * problem_.barrier_slope(iterate, direction_.v);
  length_ = backtrack(iterate, slope);
  if (length_ > 0) {
    std::swap(static_cast<Primal&>(iterate), trial_);
    problem_.move_bound_multipliers(direction_, mu_, iterate);
    set_multipliers(iterate);
    const bool full = length_ == direction_.primal_length;
    damping_ =
        std::max(least_damping, full ? damping_ / damping_factor : damping_ * damping_factor);
  }
  if (length_ == 0 || -slope <= mu_ * static_cast<double>(iterate.z.size() + 1)) {
    if (mu_ <= last_barrier_share * misfit(iterate)) return false;
    mu_ *= barrier_decay;
  }
  return misfit(iterate) > 0;
}

}  // namespace saddle::internal::barrier
