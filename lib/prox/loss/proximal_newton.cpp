#include "prox/loss/proximal_newton.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/parallel.hpp"

namespace saddle::internal::loss {
namespace {

// Armijo's fraction of the predicted fall.
constexpr double sufficient_fall = 1e-3;
// A sum of losses is uncertain by about this much of itself.
constexpr double loss_rounding = 1e-13;
constexpr int most_backtracks = 40;
// A quadratic falls by half of what its slope predicts. The logistic loss flattens out, and if it
// falls by this much, a longer step is tried, as long as the fall is a fair share of the loss.
constexpr double undershoot = 0.56;
constexpr double worth_extending = 1e-3;
constexpr double extended_length = 1.8;
// Steps in a row whose fall is lost in rounding. A few still shrink the gradient.
constexpr int most_idle_steps = 8;

// Levenberg and Marquardt's damping. Huber's loss and the hinge are flat almost everywhere, so
// their first models need some.
constexpr double least_damping = 1e-14;
constexpr double damping_when_flat = 1e-3;

// A subproblem is solved once the model's fall is this fraction of what moving the multipliers
// gains (Rockafellar's criterion). The corner then narrows, unless the subproblem was hard.
constexpr double subproblem_accuracy = 0.1;
constexpr double corner_narrowing = 0.3;
constexpr double narrowest_corner = 1e-6;
constexpr int steps_of_hard_subproblem = 10;

// Samples whose losses repay waking a thread.
constexpr Index sample_grain = 16384;

}  // namespace

ProximalNewton::ProximalNewton(Problem& problem, Iterate& iterate, bool sweeps_only)
    : problem_(problem),
      iterate_(iterate),
      hessian_(problem),
      model_(problem, hessian_, sweeps_only),
      scores_(problem.samples.count()),
      score_change_(Vector::Zero(scores_.size())),
      curvature_(scores_.size()),
      gradient_(iterate.x.size()),
      damping_(rounds_corner() || problem.loss.kind == Loss::huber ? damping_when_flat
                                                                   : least_damping) {
  working_.reserve(problem.samples.features());
}

void ProximalNewton::start() {
  const Csc X = problem_.samples.columns();
  scores_.setConstant(iterate_.x[X.columns]);
  for (int j = 0; j < X.columns; ++j) {
    if (iterate_.x[j] != 0) add_column(X, j, iterate_.x[j], scores_.data());
  }
  refresh();
}

void ProximalNewton::refresh() {
  if (rounds_corner()) {
    multipliers_ = iterate_.slopes;
    corner_width_ = 1;
  }
  decrement_ = infinity;
  idle_steps_ = 0;
  loss_ = expand_loss(0);
  differentiate();
}

bool ProximalNewton::step(double target) {
  hessian_.update(working_, curvature_, damping_);
  const double length =
      search_line(model_.minimize(working_, iterate_.x, gradient_, forcing(target)));
  damping_ = length >= 1 ? std::max(damping_ / 10, least_damping)
                         : std::min(std::max(damping_, 1e-8) / std::max(length, 0.01), 1e6);

  const bool moved = rounds_corner() && update_multipliers();
  const double gap_before = estimate_.gap;
  differentiate();
  const bool idle = !(decrement_ > loss_rounding * std::abs(loss_) && length > 0) && !moved &&
                    !(estimate_.gap < 0.5 * gap_before);
  idle_steps_ = idle ? idle_steps_ + 1 : 0;
  return idle_steps_ < most_idle_steps;
}

// How far to cut the model's violation: further where the model is the problem itself, but never
// much beyond what the target needs.
double ProximalNewton::forcing(double target) const {
  const double enough = 0.3 * std::sqrt(target / estimate_.gap);
  const bool exact = problem_.loss.kind == Loss::squared;
  const double usual = hessian_.formed() ? (exact ? 1e-4 : 1e-2) : (exact ? 1e-2 : 1e-1);
  return problem_.l1 == 0 && enough > usual ? std::min(enough, 0.1) : usual;
}

// Returns the loss at `length` along the last direction, and leaves its slopes and curvatures.
double ProximalNewton::expand_loss(double length) {
  const SampleLoss loss = problem_.loss;
  const auto rounded = [&](double s, double y, double multiplier) {
    const double slope = loss.dual_step(s, y, multiplier, corner_width_);
    const double change = slope - multiplier;
    return Expansion{slope * (s - y) - 0.5 * corner_width_ * change * change, slope,
                     slope != 0 && slope != -y ? 1 / corner_width_ : 0};
  };
  const auto tile = [&](Index begin, Index end) {
    double sum = 0;
    for (Index i = begin; i < end; ++i) {
      const double s = length == 0 ? scores_[i] : scores_[i] + length * score_change_[i];
      const double y = problem_.labels[i];
      const Expansion at = rounds_corner() ? rounded(s, y, multipliers_[i]) : loss.expand(s, y);
      sum += at.value;
      iterate_.slopes[i] = at.slope;
      curvature_[i] = problem_.weight * at.curvature;
    }
    return sum;
  };
  return problem_.weight *
         parallel_reduce(problem_.threads(), scores_.size(), sample_grain, tile, std::plus{});
}

// Finds the gradient of the smooth part, and the features that are nonzero or want to be.
void ProximalNewton::differentiate() {
  const Csc X = problem_.samples.columns();
  const Index n = X.columns;
  const Vector& x = iterate_.x;
  multiply_transposed(problem_.samples.matrix(), iterate_.slopes, gradient_.head(n),
                      problem_.threads());
  working_.clear();
  for (int j = 0; j < n; ++j) {
    gradient_[j] = problem_.weight * gradient_[j] + problem_.ridge * (x[j] - problem_.center[j]);
    if (x[j] != 0 || std::abs(gradient_[j]) > problem_.l1 || (problem_.l1 == 0 && X.count(j) > 0)) {
      working_.push_back(j);
    }
  }
  gradient_[n] = problem_.intercept ? problem_.weight * iterate_.slopes.sum() +
                                          problem_.intercept_ridge * (x[n] - problem_.center[n])
                                    : 0;
  estimate_gap();
}

void ProximalNewton::estimate_gap() {
  const Index n = problem_.samples.features();
  const Vector& x = iterate_.x;
  double squares = 0;
  double largest = 0;
  double length = 0;
  for (const int j : working_) {
    const double violation = std::abs(least_subgradient(x[j], gradient_[j], problem_.l1));
    squares += violation * violation;
    largest = std::max(largest, violation);
    length += std::abs(x[j]);
  }
  estimate_.objective = loss_ + problem_.l1 * length +
                        0.5 * problem_.ridge * (x - problem_.center).head(n).squaredNorm();

  double gap = problem_.ridge > 0 ? 0.5 * squares / problem_.ridge : infinity;
  if (problem_.l1 > 0) {
    const double excess = largest / problem_.l1;
    gap = std::min(gap, largest * length + excess * excess * std::abs(loss_));
  }
  if (problem_.l1 == 0 && problem_.ridge == 0) gap = decrement_;
  const double stiffness =
      problem_.intercept_ridge > 0 ? problem_.intercept_ridge : problem_.weight * scores_.size();
  gap += 0.5 * gradient_[n] * gradient_[n] / stiffness;
  error_ = {.residual = std::max(largest, std::abs(gradient_[n]))};
  for (Index i = 0; rounds_corner() && i < scores_.size(); ++i) {
    error_.gap += problem_.weight *
                  problem_.loss.fenchel_gap(scores_[i], problem_.labels[i], iterate_.slopes[i]);
  }
  estimate_.gap = gap + error_.gap;
}

double ProximalNewton::penalty_change(const Vector& direction, double length) const {
  const auto ridge_change = [&](Index j) {
    const double move = length * direction[j];
    return move * (iterate_.x[j] - problem_.center[j] + 0.5 * move);
  };
  double change = problem_.intercept_ridge * ridge_change(problem_.samples.features());
  for (const int j : working_) {
    const double w = iterate_.x[j];
    change += problem_.ridge * ridge_change(j) +
              problem_.l1 * (std::abs(w + length * direction[j]) - std::abs(w));
  }
  return change;
}

// Backtracks to a sufficient fall, and moves there. Returns the length, which is 0 on failure.
double ProximalNewton::search_line(const Vector& direction) {
  const Csc X = problem_.samples.columns();
  const Index n = X.columns;
  Vector& x = iterate_.x;
  score_change_.setConstant(direction[n]);
  decrement_ = -gradient_[n] * direction[n];
  for (const int j : working_) {
    if (direction[j] == 0) continue;
    add_column(X, j, direction[j], score_change_.data());
    decrement_ -= gradient_[j] * direction[j] +
                  problem_.l1 * (std::abs(x[j] + direction[j]) - std::abs(x[j]));
  }

  double length = 1;
  for (int count = 0; count < most_backtracks; ++count) {
    double loss = expand_loss(length);
    const double change = loss - loss_ + penalty_change(direction, length);
    const double predicted = length * decrement_;
    if (change <= loss_rounding * std::abs(loss_) - sufficient_fall * predicted) {
      if (count == 0 && problem_.loss.kind == Loss::logistic && -change > undershoot * predicted &&
          predicted > worth_extending * loss_) {
        length = extend(direction, loss);
      }
      for (const int j : working_) x[j] += length * direction[j];
      x[n] += length * direction[n];
      scores_ += length * score_change_;
      loss_ = loss;
      return length;
    }
    const double parabola = 0.5 * predicted / (change + predicted);
    length *= parabola > 0.1 ? std::min(parabola, 0.5) : 0.1;
  }
  loss_ = expand_loss(0);
  return 0;
}

// Returns the better of a whole step and a longer one, and leaves its loss in `loss`.
double ProximalNewton::extend(const Vector& direction, double& loss) {
  const double further = expand_loss(extended_length);
  const bool better =
      further + penalty_change(direction, extended_length) < loss + penalty_change(direction, 1);
  loss = better ? further : expand_loss(1);
  return better ? extended_length : 1;
}

// Returns whether they moved by more than rounding.
bool ProximalNewton::update_multipliers() {
  ++steps_on_subproblem_;
  const double gain =
      0.5 * problem_.weight * corner_width_ * (iterate_.slopes - multipliers_).squaredNorm();
  if (!(decrement_ <= subproblem_accuracy * gain)) return false;
  multipliers_ = iterate_.slopes;
  if (std::exchange(steps_on_subproblem_, 0) < steps_of_hard_subproblem) {
    corner_width_ = std::max(corner_narrowing * corner_width_, narrowest_corner);
  }
  loss_ = expand_loss(0);
  return gain > loss_rounding * std::abs(loss_);
}

}  // namespace saddle::internal::loss
