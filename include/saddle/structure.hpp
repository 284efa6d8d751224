// The block structure of an LP or QP, which `Options::decompose` solves by. See
// docs/decomposition.md.
#pragma once

#include <filesystem>
#include <vector>

#include "saddle/options/decomposition.hpp"
#include "saddle/quadratic_program.hpp"

namespace saddle {

/// Blocks that touch one another only through linking variables and linking rows.
struct Structure {
  /// The block of each variable and of each row, from 0; or `linking`.
  std::vector<int> variable_blocks{};
  std::vector<int> row_blocks{};

  int blocks = 0;
  Index linking_variables = 0;
  Index linking_rows = 0;

  /// Whether there are several blocks, with a linking part that is small enough to solve by them.
  bool useful = false;
};

/// Completes the labels that are given, or else partitions the problem's graph. Labels that
/// contradict the problem are refused with InputError.
[[nodiscard]] Structure find_structure(const QuadraticProgram& problem,
                                       const DecompositionOptions& options = {});

/// Reads the blocks of the problem's rows, by their names, from a .dec file. Throws FileError.
[[nodiscard]] DecompositionOptions read_decomposition(const std::filesystem::path& path,
                                                      const QuadraticProgram& problem);

/// Draws A as a PNG file: the blocks along the diagonal, and the linking part right and below.
void write_picture(const std::filesystem::path& path, const QuadraticProgram& problem,
                   const Structure& structure);

}  // namespace saddle
