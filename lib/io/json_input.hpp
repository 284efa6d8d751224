// JSON, for the files that Saddle reads.
#pragma once

#include <nlohmann/json.hpp>

#include "io/text_input.hpp"
#include "saddle/types.hpp"

namespace saddle::internal {

/// The object that a file holds. `kind` names the file for messages: "solution".
[[nodiscard]] nlohmann::json read_json_object(TextInput& input, std::string_view kind);

/// A list of exactly `size` numbers. `name` says which, for messages.
[[nodiscard]] Vector json_vector(const nlohmann::json& list, Index size, std::string_view name,
                                 const TextInput& input);

}  // namespace saddle::internal
