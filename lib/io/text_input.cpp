#include "io/text_input.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <limits>
#include <memory>
#include <system_error>

#include "io/encoding.hpp"
#include "io/gzip.hpp"

namespace saddle::internal {
namespace {

// Any file may declare this much of anything: the vectors of such a problem take a few megabytes.
constexpr double always_plausible = 1 << 20;

// More warnings of one kind would only bury the other kinds.
constexpr std::int64_t warnings_of_a_kind = 3;

std::string input_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

std::string file_bytes(const std::filesystem::path& path) {
  const auto fail = [&] {
    const std::string cause = std::generic_category().message(errno);
    fail_file(input_name(path), "cannot be read: {}", cause);
  };
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(
      path == "-" ? stdin : std::fopen(path.c_str(), "rbe"), close);
  if (!file) fail();

  std::string bytes;
  std::error_code size_unknown;
  const auto size = std::filesystem::file_size(path, size_unknown);
  if (!size_unknown) bytes.reserve(size);
  std::string chunk(1 << 16, '\0');
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
    bytes.append(chunk, 0, count);
  }
  if (std::ferror(file.get()) != 0) fail();
  return bytes;
}

void refuse_other_archives(std::string_view bytes, std::string_view name) {
  constexpr std::array<std::array<std::string_view, 2>, 4> archives{{{"BZh91AY&SY", "bzip2"},
                                                                     {"\xFD\x37zXZ", "xz"},
                                                                     {"\x28\xB5\x2F\xFD", "zstd"},
                                                                     {"PK\x03\x04", "zip"}}};
  for (const auto& [magic, tool] : archives) {
    if (bytes.starts_with(magic)) {
      fail_file(name, "it is a {} archive; unpack it first (only gzip is read as it is)", tool);
    }
  }
}

}  // namespace

TextInput::TextInput(const std::filesystem::path& path, BinaryTest is_binary) try
    : TextInput(input_name(path), file_bytes(path), is_binary) {
} catch (const std::bad_alloc&) {
  fail_file(input_name(path), "there is not enough memory to read it");
}

TextInput::TextInput(std::string name, std::string bytes, BinaryTest is_binary)
    : name_(std::move(name)) {
  if (is_gzip(bytes)) bytes = gunzipped(bytes, name_);
  refuse_other_archives(bytes, name_);
  text_ = is_binary != nullptr && is_binary(bytes) ? std::move(bytes)
                                                   : decoded_text(std::move(bytes), name_);
}

bool TextInput::next_line() {
  while (next_ < text_.size()) {
    const std::size_t end = std::min(text().find('\n', next_), text_.size());
    line_ = {text_.data() + next_, end - next_};
    next_ = end + 1;
    blamed_line_ = ++line_number_;
    while (!line_.empty() && is_blank(line_.back())) line_.remove_suffix(1);
    if (!line_.empty()) return true;
  }
  line_ = {};
  return false;
}

void TextInput::rewind() {
  next_ = 0;
  line_ = {};
  blamed_line_ = line_number_ = 0;
  warnings_.clear();
  warning_kinds_.clear();
}

double TextInput::bound(std::string_view word) const {
  if (const std::optional<double> value = parse_number(word)) return *value;
  if (word.empty()) fail("the line ends where a number should be");
  const bool has_comma = word.find(',') != std::string_view::npos;
  fail("{} is not a number{}", quote(word),
       has_comma ? "; write a decimal point, and no separator of thousands" : "");
}

double TextInput::number(std::string_view word) const {
  const double value = bound(word);
  if (std::isinf(value)) fail("{} is infinite, which only a bound may be", quote(word));
  return value;
}

std::int64_t TextInput::integer(std::string_view word, std::int64_t low, std::int64_t high,
                                std::string_view what) const {
  const std::optional<std::int64_t> value = parse_integer(word);
  if (word.empty()) fail("the line ends where {} should be", what);
  if (!value) fail("{} is {}, which is not a whole number", what, quote(word));
  if (high < low) fail("{} is {}, but the file declares none", what, *value);
  if (*value < low || *value > high) {
    fail("{} is {}; it must be from {} to {}", what, *value, low, high);
  }
  return *value;
}

void TextInput::require_plausible(double count, std::string_view what, double per_byte) const {
  const double limit = std::min<double>(always_plausible + per_byte * double(text_.size()),
                                        std::numeric_limits<int>::max() - 1);
  if (count > limit) {
    fail("{:.0f} {} are too many: a file of {} bytes may declare at most {:.0f}", count, what,
         text_.size(), limit);
  }
}

void TextInput::warn_if_unterminated() {
  if (!text_.empty() && !is_blank(text_.back())) {
    warn("the last line has no line end; it was read as it is, but check that it is not cut short");
  }
}

std::vector<std::string> TextInput::warnings() const {
  std::vector<std::string> all = warnings_;
  for (const WarningKind& kind : warning_kinds_) {
    if (kind.count <= warnings_of_a_kind) continue;
    all[kind.last_shown] += fmt::format(" (and {} more like it)", kind.count - warnings_of_a_kind);
  }
  return all;
}

std::string TextInput::place() const {
  return blamed_line_ == 0 ? name_ : fmt::format("{}:{}", name_, blamed_line_);
}

bool TextInput::admits_warning(const char* pattern) {
  auto kind = std::ranges::find(warning_kinds_, pattern, &WarningKind::pattern);
  if (kind == warning_kinds_.end()) kind = warning_kinds_.insert(kind, {pattern});
  if (++kind->count > warnings_of_a_kind) return false;
  kind->last_shown = warnings_.size();
  return true;
}

}  // namespace saddle::internal
