#pragma once

#include <span>

#include "autodiff/graph.hpp"
#include "io/nl/stream.hpp"

namespace saddle::internal::nl {

/// Reads an expression in prefix notation, of any depth, and returns its node. `defined` has the
/// node of each variable and common expression, or −1 where the file has not yet given it.
[[nodiscard]] int read_expression(Stream& stream, autodiff::Graph& graph,
                                  std::span<const int> defined);

/// Reads an index into `defined`, and returns that node.
[[nodiscard]] int read_reference(Stream& stream, std::span<const int> defined);

}  // namespace saddle::internal::nl
