#include "simplex/ratio_tests.hpp"

#include <algorithm>

namespace saddle::internal::simplex {
namespace {

// A long step is shortened until its pivot is this share of the largest on the way, or of 1.
constexpr double least_pivot_share = 0.1;

}  // namespace

Blocker primal_ratio_test(const Tableau& tableau, double direction, RatioRule rule) {
  const IndexedVector& column = tableau.column;
  const auto room = [&](int p) {
    const int j = tableau.basic[p];
    return direction * column[p] > 0 ? tableau.x[j] - tableau.lower[j]
                                     : tableau.upper[j] - tableau.x[j];
  };
  double limit = rule.longest;
  for (const int p : column.nonzeros()) {
    const double rate = std::abs(column[p]), allowed = std::max(room(p) + rule.tolerance, 0.0);
    if (allowed < limit * rate && rate > rule.least_pivot) limit = allowed / rate;
  }
  Blocker blocker;
  if (limit == rule.longest) return blocker;
  double largest = rule.least_pivot;
  for (const int p : column.nonzeros()) {
    const double rate = std::abs(column[p]);
    if (rate <= largest || room(p) / rate > limit) continue;
    largest = rate;
    blocker = {p, room(p) / rate};
  }
  return blocker;
}

Blocker DualRatioTest::choose(const Tableau& tableau, double direction, double slope,
                              RatioRule rule) {
  gather(tableau, direction, slope, rule);
  pass_groups(tableau, slope, rule.tolerance);
  if (groups_.empty()) return {};
  double largest = 0;
  for (const Group& group : groups_) largest = std::max(largest, group.best.rate);
  while (groups_.back().best.rate < std::min(least_pivot_share * largest, 1.0)) groups_.pop_back();
  const auto [flips_before, best] = groups_.back();
  flips_.resize(flips_before);
  return {best.variable, best.length};
}

// Keeps the breakpoints up to the first that would use up the whole slope by itself.
void DualRatioTest::gather(const Tableau& tableau, double direction, double slope, RatioRule rule) {
  breakpoints_.clear();
  double limit = rule.longest;
  for (const int j : tableau.row.nonzeros()) {
    const double entry = direction * tableau.row[j];
    const double sign = tableau.heading(j, entry);
    const double rate = sign * entry, room = sign * tableau.d[j];
    // One branch, which is seldom taken, in place of two that cannot be predicted.
    if (!(std::min(rate - rule.least_pivot, limit * rate - room) >= 0)) continue;
    breakpoints_.push_back({j, rate, room / rate});
    if (rate * (tableau.upper[j] - tableau.lower[j]) >= slope) {
      limit = std::min(limit, std::max(room + rule.tolerance, 0.0) / rate);
    }
  }
  if (slope == 0 && limit == rule.longest) breakpoints_.clear();
  std::erase_if(breakpoints_, [&](const Breakpoint& point) { return point.length > limit; });
}

// Goes through the breakpoints in order, for as long as the dual objective rises.
void DualRatioTest::pass_groups(const Tableau& tableau, double slope, double tolerance) {
  const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.length > b.length; };
  groups_.clear();
  flips_.clear();
  std::ranges::make_heap(breakpoints_, later);
  double group_end = -infinity;
  while (!breakpoints_.empty()) {
    std::ranges::pop_heap(breakpoints_, later);
    const Breakpoint next = breakpoints_.back();
    breakpoints_.pop_back();
    if (groups_.empty() || next.length > group_end) {
      if (slope <= tolerance && !groups_.empty()) return;
      groups_.push_back({static_cast<int>(flips_.size()), next});
      group_end = infinity;
    }
    group_end = std::min(group_end, std::max(next.length + tolerance / next.rate, 0.0));
    if (next.rate > groups_.back().best.rate) groups_.back().best = next;
    slope -= next.rate * (tableau.upper[next.variable] - tableau.lower[next.variable]);
    flips_.push_back(next.variable);
  }
}

}  // namespace saddle::internal::simplex
