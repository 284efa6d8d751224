#pragma once

#include <string_view>
#include <vector>

namespace saddle {

/// Where a variable, or a row's activity, stands at a vertex. `zero` is a free one held at 0.
enum class BasisStatus : signed char { basic, lower, upper, zero };

/// A vertex of an LP. As many variables and rows are basic as there are rows.
struct Basis {
  std::vector<BasisStatus> columns{};
  std::vector<BasisStatus> rows{};

  [[nodiscard]] bool empty() const { return columns.empty() && rows.empty(); }
  bool operator==(const Basis&) const = default;
};

/// The enumerator's own name: "basic".
[[nodiscard]] std::string_view to_string(BasisStatus status);

}  // namespace saddle
