// Names that a format can hold.
#pragma once

#include <string>
#include <vector>

#include "saddle/cone_program.hpp"

namespace saddle::internal {

struct WrittenNames {
  std::vector<std::string> variables;
  std::vector<std::string> rows;  ///< the linear rows, then the quadratic constraints
  std::string objective;
};

/// The problem's own names where they are valid and distinct. In the others an underscore replaces
/// what is not allowed, and a number is added where that makes a clash.
[[nodiscard]] WrittenNames written_names(const ConeProgram& problem,
                                         bool (*is_valid)(std::string_view name));

}  // namespace saddle::internal
