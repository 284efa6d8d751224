#include "interior_point/centrality.hpp"

#include <cmath>

namespace saddle::internal {

int corrector_budget(const FactorSummary& factor, Index size, const Options& options) {
  constexpr double vector_cost_per_entry = 10;  // nanoseconds of passes that go with each solve
  constexpr int most_correctors = 6;
  const double solve = factor.solve_cost + vector_cost_per_entry * static_cast<double>(size + 1);
  const int affordable = static_cast<int>(std::log2(2 + factor.factor_cost / solve));
  return options.interior_point.max_correctors.value_or(std::min(affordable, most_correctors));
}

}  // namespace saddle::internal
