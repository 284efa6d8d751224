#pragma once

#include <string>
#include <vector>

#include "saddle/types.hpp"

namespace saddle {

/// Optional names, used in messages and files. A list is empty or complete.
struct Names {
  std::string problem{};
  std::string objective{};
  std::vector<std::string> variables{};
  std::vector<std::string> rows{};
};

/// minimize ½xᵀPx + qᵀx + r  subject to  l ≤ Ax ≤ u,  lb ≤ x ≤ ub.
///
/// An omitted part is absent: no P is a linear program, no l or lb is no lower bound. Equal bounds
/// make an equality. P must be positive semidefinite (negative, to maximize).
struct QuadraticProgram {
  SparseMatrix P{};
  Vector q{};
  double r = 0;
  SparseMatrix A{};
  Vector l{};
  Vector u{};
  Vector lb{};
  Vector ub{};
  Sense sense = Sense::minimize;
  Storage P_storage = Storage::full;
  Names names{};
};

}  // namespace saddle
