#include "interior_point/quadratic/bounds_system.hpp"

#include <algorithm>
#include <array>
#include <cmath>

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

}  // namespace

Direction::Direction(const QuadraticProgram& problem, const Bounds& bounds)
    : Iterate(problem, bounds), change(bounds.count()), right(xy.size()) {}

BoundsSystem::BoundsSystem(const QuadraticProgram& problem, const Bounds& bounds, Context& context)
    : problem_(problem),
      bounds_(bounds),
      context_(context),
      kkt_(problem.P, problem.A, context, bounds.count() > 0 ? many_factorizations : 1),
      refiner_(Vector(kkt_.size()), kkt_.size(), most_krylov_steps),
      inverse_s_(bounds.count()),

      w_(bounds.count()),
      diagonal_(kkt_.size()),
      weights_(kkt_.size()),
      work_(kkt_.size()),
      refined_(kkt_.size()),
      guard_(problem.l.size()) {}

void BoundsSystem::reload_matrices() {
  kkt_.set_hessian(problem_.P);
  kkt_.set_jacobian(problem_.A);
}

void BoundsSystem::factor_unweighted(double remote) {
  constexpr double free_weight = 1e-4;  // free variables take up what they can
  constexpr double shift = 1e-8;        // a start needs no accuracy
  diagonal_.head(problem_.q.size()).setConstant(free_weight);
  diagonal_.tail(problem_.l.size()).setZero();
  for (Index k = 0; k < bounds_.count(); ++k) {
    if (-bounds_.side[k] * bounds_.value[k] < remote) diagonal_[bounds_.index[k]] = 1;
  }
  factor_diagonal(shift, shift);
}

void BoundsSystem::factor(const Iterate& iterate, const Evaluation& at) {
  const int threads = context_.threads();
  pass::clear(threads, diagonal_);
  bounds_.for_tiles(threads, [&](Index begin, Index end) {
    const auto tile = Eigen::seqN(begin, end - begin);
    inverse_s_(tile) = iterate.s(tile).inverse();
    for (Index k = begin; k < end; ++k) {
      diagonal_[bounds_.index[k]] += w_[k] = iterate.z[k] * inverse_s_[k];
    }
  });
  const auto squares = [&](const auto& v) { return pass::sum(threads, v.cwiseAbs2()); };
  const auto size = [&](double sum) {
    return 1 + std::sqrt(sum / static_cast<double>(iterate.variables + 1));
  };
  proximal_.follow(size(squares(iterate.x())) / size(squares(iterate.y()) + squares(iterate.z)));
  factor_diagonal(proximal_.primal(), proximal_.dual());
  set_accuracy(iterate, at);
}

void BoundsSystem::factor_diagonal(double primal_shift, double dual_shift) {
  auto primal = diagonal_.head(problem_.q.size());
  auto dual = diagonal_.tail(problem_.l.size());
  pass::assign(context_.threads(), dual, dual.cwiseMax(1 / immovable).cwiseInverse());
  for (const int j : bounds_.fixed_variables) primal[j] = immovable;
  for (const int i : bounds_.equality_rows) dual[i] = 0;
  kkt_.set_diagonals(primal, dual);
  const bool guarded = set_guard(primal_shift);
  if (guarded) kkt_.set_diagonals(primal, work_.head(dual.size()) = dual + guard_);
  // In exact arithmetic no pivot is smaller than its shift.
  const PivotRule rule{.threshold = std::min(primal_shift, dual_shift) / 2,
                       .replacement = replacement_pivot};
  kkt_.factor({primal_shift, dual_shift, rule});
  if (guarded) kkt_.set_diagonals(primal, dual);
}

bool BoundsSystem::set_guard(double primal_shift) {
  guard_.setZero();
  if (proximal_.guard() == 0) return false;
  const Csc jacobian(problem_.A);
  for (int j = 0; j < jacobian.columns; ++j) {
    const double weight = proximal_.guard() / (kkt_.diagonal(j) + primal_shift);
    for (int p = jacobian.start[j]; p < jacobian.start[j + 1]; ++p) {
      guard_[jacobian.row[p]] += weight * jacobian.value[p] * jacobian.value[p];
    }
  }
  return true;
}

// A residual enters the gap times its multiplier, so large multipliers call for more accuracy.
void BoundsSystem::set_accuracy(const Iterate& iterate, const Evaluation& at) {
  constexpr double finest = 1e-8;  // of the tolerance; rounding error rules below it
  const int threads = context_.threads();
  const double gap = std::max(at.allowed_gap, at.complementarity);
  const auto set = [&](Index first, Index count, double excess) {
    const auto allowed = at.allowed.segment(first, count);
    const double gap_at_tolerance =
        pass::sum(threads, allowed.cwiseProduct(iterate.xy.segment(first, count).cwiseAbs()));
    const double enough = gap_at_tolerance * 0.3 > gap ? gap / gap_at_tolerance : 0.3;
    const double goal = std::max(forcing_share * std::max(excess, enough), finest);
    pass::assign(threads, weights_.segment(first, count), (goal * allowed).cwiseInverse());
  };
  set(0, problem_.q.size(), at.excess.dual);
  set(problem_.q.size(), problem_.l.size(), at.excess.primal);
}

void BoundsSystem::reduce(const Evaluation& at, Direction& direction) const {
  pass::assign(context_.threads(), direction.right, -at.linear);
  bounds_.for_tiles(context_.threads(), [&](Index begin, Index end) {
    for (Index k = begin; k < end; ++k) {
      const int i = bounds_.index[k];
      const double h =
          bounds_.side[k] * (direction.change[k] * inverse_s_[k] - w_[k] * at.slack[k]);
      direction.right[i] += k < bounds_.on_variables ? h : h * diagonal_[i];
    }
  });
}

void BoundsSystem::expand(const Evaluation& at, Direction& d) const {
  using Pair = std::array<Blocking, 2>;
  const auto recover = [&](Index begin, Index end) {
    Blocking primal, dual;
    for (Index k = begin; k < end; ++k) {
      const int i = bounds_.index[k];
      const double dv = k < bounds_.on_variables ? d.xy[i] : d.right[i] + diagonal_[i] * d.xy[i];
      const double ds = d.s[k] = bounds_.side[k] * dv + at.slack[k];
      const double dz = d.z[k] = d.change[k] * inverse_s_[k] - w_[k] * ds;
      if (-ds * inverse_s_[k] > primal.rate) [[unlikely]]
        primal = {-ds * inverse_s_[k], k};
      if (-dz * inverse_s_[k] > dual.rate * w_[k]) [[unlikely]]
        dual = {-dz * inverse_s_[k] / w_[k], k};
    }
    return Pair{primal, dual};
  };
  const auto sooner = [](const Pair& a, const Pair& b) {
    return Pair{std::ranges::max(a[0], b[0], {}, &Blocking::rate),
                std::ranges::max(a[1], b[1], {}, &Blocking::rate)};
  };
  const Pair first =
      parallel_reduce(context_.threads(), bounds_.count(), pass::grain, recover, sooner);
  d.primal = first[0];
  d.dual = first[1];
}

void BoundsSystem::solve(const Evaluation& at, Direction& direction) {
  reduce(at, direction);
  kkt_.solve(direction.right, direction.xy, {.max_steps = 0});
  expand(at, direction);
}

// Leaves each equation's residual, over what it may be, in `work_`. Returns the largest.
double BoundsSystem::weigh_residual(const Vector& right, const Vector& xy) {
  kkt_.multiply(xy, work_);
  pass::assign(context_.threads(), work_, weights_.cwiseProduct(right - work_));
  return pass::max_norm(context_.threads(), work_);
}

double BoundsSystem::refine(Direction& direction, double error) {
  const auto correct = [&](Vector& step, Vector& image) {
    kkt_.solve_in_place(step = work_.cwiseQuotient(weights_));
    kkt_.multiply(step, image);
    image.array() *= weights_.array();
  };
  refined_ = direction.xy;
  refiner_.refine(refined_, work_, StallWatch(slow_krylov_steps, std::sqrt(0.5)), correct,
                  [&] { return max_norm(work_) <= 1; });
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

  const auto weighted = weights_.cwiseProduct(direction.xy);
  Vector& part = refined_;
  part.head(n) = work_.head(n) - proximal_.primal() * weighted.head(n);
  part.tail(m) =
      work_.tail(m).array() + (proximal_.dual() + guard_.array()) * weighted.tail(m).array();
  error.noise = max_norm(part);
  part = weighted;
  error.primal_bias = proximal_.primal() * max_norm(part.head(n));
  error.dual_bias = proximal_.dual() * max_norm(part.tail(m));
  error.guard_bias = max_norm(part.tail(m).array() *= guard_.array());
  return error;
}

bool BoundsSystem::certify(const Evaluation& at, Direction& direction) {
  const SolveError error = bare_error(direction);
  if (error.total <= 1) return true;

  const double remaining = refine(direction, error.total);
  expand(at, direction);
  proximal_.adapt(error, remaining <= 1);
  return remaining <= unusable_error || !error.is_mostly_noise();
}

}  // namespace saddle::internal::quadratic
