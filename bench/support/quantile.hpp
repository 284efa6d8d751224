#pragma once

#include <algorithm>
#include <vector>

namespace saddle::bench {

/// The value that this share of the others lie below. There is at least one, and the share is
/// under 1.
inline double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(share * static_cast<double>(values.size()))];
}

}  // namespace saddle::bench
