#pragma once

#include <string>
#include <string_view>

namespace saddle::internal {

[[nodiscard]] inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// The content of all the members of a gzip file. One that is cut short or damaged is refused.
[[nodiscard]] std::string gunzipped(std::string_view bytes, std::string_view name);

/// A whole gzip member, without a time stamp. Members that are joined make one gzip file.
[[nodiscard]] std::string gzipped(std::string_view text);

}  // namespace saddle::internal
