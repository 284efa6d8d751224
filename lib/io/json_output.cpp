#include "io/json_output.hpp"

#include <cmath>

#include "io/text.hpp"

namespace saddle::internal {

std::string json_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value + 0.0) : "null";  // −0 + 0 is 0
}

std::string json_string(std::string_view text) {
  std::string json = "\"";
  for (const char c : printable(text)) {
    if (c == '"' || c == '\\') json += '\\';
    json += c;
  }
  return json + '"';
}

void write_json_array(OutputFile& file, ConstVectorView values) {
  file.write("[");
  for (Index i = 0; i < values.size(); ++i) {
    if (i > 0) file.write(", ");
    file.write(json_number(values[i]));
  }
  file.write("]");
}

}  // namespace saddle::internal
