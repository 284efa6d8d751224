#pragma once

#include <span>

#include "io/smps/program.hpp"
#include "linalg/lists.hpp"

namespace saddle::internal::smps {

/// A scenario tree, stage after stage. Each node gets a copy of its stage's variables and rows.
struct Tree {
  struct Node {
    int parent = none;
    int stage = 0;
    double probability = 1;
  };

  Tree() { outcomes.start = {0}; }

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  void add(const Node& node, std::span<const int> its_outcomes);

  std::vector<Node> nodes;
  Lists<int> outcomes;  ///< that become known at each node
};

/// How many nodes `tree_of` would give each stage, or more.
[[nodiscard]] std::vector<double> stage_widths(const Randomness& random, int stages, Index samples);

/// The whole tree, or with `samples` that of so many scenarios, drawn independently.
[[nodiscard]] Tree tree_of(const Randomness& random, int stages, Index samples, std::uint64_t seed);

}  // namespace saddle::internal::smps
