#include "models/families/families.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "core/error.hpp"
#include "models/families/builder.hpp"

namespace saddle::internal::families {
namespace {

// Below the first a family has no structure. Above the second its nonzeros could overflow an int.
constexpr Index smallest_size = 10;
constexpr Index largest_size = 100'000'000;

constexpr std::array<Family, 9> catalog = {{
    {"grid", "control of the temperature of a square plate", false, build_grid},
    {"cube", "control of the temperature of a cube", false, build_cube},
    {"mpc", "control of a chain of masses over a long horizon", true, build_mpc},
    {"portfolio", "long-only assets under a factor model of risk", true, build_portfolio},
    {"lasso", "sparse regression, each sample seeing nearby features", true, build_lasso},
    {"svm", "a soft-margin classifier of many sparse samples", true, build_svm},
    {"network", "an LP: the cheapest flow through a grid of capacities", false, build_network},
    {"consensus", "blocks of least squares that must agree", true, build_consensus},
    {"sharing", "agents that draw on common resources", true, build_sharing},
}};

}  // namespace

std::span<const Family> all() { return catalog; }

QuadraticProgram generate(std::string_view name, Index size, std::uint64_t seed) {
  const auto* family = std::ranges::find(catalog, name, &Family::name);
  if (family == catalog.end()) {
    std::string known;
    for (const Family& other : catalog) (known += known.empty() ? "" : ", ") += other.name;
    refuse("there is no family '{}'; choose one of {}", name, known);
  }
  if (size < smallest_size || size > largest_size) {
    refuse("the size is {}, but must be from {} to {}", size, smallest_size, largest_size);
  }
  Builder builder(seed);
  family->build(builder, size);
  QuadraticProgram problem = builder.finish();
  problem.names.problem = fmt::format("{}_{}_{}", name, size, seed);
  return problem;
}

}  // namespace saddle::internal::families
