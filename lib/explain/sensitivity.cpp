#include "explain/sensitivity.hpp"

#include "simplex/ranging.hpp"

namespace saddle::internal::explanation {

void add_sensitivity(const ConicForm& lp, Sense sense, const Context& context,
                     Explanation& explanation) {
  simplex::Ranging ranging(lp, explanation.result.basis);
  const double sign = sense == Sense::maximize ? -1 : 1;
  for (int j = 0; j < lp.q.size() && !context.interruption(); ++j) {
    const Interval costs = (Interval{lp.q[j], lp.q[j]} + ranging.cost_changes(j)).times(sign);
    explanation.cost_ranges.push_back({j, sign * lp.q[j], costs.lower, costs.upper});
  }
  const auto add_bound = [&](int i, BoundSide side, double bound) {
    if (std::isinf(bound)) return;
    const Interval changes = ranging.bound_changes(i, side == BoundSide::lower ? -1 : 1);
    explanation.bound_ranges.push_back(
        {{ConstraintKind::row, i, side, bound}, bound + changes.lower, bound + changes.upper});
  };
  for (int i = 0; i < lp.l.size() && !context.interruption(); ++i) {
    if (lp.l[i] == lp.u[i]) {
      add_bound(i, BoundSide::both, lp.l[i]);
    } else {
      add_bound(i, BoundSide::lower, lp.l[i]);
      add_bound(i, BoundSide::upper, lp.u[i]);
    }
  }
  if (context.interruption()) {
    explanation.warnings.emplace_back("some ranges may be missing, since the search was stopped");
  }
}

}  // namespace saddle::internal::explanation
