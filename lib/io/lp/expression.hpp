#pragma once

#include "io/draft.hpp"
#include "io/lp/lexer.hpp"

namespace saddle::internal::lp {

/// ½xᵀPx + aᵀx + constant. A variable may appear in several terms.
struct Expression {
  FileEntries quadratic;  ///< both triangles of P
  FileEntries linear;     ///< the rows are not set
  double constant = 0;
  bool is_empty = true;

  [[nodiscard]] bool has_variables() const { return !linear.empty() || !quadratic.empty(); }
};

enum class Place { objective, constraint };

/// Reads terms for as long as signs join them. New variables are added to the draft.
[[nodiscard]] Expression read_expression(Lexer& tokens, const TextInput& input, Draft& draft,
                                         Place place);

/// A number with its signs. It may be infinite.
[[nodiscard]] double read_signed_number(Lexer& tokens, const TextInput& input);

}  // namespace saddle::internal::lp
