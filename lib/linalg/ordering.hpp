#pragma once

#include <cstdint>
#include <vector>

#include "saddle/options/factorization.hpp"
#include "saddle/types.hpp"

namespace saddle::internal {

/// A pivot order with its postordered elimination tree. Nodes are numbered as pivots.
struct EliminationTree {
  Ordering ordering = Ordering::natural;
  std::vector<int> order;   ///< the matrix's row for each pivot
  std::vector<int> parent;  ///< −1 at a root
  std::vector<int> count;   ///< entries in each column of L, with the diagonal
  std::int64_t nonzeros = 0;
  double flops = 0;  ///< Σ count²
};

/// Orders the pattern of an upper triangle. `ordering` is not `automatic`. Where CHOLMOD was built
/// without METIS, or METIS lacks memory, AMD stands in for nested dissection.
[[nodiscard]] EliminationTree order_pivots(const SparseMatrix& upper, Ordering ordering);

/// The upper triangle of a symmetrically permuted matrix, as references to the original's entries.
/// The rows of a column are in no particular order.
struct PermutedPattern {
  PermutedPattern(const SparseMatrix& upper, const std::vector<int>& order);

  std::vector<int> start;
  std::vector<int> row;
  std::vector<int> source;
};

}  // namespace saddle::internal
