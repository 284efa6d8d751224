// The labels of a problem's blocks. Problems here are in standard form.
#pragma once

#include <vector>

#include "saddle/structure.hpp"

namespace saddle::internal::structure {

/// As `find_structure`. The names are for messages.
[[nodiscard]] Structure structure_of(const QuadraticProgram& problem, const Names& names,
                                     const DecompositionOptions& options);

/// Makes `linking` whatever joins two blocks, and what P joins to a linking variable. Then numbers
/// the blocks that are left without gaps, and counts.
[[nodiscard]] Structure mended(const QuadraticProgram& problem, std::vector<int> variable_blocks,
                               std::vector<int> row_blocks);

/// The variables and rows in each block.
[[nodiscard]] std::vector<Index> block_sizes(const Structure& structure);

/// Deals blocks of these sizes into bundles of about equal size. Returns the bundle of each.
[[nodiscard]] std::vector<int> bundles_of(const std::vector<Index>& sizes, int bundles);

/// The structure whose blocks are at most this many such bundles.
[[nodiscard]] Structure bundled(Structure structure, int bundles);

}  // namespace saddle::internal::structure
