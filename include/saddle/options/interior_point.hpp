#pragma once

#include <optional>

namespace saddle {

struct InteriorPointOptions {
  /// The most centrality correctors in one iteration. By default, as many as the cost of a
  /// factorization over that of a solve repays.
  std::optional<int> max_correctors{};
};

}  // namespace saddle
