#pragma once

#include <vector>

#include "saddle/structure.hpp"

namespace saddle::internal::structure {

/// What one rank holds of a problem: the linking variables and rows, then those of its blocks.
struct Share {
  QuadraticProgram problem;
  Index linking_variables = 0;
  Index linking_rows = 0;
  std::vector<int> variables;  ///< the index of each in the whole problem
  std::vector<int> rows;
};

/// The problem has every part, with P full. Its constant goes to the first rank.
[[nodiscard]] Share share_of(const QuadraticProgram& problem, const Structure& structure, int rank,
                             int ranks);

/// A cut for any problem: runs of columns with equally many entries, which all the rows link. The
/// variables that P joins to others stay together.
[[nodiscard]] Structure cut_by_columns(const QuadraticProgram& problem, int blocks);

/// These variables and rows of such a problem, with no constant and no names.
[[nodiscard]] QuadraticProgram part_of(const QuadraticProgram& problem,
                                       const std::vector<int>& variables,
                                       const std::vector<int>& rows);

/// Appends the index of each label that is `wanted`.
void append_labeled(const std::vector<int>& labels, int wanted, std::vector<int>& indices);

}  // namespace saddle::internal::structure
