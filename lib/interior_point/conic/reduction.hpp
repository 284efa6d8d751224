#pragma once

#include <vector>

#include "interior_point/conic/slack_form.hpp"

namespace saddle::internal::conic {

/// The unknowns ξ that are left of a Newton system once all that is cheap has been eliminated: Δx
/// for each variable that no cone owns, then −Δz for each kept row that owns no variable.
///
/// The step of every row's leader is Tξ plus a constant. In a folded row it is Δs, from the row's
/// own equation. In a row that owns a variable it is Δz, from that variable's equation.
struct Reduction {
  explicit Reduction(const SlackForm& form);

  [[nodiscard]] Index free_variables() const { return std::ssize(variable_of_unknown); }
  [[nodiscard]] Index size() const { return T.cols(); }

  std::vector<int> variable_of_unknown;
  std::vector<int> unknown_of_variable;  ///< −1 if it is owned
  std::vector<int> unknown_of_row;       ///< for the kept rows; −1 if it owns a variable
  SparseMatrix T;
  SparseMatrix Tt;
};

}  // namespace saddle::internal::conic
