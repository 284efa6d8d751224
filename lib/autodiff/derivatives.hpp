#pragma once

#include <optional>
#include <vector>

#include "autodiff/graph.hpp"

namespace saddle::internal::autodiff {

/// The node that holds a derivative in variable `first`, or in both.
struct Derivative {
  int node;
  int first = 0;
  int second = 0;
};

/// Those that are not zero throughout.
struct Derivatives {
  std::vector<Derivative> gradient;
  std::optional<std::vector<Derivative>> hessian;  ///< one triangle; absent if it is too large
};

/// Adds to a graph the nodes for the derivatives of `root`, in one reverse sweep: edge pushing
/// (Gower and Mello, Optim. Methods Softw. 27, 2012), carried out on symbols. It finds the pattern
/// too, at a cost in proportion to the entries. The graph has one leaf for each variable.
[[nodiscard]] Derivatives differentiate(Graph& graph, int root);

}  // namespace saddle::internal::autodiff
