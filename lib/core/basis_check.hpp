#pragma once

#include <string_view>

#include "core/error.hpp"
#include "saddle/basis.hpp"

namespace saddle::internal {

/// Refuses a basis that is not of an LP with these sizes.
inline void check_basis(const Basis& basis, Index columns, Index rows, std::string_view name) {
  if (std::ssize(basis.columns) != columns || std::ssize(basis.rows) != rows) {
    refuse("{} has {} columns and {} rows, but the problem has {} and {}", name,
           basis.columns.size(), basis.rows.size(), columns, rows);
  }
  for (const auto* part : {&basis.columns, &basis.rows}) {
    for (const BasisStatus status : *part) {
      if (status >= BasisStatus::basic && status <= BasisStatus::zero) continue;
      refuse("{} has the entry {}, which is no BasisStatus", name, static_cast<int>(status));
    }
  }
}

}  // namespace saddle::internal
