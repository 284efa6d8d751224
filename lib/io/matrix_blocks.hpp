// What the CBF and SDPA share: symmetric matrices, listed entry by entry.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "io/entries.hpp"
#include "io/file_terms.hpp"
#include "io/text_input.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// A block takes some 16 bytes of a file for each diagonal entry, so this admits even the sparsest
/// up to order 8000.
inline constexpr double packed_entries_per_byte = 256;

[[nodiscard]] inline Index total_size(const std::vector<MatrixBlock>& blocks) {
  return blocks.empty() ? 0 : blocks.back().start + blocks.back().size() - blocks.front().start;
}

/// Puts a block after the others, unless the file is too small to call for so much.
inline void append_block(std::vector<MatrixBlock>& blocks, double order, bool diagonal,
                         const TextInput& input) {
  const double size = diagonal ? order : order * (order + 1) / 2;
  input.require_plausible(order, "rows of a matrix block");
  input.require_plausible(double(total_size(blocks)) + size, "entries of matrix blocks",
                          packed_entries_per_byte);
  blocks.push_back({total_size(blocks), static_cast<Index>(order), diagonal});
}

struct PackedEntry {
  int index = 0;
  double value = 0;
};

/// Where a block holds entry (i, j), counted from 0, and with what value.
[[nodiscard]] inline PackedEntry packed_entry(const MatrixBlock& block, int i, int j,
                                              double value) {
  return {static_cast<int>(block.start + (block.diagonal ? i : packed_index(i, j))),
          i == j ? value : std::numbers::sqrt2 * value};
}

/// Undoes the factor √2. Two neighboring doubles may pack to the same value; the one that people
/// wrote is the one with fewer digits.
[[nodiscard]] inline double unpacked_off_diagonal(double packed) {
  const double quotient = packed / std::numbers::sqrt2;
  const double rounded = parse_number(fmt::format("{:.15g}", quotient)).value_or(quotient);
  return std::numbers::sqrt2 * rounded == packed ? rounded : quotient;
}

/// Both formats forbid repeated entries, and programs disagree on what they mean.
[[nodiscard]] inline SparseMatrix assembled_without_repeats(const FileEntries& entries, Index rows,
                                                            Index columns, TextInput& input) {
  return assembled(entries, rows, columns, [&](const FileEntry& first, const FileEntry& repeat) {
    input.blame_line(repeat.line);
    input.fail("line {} gave this entry already, or its mirror image; give each one once",
               first.line);
  });
}

}  // namespace saddle::internal
