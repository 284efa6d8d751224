// JSON values, for the files that Saddle writes.
#pragma once

#include <string>
#include <string_view>

#include "io/output_file.hpp"
#include "saddle/types.hpp"

namespace saddle::internal {

/// With round-trip digits. JSON has no infinity or NaN, so these are `null`.
[[nodiscard]] std::string json_number(double value);

/// In double quotes. Whatever the bytes, the result is valid UTF-8 with no control character.
[[nodiscard]] std::string json_string(std::string_view text);

void write_json_array(OutputFile& file, ConstVectorView values);

}  // namespace saddle::internal
