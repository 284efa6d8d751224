#pragma once

#include <vector>

#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {

/// Pivots in groups that are stored as dense blocks, in postorder.
struct Supernodes {
  std::vector<int> order;   ///< the matrix's row for each pivot
  std::vector<int> first;   ///< the first pivot of each supernode, and then the matrix's size
  std::vector<int> parent;  ///< −1 at a root
};

/// Groups columns, storing some zeros wherever a model of the costs says that it pays (after
/// Ashcraft and Grimes, ACM TOMS 15, 1989). The border is the last group.
[[nodiscard]] Supernodes amalgamate(const EliminationTree& tree);

}  // namespace saddle::internal
