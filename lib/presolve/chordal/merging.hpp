#pragma once

#include <optional>
#include <vector>

#include "presolve/chordal/clique_tree.hpp"

namespace saddle::internal::chordal {

/// An entry of a semidefinite block that a variable moves, or that is constant if `variable` is −1.
struct BlockEntry {
  int row;
  int column;
  int variable;
};

struct Split {
  CliqueTree tree;
  double cost;  ///< modelled nanoseconds for an iteration
  double undivided_cost;
};

/// Chooses cliques for a block whose entries are sorted by variable. Returns none if they would not
/// make an interior-point iteration much cheaper, or if `forced`, only if the block is dense.
///
/// Small cliques are cheap cones, but each entry that two of them share is one more unknown in the
/// Newton system. A clique is merged with its parent wherever that lowers the modelled cost of
/// both.
[[nodiscard]] std::optional<Split> choose_cliques(int order, const std::vector<BlockEntry>& entries,
                                                  bool forced);

}  // namespace saddle::internal::chordal
