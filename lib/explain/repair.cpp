// The elastic program: each inequality may be violated, at a cost of 1 for each unit.
#include "explain/repair.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/entries.hpp"

namespace saddle::internal::explanation {
namespace {

// Costs differ by this much to break ties, so the total change is least to within this fraction.
constexpr double cost_spread = 1e-3;

// A repair that margins and rounding make larger than the least by more than this is not called
// least.
constexpr double tolerable_excess = 1e-2;

/// The least change leaves no room at all, and is known only to the solver's tolerance. These are
/// tried in turn, each as a fraction of 1 plus the bound.
struct Allowance {
  double noise;   ///< a smaller violation is taken for none
  double margin;  ///< added to every change
};
constexpr auto allowances =
    std::to_array<Allowance>({{1e-7, -1e-8}, {1e-7, 1e-6}, {1e-9, 1e-6}, {1e-11, 1e-5}, {0, 1e-4}});

/// The variables are x, then one violation for each inequality. The two sides of a row share a row.
QuadraticProgram elastic_program(const InequalitySystem& system) {
  const Inequalities& all = system.all();
  const int n = static_cast<int>(system.normals().rows());
  const int count = static_cast<int>(all.size());
  FileEntries entries;
  Vector costs = Vector::Zero(n + count);
  Vector lower = Vector::Constant(count, -infinity);
  Vector upper = Vector::Constant(count, infinity);
  int m = 0;
  for (int k = 0; k < count; ++k) {
    const auto [row, sign, bound] = all[k];
    if (k == 0 || all[k - 1].row != row || all[k - 1].bound > bound) {
      for (SparseMatrix::InnerIterator it(system.normals(), row); it; ++it) {
        entries.push_back({m, it.index(), it.value()});
      }
      ++m;
    }
    (sign < 0 ? lower : upper)[m - 1] = bound;
    entries.push_back({m - 1, n + k, -sign});
    costs[n + k] = 1 + cost_spread * tie_breaker(k);
  }
  Vector least = Vector::Zero(n + count);
  least.head(n).setConstant(-infinity);
  return {.q = costs,
          .A = assembled(entries, m, n + count),
          .l = lower.head(m),
          .u = upper.head(m),
          .lb = least};
}

/// The next number up with few digits: 7 of `size`, which is at least the number's own magnitude.
double rounded_up(double value, double size) {
  const int exponent = static_cast<int>(std::floor(std::log10(size))) - 6;
  const double units = std::ceil(value / std::pow(10.0, exponent));
  return exponent < 0 ? units / std::pow(10.0, -exponent) : units * std::pow(10.0, exponent);
}

Inequalities loosened(const InequalitySystem& system, const Vector& values, Allowance allowance) {
  Inequalities all = system.all();
  for (auto& [row, sign, bound] : all) {
    const double violation = sign * (values[row] - bound);
    if (violation <= allowance.noise * (1 + std::abs(bound))) continue;
    const double size = 1 + std::abs(values[row]);
    const double needed = rounded_up(sign * values[row] + allowance.margin * size, size);
    bound = sign * std::max(needed, sign * bound) + 0.0;
  }
  return all;
}

}  // namespace

Repair find_repair(const InequalitySystem& system, const Context& context) {
  const Index n = system.normals().rows();
  const Result elastic =
      solve_auxiliary(elastic_program(system), context, sparse_solution_tolerance);
  context.log(fmt::format("the least change of bounds: {}, {:.7g}", to_string(elastic.status),
                          elastic.objective));
  if (elastic.x.size() < n || !elastic.x.allFinite()) return {};
  const Vector values = system.normals().transpose() * elastic.x.head(n);

  for (const Allowance allowance : allowances) {
    const Inequalities repaired = loosened(system, values, allowance);
    if (repaired == system.all() ||
        solve_auxiliary(system.restricted_to(repaired), context).status != Status::optimal) {
      continue;
    }
    Repair repair;
    double total = 0;
    for (std::size_t k = 0; k < repaired.size(); ++k) {
      const Inequality& old = system.all()[k];
      if (repaired[k] != old) repair.changes.push_back({system.constraint(old), repaired[k].bound});
      total += std::abs(repaired[k].bound - old.bound);
    }
    repair.least =
        elastic.status == Status::optimal && total <= (1 + tolerable_excess) * elastic.objective;
    return repair;
  }
  return {};
}

}  // namespace saddle::internal::explanation
