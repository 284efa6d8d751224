#include "io/recognition.hpp"

#include <algorithm>
#include <array>

#include "io/formats.hpp"

namespace saddle::internal {

bool has_extension(const std::filesystem::path& path, Extensions extensions) {
  const bool gzipped = equal_ignoring_case(path.extension().string(), ".gz");
  const std::string own = (gzipped ? path.stem() : path).extension().string();
  return std::ranges::any_of(extensions,
                             [&](auto other) { return equal_ignoring_case(own, other); });
}

std::optional<FileFormat> format_of_extension(const std::filesystem::path& path) {
  std::filesystem::path name = to_upper(path.filename().string());
  if (name.extension() == ".GZ") name = name.stem();
  const std::string extension = name.extension().string();
  if (extension == ".MPS" || extension == ".QPS") return FileFormat::mps;
  if (extension == ".LP") return FileFormat::lp;
  if (extension == ".CBF") return FileFormat::cbf;
  if (extension == ".DAT-S" || extension == ".SDPA") return FileFormat::sdpa;
  if (extension == ".NL") return FileFormat::nl;
  return std::nullopt;
}

bool is_smps(const std::filesystem::path& path, const ReadOptions& options) {
  if (options.format != FileFormat::automatic) return options.format == FileFormat::smps;
  return !format_of_extension(path) &&
         (has_extension(path, core_extensions) || has_extension(path, time_extensions) ||
          has_extension(path, stoch_extensions));
}

bool is_nl(std::string_view bytes, char letter) {
  if (!bytes.starts_with(letter)) return false;
  bytes.remove_prefix(1);
  for (int line = 0; line < 2; ++line) {
    const std::size_t end = std::min(bytes.find('\n'), bytes.size());
    std::string_view words = bytes.substr(0, std::min(end, bytes.find('#')));
    if (line == 1 && trimmed(words).empty()) return false;
    while (!trimmed(words).empty()) {
      if (!parse_number(take_word(words))) return false;
    }
    bytes.remove_prefix(std::min(end + 1, bytes.size()));
  }
  return true;
}

FileFormat format_of_content(TextInput& input) {
  constexpr auto mps_openings = std::to_array<std::string_view>({"NAME", "ROWS", "OBJNAME"});
  if (is_nl(input.text(), 'g') || is_binary_nl(input.text())) return FileFormat::nl;
  bool after_sense = false;  // OBJSENSE may open an MPS file or a CBF file
  while (input.next_line()) {
    std::string_view line = input.line();
    const std::string word = to_upper(take_word(line));
    if (word.front() == '\\') return FileFormat::lp;
    if (word.find_first_of("*#\"") == 0) continue;
    after_sense = after_sense || word.starts_with("OBJSENS");
    if (word.starts_with("OBJSENS") || (after_sense && parse_sense(word))) continue;

    if (std::ranges::count(mps_openings, word) > 0) return FileFormat::mps;
    if (word == "VER") return FileFormat::cbf;
    if (parse_sense(word.substr(0, word.find_first_of(":\\")))) return FileFormat::lp;
    if (parse_integer(word.substr(0, word.find('=')))) {
      if (line.find(':') == std::string_view::npos || line.find('=') != std::string_view::npos) {
        return FileFormat::sdpa;
      }
    }
    // The extension's reader can say best what is wrong.
    if (const auto named = format_of_extension(input.name())) return *named;
    input.fail("this is not the start of an MPS, LP, CBF, SDPA or .nl file: {}",
               quote(input.line()));
  }
  input.fail("the file holds no problem: it is empty, or has only comments");
}

}  // namespace saddle::internal
