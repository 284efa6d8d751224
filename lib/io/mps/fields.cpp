#include "io/mps/fields.hpp"

#include <algorithm>

#include "io/encoding.hpp"

namespace saddle::internal::mps {
namespace {

struct Keyword {
  std::string_view word;
  Section section;
};

constexpr auto keywords = std::to_array<Keyword>({{"NAME", Section::name},
                                                  {"OBJSENSE", Section::objective_sense},
                                                  {"OBJSENS", Section::objective_sense},
                                                  {"OBJNAME", Section::objective_name},
                                                  {"ROWS", Section::rows},
                                                  {"LAZYCONS", Section::rows},
                                                  {"COLUMNS", Section::columns},
                                                  {"RHS", Section::right_hand_sides},
                                                  {"RANGES", Section::ranges},
                                                  {"BOUNDS", Section::bounds},
                                                  {"QUADOBJ", Section::objective_triangle},
                                                  {"QMATRIX", Section::objective_matrix},
                                                  {"QSECTION", Section::row_triangle},
                                                  {"QCMATRIX", Section::row_matrix},
                                                  {"SOS", Section::unsupported},
                                                  {"SETS", Section::unsupported},
                                                  {"INDICATORS", Section::unsupported},
                                                  {"GENCONS", Section::unsupported},
                                                  {"PWLOBJ", Section::unsupported},
                                                  {"USERCUTS", Section::cuts},
                                                  {"CSECTION", Section::unsupported},
                                                  {"ENDATA", Section::end}});

}  // namespace

Fields free_fields(std::string_view line) {
  Fields fields;
  for (std::string_view& word : fields.word) {
    word = take_word(line);
    if (word.empty() || (word == "$" && fields.count > 1)) {  // the rest is a comment
      word = {};
      break;
    }
    ++fields.count;
  }
  return fields;
}

Fields fixed_fields(const TextInput& input) {
  struct Span {
    std::size_t gap;
    std::size_t width;
  };
  // A number may run on into the gap after it, as it does in files with many digits.
  constexpr std::array<Span, 6> spans{{{1, 2}, {1, 8}, {2, 8}, {2, 15}, {0, 8}, {2, 1000}}};

  std::string_view rest = input.line();
  const auto take = [&rest](std::size_t characters) {
    const std::string_view taken = rest.substr(0, character_offset(rest, characters));
    rest.remove_prefix(taken.size());
    return trimmed(taken);
  };
  Fields fields;
  for (const auto [gap, width] : spans) {
    if (!take(gap).empty()) {
      input.fail("a field is out of its columns, which a file with spaces in names must keep to");
    }
    const std::string_view word = take(width);
    if (word.starts_with("$ ")) break;
    if (!word.empty()) fields.word[fields.count++] = word;
  }
  return fields;
}

std::optional<Section> heading(std::string_view line, const Fields& fields, Section current) {
  const bool indented = is_blank(line.front());
  const bool in_preamble = current < Section::rows;
  if (indented && !in_preamble && fields.count > 2) return std::nullopt;

  const auto* keyword = std::ranges::find_if(
      keywords, [&](const Keyword& k) { return equal_ignoring_case(k.word, fields[0]); });
  if (keyword == keywords.end()) return std::nullopt;
  const bool names_a_row =
      keyword->section == Section::row_triangle || keyword->section == Section::row_matrix;
  const bool is_heading = in_preamble || fields.count == 1 || (names_a_row && fields.count == 2) ||
                          (!indented && keyword->word == "CSECTION") ||
                          (!indented && !parse_number(fields[fields.count - 1]));
  return is_heading ? std::optional(keyword->section) : std::nullopt;
}

}  // namespace saddle::internal::mps
