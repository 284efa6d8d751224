#include "presolve/block_splitting.hpp"

#include <algorithm>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

std::vector<std::vector<int>> diagonal_blocks(Index order,
                                              const std::function<bool(Index)>& present) {
  std::vector<int> unreached(order);
  for (int i = 0; i < order; ++i) unreached[i] = static_cast<int>(order) - 1 - i;
  std::vector<std::vector<int>> blocks;
  while (!unreached.empty()) {
    std::vector<int>& block = blocks.emplace_back(1, unreached.back());
    unreached.pop_back();
    for (std::size_t next = 0; next < block.size(); ++next) {
      std::erase_if(unreached, [&](int i) {
        const bool joined = present(packed_index(i, block[next]));
        if (joined) block.push_back(i);
        return joined;
      });
    }
    std::ranges::sort(block);
  }
  return blocks;
}

}  // namespace saddle::internal
