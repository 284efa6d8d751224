#include "interior_point/quadratic/bounds_system.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/parallel.hpp"
#include "linalg/csc.hpp"

namespace saddle::internal::quadratic {
namespace {

// On the diagonal it pins a fixed variable, or a free row's multiplier, without a special pattern.
constexpr double immovable = 1e40;

// A pivot lost to cancellation belongs to a dependent row, whose multiplier had best stay put.
constexpr double replacement_pivot = 1e-6;

constexpr int most_krylov_steps = 8;
constexpr int slow_krylov_steps = 2;  // in a row, that do not halve the squared residual

// A step's error may be this share of the residual that it removes (Dembo, Eisenstat and Steihaug,
// 1982), or of what the tolerances allow.
constexpr double forcing_share = 0.1;

// A direction that is this many times less accurate than asked is computed again.
constexpr double unusable_error = 100;
constexpr int most_attempts = 3;

// A regularization that multiplies the error by this is taken back.
constexpr double harmful_remedy = 10;

// The reciprocals of the step lengths of four directions.
struct BlockingRates {
  friend BlockingRates operator+(const BlockingRates& a, const BlockingRates& b) {
    return {a.primal.max(b.primal), a.dual.max(b.dual)};
  }

  Eigen::Array4d primal = Eigen::Array4d::Ones();
  Eigen::Array4d dual = Eigen::Array4d::Ones();
};

}  // namespace

Direction::Direction(const QuadraticProgram& problem, const Bounds& bounds)
    : Iterate(problem, bounds), change(bounds.count()), right(xy.size()) {}

BoundsSystem::BoundsSystem(const QuadraticProgram& problem, const Bounds& bounds, KktSystem& kkt,
                           const Context& context)
    : problem_(problem),
      bounds_(bounds),
      partition_(bounds.partition),
      context_(context),
      kkt_(kkt),
      refiner_([&] { return Vector(kkt_.size()); }, kkt_.size(), most_krylov_steps, partition_),
      diagonal_(kkt_.added_diagonal()),
      weights_(kkt_.size()),
      work_(kkt_.size()),
      refined_(kkt_.size()),
      guard_(problem.l.size()) {}

template <class Weight>
void BoundsSystem::set_diagonal(double free_weight, const Weight& weight) {
  bounds_.for_each_block(context_.threads(), [&](const Bounds::Block& block) {
    auto part = diagonal_.segment(block.begin, block.end - block.begin).array();
    part = block.of_rows ? 1 / immovable : free_weight;
    for (Index k = block.first_bound; k < block.end_bound; ++k) {
      weight(k, diagonal_[bounds_.index[k]]);
    }
    if (block.of_rows) part = -1 / part;
  });
  for (const int j : bounds_.fixed_variables) diagonal_[j] = immovable;
  for (const int i : bounds_.equality_rows) diagonal_[problem_.q.size() + i] = 0;
  partition_.clear_copies(diagonal_);
}

void BoundsSystem::factor_unweighted(double remote) {
  constexpr double free_weight = 1e-4;  // free variables take up what they can
  constexpr double shift = 1e-8;        // a start needs no accuracy
  set_diagonal(free_weight, [&](Index k, double& W) {
    if (-bounds_.side[k] * bounds_.value[k] < remote) W = 1;
  });
  factor_diagonal(shift, shift);
}

void BoundsSystem::factor(const Iterate& iterate, const Evaluation& at) {
  iterate_ = &iterate;
  at_ = &at;
  set_diagonal(0, [&](Index k, double& W) { W += iterate.z[k] / iterate.s[k]; });
  const auto size = [&](const Evaluation::Size& part) {
    return 1 + std::sqrt(part.squares / (bounds_.variables_in_team + 1));
  };
  proximal_.follow(size(at.primal_size) / size(at.dual_size));
  factor_diagonal(proximal_.primal(), proximal_.dual());
  set_accuracy();
}

void BoundsSystem::factor_diagonal(double primal_shift, double dual_shift) {
  // In exact arithmetic no pivot is smaller than its shift.
  const PivotRule rule{.threshold = std::min(primal_shift, dual_shift) / 2,
                       .replacement = replacement_pivot};
  set_guard(primal_shift);
  const bool guarded = proximal_.guard() > 0;
  auto of_rows = diagonal_.tail(guard_.size()), saved = work_.head(guard_.size());
  const int threads = context_.threads();
  if (guarded) {
    pass::assign(threads, saved, of_rows);
    pass::assign(threads, of_rows, saved - guard_);
  }
  kkt_.factor({primal_shift, dual_shift, rule});
  if (guarded) pass::assign(threads, of_rows, saved);
}

void BoundsSystem::set_guard(double primal_shift) {
  const int threads = context_.threads();
  if (proximal_.guard() == 0) return pass::clear(threads, guard_);
  const Index n = problem_.q.size();
  auto weight = work_.head(n).array();
  pass::assign(
      threads, weight,
      proximal_.guard() / ((kkt_.own_diagonal() + diagonal_).head(n).array() + primal_shift));
  // Shared variables are eliminated last, so they add nothing to the pivots of rows.
  weight.head(partition_.shared_variables()) = 0;
  const Csc kkt(kkt_.upper());
  parallel_tiles(threads, guard_.size(), column_grain(kkt_.upper()), [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      double sum = 0;
      for (int p = kkt.start[n + i]; p < kkt.start[n + i + 1] - 1; ++p) {
        sum += weight[kkt.row[p]] * kkt.value[p] * kkt.value[p];
      }
      guard_[i] = sum;
    }
  });
  partition_.add_up(partition_.of_rows(guard_));
}

// A residual enters the gap times its multiplier, so large multipliers call for more accuracy.
void BoundsSystem::set_accuracy() {
  constexpr double finest = 1e-8;  // of the tolerance; rounding error rules below it
  const double gap = std::max(at_->allowed_gap, at_->complementarity);
  const auto goal = [&](const Evaluation::Size& size, double excess) {
    const double enough = size.gap_share * 0.3 > gap ? gap / size.gap_share : 0.3;
    // While the gap is wide, an error that is small beside it does no harm.
    const double bearable = 0.1 * at_->complementarity / std::max(size.gap_share, at_->allowed_gap);
    return std::max(forcing_share * std::max({excess, enough, bearable}), finest);
  };
  variable_goal_ = goal(at_->primal_size, at_->excess.dual);
  row_goal_ = goal(at_->dual_size, at_->excess.primal);
}

// Leaves the right side in `xy` too, to be solved in place.
void BoundsSystem::reduce(const Bounds::Block& block, Direction& d) const {
  const Array &s = iterate_->s, &z = iterate_->z;
  for (Index i = block.begin; i < block.end; ++i) d.right[i] = -at_->linear[i];
  for (Index k = block.first_bound; k < block.end_bound; ++k) {
    const int i = bounds_.index[k];
    const double h = bounds_.side[k] * (d.change[k] - z[k] * at_->slack[k]) / s[k];
    d.right[i] += block.of_rows ? -h * diagonal_[i] : h;
  }
  std::copy_n(&d.right[block.begin], block.end - block.begin, &d.xy[block.begin]);
}

void BoundsSystem::expand(Direction& d) const {
  d.effect = bounds_.sum_over_blocks(context_.threads(), [&](const Bounds::Block& block) {
    Direction::Effect effect;
    auto& [primal, dual, by_slacks, by_multipliers, by_both] = effect;
    for (Index k = block.first_bound; k < block.end_bound; ++k) {
      const int i = bounds_.index[k];
      const double s = iterate_->s[k], z = iterate_->z[k];
      const double dv = block.of_rows ? d.right[i] - diagonal_[i] * d.xy[i] : d.xy[i];
      const double ds = d.s[k] = bounds_.side[k] * dv + at_->slack[k];
      const double rest = d.change[k] - z * ds, dz = d.z[k] = rest / s;
      if (-ds > primal.rate * s) [[unlikely]]
        primal = {-ds / s, k};
      if (-dz > dual.rate * z) [[unlikely]]
        dual = {-dz / z, k};
      by_slacks += z * ds;
      by_multipliers += rest;
      by_both += ds * dz;
    }
    return effect;
  });
  if (!partition_.shared()) return;
  const Direction::Effect own = std::exchange(d.effect, partition_.fold(d.effect, std::plus{}));
  d.effect.primal.bound = own.primal.rate == d.effect.primal.rate ? own.primal.bound : -1;
  d.effect.dual.bound = own.dual.rate == d.effect.dual.rate ? own.dual.bound : -1;
}

void BoundsSystem::weigh_corrector(const Direction& plain, Direction& corrected) const {
  const Eigen::Array4d weights(0.2, 0.4, 0.6, 0.8);
  BlockingRates rates =
      bounds_.sum_over_blocks(context_.threads(), [&](const Bounds::Block& block) {
        BlockingRates worst;
        const auto note = [&](Eigen::Array4d& rate, double value, double from, double to) {
          // Only what blocks one of the two directions can block one between them.
          if (value + std::min(from, to) < 0)
            rate = rate.max((weights * (from - to) - from) / value);
        };
        for (Index k = block.first_bound; k < block.end_bound; ++k) {
          note(worst.primal, iterate_->s[k], plain.s[k], corrected.s[k]);
          note(worst.dual, iterate_->z[k], plain.z[k], corrected.z[k]);
        }
        return worst;
      });
  partition_.team().max({rates.primal.data(), 4});
  partition_.team().max({rates.dual.data(), 4});
  Index best = 0;
  const StepLengths whole = corrected.reach();
  if (!((rates.primal * rates.dual).minCoeff(&best) * whole.primal * whole.dual < 1)) return;

  const auto blend = [weight = weights[best]](const auto& from, auto& to, Index begin, Index end) {
    for (Index i = begin; i < end; ++i) to[i] = from[i] + weight * (to[i] - from[i]);
  };
  bounds_.for_each_block(context_.threads(), [&](const Bounds::Block& block) {
    blend(plain.xy, corrected.xy, block.begin, block.end);
    blend(plain.right, corrected.right, block.begin, block.end);
    blend(plain.change, corrected.change, block.first_bound, block.end_bound);
  });
  expand(corrected);
}

// Leaves each equation's residual, over what it may be, in `work_`. Returns the largest.
double BoundsSystem::weigh_residual(const Vector& right, const Vector& xy) {
  kkt_.multiply_with(problem_.P, problem_.A, xy, work_);
  bounds_.for_each_block(context_.threads(), [&](const Bounds::Block& block) {
    const double goal = block.of_rows ? row_goal_ : variable_goal_;
    for (Index i = block.begin; i < block.end; ++i) {
      work_[i] = (right[i] - work_[i]) / (goal * at_->allowed[i]);
    }
  });
  partition_.collect(work_);
  return partition_.max(pass::max_norm(context_.threads(), work_));
}

double BoundsSystem::refine(Direction& direction, double error) {
  const int threads = context_.threads();
  const auto correct = [&](Vector& step, Vector& image) {
    pass::assign(threads, step, work_.cwiseQuotient(weights_));
    kkt_.solve_in_place(step);
    kkt_.multiply_with(problem_.P, problem_.A, step, image);
    partition_.collect(image);
    pass::assign(threads, image, image.cwiseProduct(weights_));
  };
  const auto done = [&] { return partition_.max(pass::max_norm(threads, work_)) <= 1; };
  pass::assign(threads, refined_, direction.xy);
  refiner_.refine(refined_, work_, StallWatch(slow_krylov_steps, std::sqrt(0.5)), correct, done,
                  threads);
  // The recurrence drifts from the true residual once rounding error rules.
  const double remaining = weigh_residual(direction.right, refined_);
  if (!(remaining < 0.9 * error)) return error;
  direction.xy.swap(refined_);
  return remaining;
}

SolveError BoundsSystem::bare_error(const Direction& direction) {
  const Index n = problem_.q.size();
  const Index m = problem_.l.size();
  SolveError error{.total = weigh_residual(direction.right, direction.xy)};
  if (error.total <= 1) return error;
  const int threads = context_.threads();
  pass::assign(threads, weights_.head(n), (variable_goal_ * at_->allowed.head(n)).cwiseInverse());
  pass::assign(threads, weights_.tail(m), (row_goal_ * at_->allowed.tail(m)).cwiseInverse());

  const auto weighted = weights_.cwiseProduct(direction.xy);
  Vector& noise = refined_;
  pass::assign(threads, noise.head(n), work_.head(n) - proximal_.primal() * weighted.head(n));
  pass::assign(
      threads, noise.tail(m).array(),
      work_.tail(m).array() + (proximal_.dual() + guard_.array()) * weighted.tail(m).array());
  partition_.clear_copies(noise);
  const auto size = [&](const auto& v) { return partition_.max(pass::max_norm(threads, v)); };
  error.noise = size(noise);
  error.primal_bias = proximal_.primal() * size(weighted.head(n));
  error.dual_bias = proximal_.dual() * size(weighted.tail(m));
  error.guard_bias = size(weighted.tail(m).cwiseProduct(guard_));
  return error;
}

bool BoundsSystem::certify(Direction& direction, Attempts& attempts) {
  const SolveError error = bare_error(direction);
  if (error.total <= 1) return true;

  const double remaining = refine(direction, error.total);
  expand(direction);
  if (attempts.is_going_back) return true;
  if (attempts.best_weights && !(remaining <= harmful_remedy * attempts.least_error)) {
    proximal_ = *attempts.best_weights;
    attempts.is_going_back = true;
    return false;
  }
  if (remaining < attempts.least_error) {
    attempts.least_error = remaining;
    attempts.best_weights = proximal_;
  }
  proximal_.adapt(error, remaining <= 1);
  return remaining <= unusable_error || !error.is_mostly_noise() ||
         ++attempts.count == most_attempts;
}

}  // namespace saddle::internal::quadratic
