#pragma once

#include <functional>
#include <vector>

#include "saddle/types.hpp"

namespace saddle::internal {

/// The diagonal blocks that a symmetric matrix has under some permutation, each as its ascending
/// indices. `present` tells whether an entry, by its packed index, can be nonzero.
[[nodiscard]] std::vector<std::vector<int>> diagonal_blocks(
    Index order, const std::function<bool(Index)>& present);

}  // namespace saddle::internal
