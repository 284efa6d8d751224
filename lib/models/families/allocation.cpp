// Families that allocate money, flow or resources.
#include <algorithm>
#include <cmath>

#include "models/families/builder.hpp"

namespace saddle::internal::families {

/// minimize ½(xᵀDx + c‖f‖²) − returnsᵀx subject to f = Fᵀx and a budget, with 0 ≤ x ≤ 10. Holdings
/// are in units of the mean holding. The budget and each factor make a dense row.
void build_portfolio(Builder& builder, Index size) {
  constexpr int loadings = 4;
  const Index factors = std::min<Index>(size / 5, 50);
  const Index assets = size - factors;

  for (Index k = 0; k < factors; ++k) {
    const Index row = builder.add_equality();
    builder.put(row, builder.add({.curvature = 1.0 * factors / assets}), -1);
  }
  const Index budget = builder.add_equality(assets);
  for (Index j = 0; j < assets; ++j) {
    const Index asset = builder.add({builder.uniform(0.02, 0.2), -builder.uniform(0, 1), 0, 10});
    builder.put(budget, asset, 1);
    for (int k = 0; k < loadings; ++k) {
      const Index factor = builder.below(factors);
      builder.put(factor, asset, builder.uniform(-0.2, 0.5));
    }
  }
}

/// Neighbors in a square grid are joined by an arc each way. Supplies and capacities are set around
/// a planted flow in whole numbers, so that the rows, which are dependent, agree exactly.
void build_network(Builder& builder, Index size) {
  const Index side = std::max(2L, std::lround(0.5 + std::sqrt(size / 4.0)));
  std::vector<double> supply(side * side);
  const auto add_arc = [&](Index from, Index to) {
    const double flow = builder.below(10);
    const Index arc = builder.add({0, builder.uniform(1, 10), 0, flow + 1 + builder.below(10)});
    builder.put(from, arc, 1);
    builder.put(to, arc, -1);
    supply[from] += flow;
    supply[to] -= flow;
  };
  for (Index node = 0; node < side * side; ++node) {
    for (const Index stride : {Index{1}, side}) {
      if (node / stride % side + 1 == side) continue;
      add_arc(node, node + stride);
      add_arc(node + stride, node);
    }
  }
  for (const double amount : supply) builder.add_equality(amount);
}

/// Each agent spreads a fixed demand over some periods, at a convex cost of its own. The total of
/// each period has a convex cost too, and a limit.
void build_sharing(Builder& builder, Index size) {
  const Index periods = std::min<Index>(size / 3, 24);
  const Index agents = size / periods - 1;

  for (Index t = 0; t < periods; ++t) {
    const Index row = builder.add_equality();
    const Index total = builder.add({0.2 / agents, builder.uniform(0, 1), 0, 1.2 * agents});
    builder.put(row, total, -1);
  }
  for (Index i = 0; i < agents; ++i) {
    const Index demand = builder.add_equality(periods * builder.uniform(0.5, 1.1));
    for (Index t = 0; t < periods; ++t) {
      const Index use = builder.add({builder.uniform(0.1, 1), builder.uniform(-1, 0), 0, 2});
      builder.put(demand, use, 1);
      builder.put(t, use, 1);
    }
  }
}

}  // namespace saddle::internal::families
