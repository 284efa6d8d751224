#include "prox/loss/dual_ascent.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace saddle::internal::loss {
namespace {

// The passes over the active samples end at this fraction of the last whole gap, since the others
// may have to come back; or after as much work as this many whole passes.
constexpr double active_accuracy = 0.03;
constexpr double active_passes = 4;
// The proximal term weighs the intercept as a feature with this share of a mean row's square.
constexpr double intercept_share = 0.1;
// The proximal term that stands in for a ridge makes a mean sample's dual curvature this.
constexpr double proximal_curvature = 1;
// How many samples ahead to fetch from memory.
constexpr std::size_t lookahead = 4;
// A gap under this fraction of the objective is rounding.
constexpr double gap_rounding = 1e-15;

}  // namespace

DualAscent::DualAscent(Problem& problem, Iterate& iterate)
    : problem_(problem),
      iterate_(iterate),
      rows_(problem.samples.rows()),
      squares_(rows_.columns),
      center_(iterate.x.size()),
      unshrunk_(problem.samples.features()),
      active_(rows_.columns) {
  for (int i = 0; i < rows_.columns; ++i) squares_[i] = column_square(rows_, i);
}

void DualAscent::start() {
  for (Index i = 0; i < rows_.columns; ++i) {
    iterate_.slopes[i] = problem_.loss.nearest_slope(iterate_.slopes[i], problem_.labels[i]);
  }
  refresh();
}

void DualAscent::refresh() {
  const Index n = unshrunk_.size();
  const double mean_square = squares_.sum() > 0 ? squares_.mean() : 1;
  ridge_ = problem_.ridge > 0 ? problem_.ridge : problem_.weight * mean_square / proximal_curvature;
  center_ = problem_.center;
  if (problem_.ridge == 0) center_.head(n) = iterate_.x.head(n);
  place_weights();

  if (!problem_.intercept) {
    intercept_ridge_ = infinity;
  } else if (problem_.intercept_ridge > 0) {
    intercept_ridge_ = problem_.intercept_ridge;
    iterate_.x[n] = center_[n] - problem_.weight * iterate_.slopes.sum() / intercept_ridge_;
  } else {
    intercept_ridge_ = ridge_ / (intercept_share * mean_square);
    center_[n] = iterate_.x[n];
    iterate_.x[n] -= problem_.weight * iterate_.slopes.sum() / intercept_ridge_;
  }
  estimate_.gap = infinity;
}

void DualAscent::place_weights() {
  multiply_transposed(problem_.samples.matrix(), iterate_.slopes, unshrunk_, problem_.threads());
  for (Index j = 0; j < unshrunk_.size(); ++j) {
    unshrunk_[j] = center_[j] - problem_.weight / ridge_ * unshrunk_[j];
    iterate_.x[j] = scalar::soft_threshold(unshrunk_[j], problem_.l1 / ridge_);
  }
}

bool DualAscent::step(double target) {
  const Index n = unshrunk_.size();
  const auto w = iterate_.x.head(n);
  double drift = 0;
  if (problem_.ridge == 0) {
    drift = ridge_ * max_norm(w - center_.head(n)) * w.lpNorm<1>();
    center_.head(n) = w;
    place_weights();
  }

  active_.resize(rows_.columns);
  std::iota(active_.begin(), active_.end(), 0);
  const Pass whole = pass();
  estimate_.gap = whole.gap + drift;
  estimate_.objective = whole.loss + problem_.l1 * w.lpNorm<1>() +
                        0.5 * problem_.ridge * (w - problem_.center.head(n)).squaredNorm();

  const double enough = std::max(active_accuracy * estimate_.gap, 0.3 * target);
  double gap = whole.gap;
  for (double work = 0; problem_.loss.kind == Loss::hinge && gap > enough && !active_.empty() &&
                        work < active_passes * whole.entries;) {
    const Pass part = pass();
    work += part.entries;
    gap = part.gap;
  }
  return estimate_.gap > gap_rounding * estimate_.objective;
}

ProxError DualAscent::error() const {
  double gap = 0;
  for (Index i = 0; i < rows_.columns; ++i) {
    const double s = rows_.dot(i, iterate_.x.data()) + iterate_.x[unshrunk_.size()];
    gap += problem_.loss.fenchel_gap(s, problem_.labels[i], iterate_.slopes[i]);
  }
  return {.gap = std::max(problem_.weight * gap, 0.0)};
}

// The order is random, so the hardware cannot guess what comes next.
[[gnu::always_inline]] inline void DualAscent::prefetch(int soon, int later) const {
  __builtin_prefetch(rows_.start + later);
  __builtin_prefetch(rows_.row + rows_.start[soon]);
  __builtin_prefetch(rows_.value + rows_.start[soon]);
  __builtin_prefetch(rows_.value + rows_.start[soon] + rows_.count(soon) * 2 / 3);
  __builtin_prefetch(squares_.data() + soon);
  __builtin_prefetch(problem_.labels.data() + soon);
  __builtin_prefetch(iterate_.slopes.data() + soon);
}

DualAscent::Pass DualAscent::pass() {
  problem_.checkpoint();
  std::shuffle(active_.begin(), active_.end(), random_);
  const SampleLoss loss = problem_.loss;
  const double* w = iterate_.x.data();
  const double& intercept = iterate_.x[unshrunk_.size()];
  const double per_square = problem_.weight / ridge_;
  // The least curvature keeps a sample with no features from dividing by zero.
  const double base = std::max(problem_.weight / intercept_ridge_, 1e-100);
  const double reach = std::exchange(reach_, 0);

  Pass total;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < active_.size(); ++k) {
    if (k + 2 * lookahead < active_.size())
      prefetch(active_[k + lookahead], active_[k + 2 * lookahead]);
    const int i = active_[k];
    const double s = rows_.dot(i, w) + intercept;
    const double y = problem_.labels[i];
    const double before = iterate_.slopes[i];
    const double after = loss.dual_step(s, y, before, per_square * squares_[i] + base);
    total.loss += loss.value(s, y);
    total.entries += rows_.count(i) + 1;
    if (after != before) {
      total.gap += loss.fenchel_gap(s, y, before);
      reach_ = std::max(reach_, std::abs(s - y));
      iterate_.slopes[i] = after;
      move(i, after - before);
    }
    if (after != before || std::abs(s - y) <= reach) active_[kept++] = i;
  }
  active_.resize(kept);
  total.loss *= problem_.weight;
  total.gap = problem_.weight * total.gap + recenter_intercept();
  return total;
}

void DualAscent::move(Index i, double change) {
  const double amount = -problem_.weight * change / ridge_;
  iterate_.x[unshrunk_.size()] -= problem_.weight * change / intercept_ridge_;
  if (problem_.l1 == 0) {
    add_column(rows_, i, amount, iterate_.x.data());
    return;
  }
  const double threshold = problem_.l1 / ridge_;
  for (int p = rows_.start[i]; p < rows_.start[i + 1]; ++p) {
    const int j = rows_.row[p];
    unshrunk_[j] += amount * rows_.value[p];
    iterate_.x[j] = scalar::soft_threshold(unshrunk_[j], threshold);
  }
}

// Returns about what Σα ≠ 0 adds to the gap.
double DualAscent::recenter_intercept() {
  if (!problem_.intercept || problem_.intercept_ridge > 0) return 0;
  const Index n = unshrunk_.size();
  const double offset = iterate_.x[n] - center_[n];
  center_[n] = iterate_.x[n];
  iterate_.x[n] += offset;
  return intercept_ridge_ * std::abs(offset);
}

}  // namespace saddle::internal::loss
