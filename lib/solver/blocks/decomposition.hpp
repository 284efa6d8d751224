#pragma once

#include <optional>
#include <string>

#include "core/context.hpp"
#include "core/convex_program.hpp"
#include "core/partition.hpp"
#include "presolve/reductions/postsolve.hpp"

namespace saddle::internal::by_blocks {

/// The most linking variables and rows whose dense Schur complement is worth factoring.
inline constexpr Index largest_border = 5000;

/// What came of `Options::decompose`.
struct Decomposition {
  std::optional<Partition> partition;  ///< absent if the problem is solved whole
  std::string note;                    ///< a sentence for the result's message
};

/// Finds the blocks, if the context's method can use them.
[[nodiscard]] Decomposition decompose(const ConvexProgram& problem, const Names& names,
                                      const Context& context);

/// The blocks that presolve has left of those of one process.
[[nodiscard]] Partition narrowed(const Partition& partition, const Postsolve& presolved);

/// Of a member's share, whose first variables and rows link it to the others'.
[[nodiscard]] Partition partition_of_share(const ConicForm& share, Index variables, Index rows,
                                           Team& team);

}  // namespace saddle::internal::by_blocks
