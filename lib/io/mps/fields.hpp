// The lines of an MPS file: section headings, and the fields of data lines.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "io/text_input.hpp"

namespace saddle::internal::mps {

enum class Layout {
  free,   ///< blanks separate the fields
  fixed,  ///< the fields have set columns, so names may have spaces
};

/// The fields of a line that are not blank. Those beyond `count` are empty.
struct Fields {
  std::array<std::string_view, 8> word{};
  int count = 0;

  std::string_view operator[](int index) const { return word[index]; }
};

[[nodiscard]] Fields free_fields(std::string_view line);
[[nodiscard]] Fields fixed_fields(const TextInput& input);

/// Whether a name can be written as one field of the free layout.
[[nodiscard]] inline bool is_valid_name(std::string_view name) {
  return !name.empty() && name.find(' ') == std::string_view::npos &&
         name.find_first_of("*$'") != 0;
}

enum class Section {
  none,
  name,
  objective_sense,
  objective_name,
  rows,
  cuts,
  columns,
  right_hand_sides,
  ranges,
  bounds,
  objective_triangle,  ///< QUADOBJ: one triangle of P in ½xᵀPx
  objective_matrix,    ///< QMATRIX: all of P in ½xᵀPx
  row_triangle,        ///< QSECTION: one triangle of P in ½xᵀPx, for a named row
  row_matrix,          ///< QCMATRIX: all of Q in xᵀQx, for a named row
  unsupported,
  end,
};

/// The section that a line opens, if it is a heading. Headings may be indented and data need not
/// be, so a heading is known by its keyword and by what follows it.
[[nodiscard]] std::optional<Section> heading(std::string_view line, const Fields& fields,
                                             Section current);

}  // namespace saddle::internal::mps
