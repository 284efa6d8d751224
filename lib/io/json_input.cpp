#include "io/json_input.hpp"

#include <algorithm>

namespace saddle::internal {

nlohmann::json read_json_object(TextInput& input, std::string_view kind) {
  const std::string_view text = input.text();
  nlohmann::json json;
  try {
    json = nlohmann::json::parse(text.begin(), text.end(), nullptr, true, /*ignore_comments=*/true);
  } catch (const nlohmann::json::parse_error& error) {
    const std::string_view before = text.substr(0, error.byte - 1);
    input.blame_line(std::ranges::count(before, '\n') + 1);
    if (before.size() == text.size()) input.fail("the {} file is cut short", kind);
    input.fail("a {} file must be JSON, and this is not, near {}", kind,
               quote(text.substr(before.size(), 20)));
  } catch (const nlohmann::json::out_of_range&) {
    input.fail("a number in the {} file is too large for a double", kind);
  }
  if (!json.is_object()) input.fail("a {} file must hold a JSON object", kind);
  if (const auto format = json.find("format"); format != json.end() && *format != 1) {
    input.fail("\"format\" must be 1; a later version of Saddle may have written this {} file",
               kind);
  }
  return json;
}

Vector json_vector(const nlohmann::json& list, Index size, std::string_view name,
                   const TextInput& input) {
  if (!list.is_array()) input.fail("\"{}\" must be a list of numbers", name);
  if (std::ssize(list) != size) {
    input.fail("\"{}\" has {} entries, but the problem calls for {}", name, list.size(), size);
  }
  Vector values(size);
  for (Index i = 0; i < size; ++i) {
    if (!list[i].is_number()) input.fail("entry {} of \"{}\" is not a number", i, name);
    values[i] = list[i].get<double>();
  }
  return values;
}

}  // namespace saddle::internal
