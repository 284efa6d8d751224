#include "io/dataset/table.hpp"

#include "io/dataset/builder.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace saddle::internal::dataset {
namespace {

// The delimiter and the width are judged on this many lines: enough to outvote a title.
constexpr int lines_to_judge = 20;

/// "# of rooms,price" is a header, so a comment among the records is one that lacks their width.
bool has_comment_mark(std::string_view line) { return trimmed(line).starts_with('#'); }

/// The cells of a line, up to the last that is not empty.
int count_cells(std::string_view line, char delimiter) {
  int cells = 1;
  int filled = 0;
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') quoted = !quoted;
    if (c == delimiter && !quoted) {
      if (delimiter != ' ' || filled == cells) ++cells;
    } else if (!is_blank(c)) {
      filled = cells;
    }
  }
  return filled;
}

/// Whether a number with one mark, such as "1,234" or "1.234", could be a whole number.
bool could_be_thousands(std::string_view number) {
  number.remove_prefix(std::min(number.find_first_of("0123456789,."), number.size()));
  const std::size_t mark = number.find_first_of(",.");
  return mark >= 1 && mark <= 3 && number.front() != '0' && number.size() == mark + 4 &&
         std::all_of(number.end() - 3, number.end(), is_digit);
}

bool is_number(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return parse_number(cell).has_value();
}

/// Whether a quoted cell goes on in the next line.
bool opens_quote(std::string_view line) {
  const std::size_t last = line.rfind('"');
  return std::ranges::count(line, '"') % 2 == 1 &&
         (last == 0 || line.find_last_of(",;\t| \"", last - 1) == last - 1 || line.front() == '"');
}

/// Whether all cells are numbers but for a label. The columns of a data frame that were never
/// named are 0, 1, 2…, and beside a named one they pass as a header.
bool looks_like_data(const std::vector<std::string>& cells) {
  int words = 0;
  int numbers = 0;
  bool counting = true;
  for (const std::string& cell : cells) {
    if (is_number(cell)) {
      counting = counting && cell == std::to_string(numbers);
      ++numbers;
    } else if (!cell.empty()) {
      ++words;
    }
  }
  return words == 0 || (words == 1 && numbers > 0 && !(counting && numbers > 1));
}

}  // namespace

Table::Table(TextInput& input) : input_(input) {
  if (!find_header(find_layout())) {
    fail_file(input_.name(), "it is neither a LIBSVM file nor a table of two columns or more");
  }
}

// Picks the delimiter under which the most lines agree on a width, and returns that width.
int Table::find_layout() {
  int best_votes = 0;
  int width = 2;
  // The comma comes late, since in a tie it may be the decimal mark.
  for (const char delimiter : {';', '\t', '|', ',', ' '}) {
    if (delimiter == ' ' && best_votes > 0) break;
    std::map<int, int> votes;
    input_.rewind();
    for (int lines = 0; lines < lines_to_judge && input_.next_line();) {
      if (has_comment_mark(input_.line())) continue;
      ++lines;
      const int cells = count_cells(input_.line(), delimiter);
      if (cells < 2 || ++votes[cells] <= best_votes) continue;
      best_votes = votes[cells];
      width = cells;
      delimiter_ = delimiter;
    }
  }
  input_.rewind();
  return width;
}

bool Table::find_header(int width) {
  while (input_.next_line()) {
    const int cells = count_cells(input_.line(), delimiter_);
    if (has_comment_mark(input_.line())) {
      // It is the header if the numbers come next, as NumPy writes them.
      const std::string_view names = trimmed(trimmed(input_.line()).substr(1));
      if (count_cells(names, delimiter_) != width) continue;
      split(names);
      header_ = cells_;
    } else if (cells >= width || opens_quote(input_.line()) || lacks_row_names(width)) {
      read_header(width);
      return true;
    } else if (cells > 0) {
      input_.warn("{} was taken for a title, and passed over", quote(input_.line()));
    }
  }
  return false;
}

// R quotes its names, and gives none to the first column, which holds the names of the rows.
bool Table::lacks_row_names(int width) const {
  const std::string_view line = trimmed(input_.line()), next = trimmed(following_line());
  return count_cells(line, delimiter_) == width - 1 && count_cells(next, delimiter_) == width &&
         line.starts_with('"') && line.ends_with('"') && next.starts_with('"') &&
         std::ranges::count(next, '"') < 2 * width;
}

std::string_view Table::following_line() const {
  const std::string_view text = input_.text();
  const std::string_view rest =
      trimmed(text.substr(input_.line().data() + input_.line().size() - text.data()));
  return rest.substr(0, rest.find('\n'));
}

void Table::read_header(int width) {
  const bool row_names = lacks_row_names(width);
  split(input_.line());
  std::vector<std::string> first = cells_;
  if (row_names) first.insert(first.begin(), "");
  record_waits_ = looks_like_data(first);
  if (record_waits_ && header_.empty() && !opens_quote(following_line())) {
    // Numbers such as years are names, if the one word beside them stands above a number.
    split(following_line());
    for (std::size_t k = 0; k < std::min(first.size(), cells_.size()); ++k) {
      const bool word = !first[k].empty() && !is_number(first[k]) && !marks_missing(first[k]);
      if (word && is_number(cells_[k])) record_waits_ = false;
    }
  }
  if (!record_waits_) header_ = first;
  if (header_.empty()) {
    input_.fail("numbers come before any header; add a line that names all {} columns",
                first.size());
  }
  while (header_.back().empty()) header_.pop_back();
}

bool Table::next_record() {
  const auto empty = [](const std::string& cell) { return cell.empty(); };
  while (std::exchange(record_waits_, false) || input_.next_line()) {
    if (has_comment_mark(input_.line()) &&
        count_cells(input_.line(), delimiter_) != std::ssize(header_)) {
      continue;
    }
    split(input_.line());
    if (std::ranges::all_of(cells_, empty)) continue;
    while (cells_.size() > header_.size() && cells_.back().empty()) cells_.pop_back();
    if (cells_.size() != header_.size()) {
      input_.fail("the line has {} cells, and the header has {}", cells_.size(), header_.size());
    }
    return true;
  }
  return false;
}

void Table::split(std::string_view line) {
  const auto skip_spaces = [&] {
    line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
  };
  cells_.clear();
  while (true) {
    std::string& cell = cells_.emplace_back();
    skip_spaces();
    if (line.starts_with('"')) read_quoted(line, cell);
    const std::size_t end = line.find(delimiter_);
    cell += line.substr(0, end);
    if (const std::string_view bare = trimmed(cell); bare.size() < cell.size()) {
      cell = std::string(bare);
    }
    if (end == std::string_view::npos) return;
    line.remove_prefix(end + 1);
  }
}

// A quoted cell may hold delimiters, doubled quotes and line breaks.
void Table::read_quoted(std::string_view& rest, std::string& cell) {
  const std::int64_t opened = input_.line_number();
  rest.remove_prefix(1);
  while (true) {
    const std::size_t end = rest.find('"');
    cell += rest.substr(0, end);
    if (end == std::string_view::npos) {
      if (!input_.next_line()) input_.fail("the quote opened on line {} is never closed", opened);
      rest = input_.line();
      cell += ' ';
      continue;
    }
    rest.remove_prefix(end + 1);
    if (!rest.starts_with('"')) return;
    cell += '"';
    rest.remove_prefix(1);
  }
}

std::optional<double> Table::number(std::size_t column) {
  const std::string& text = cells_[column];
  const auto remember = [&](std::string& example) {
    if (example.empty()) example = fmt::format("{} on line {}", quote(text), input_.line_number());
  };
  if (const std::optional<double> value = parse_number(text)) {
    if (text.find('.') != std::string::npos) {
      remember(point_example_);
      point_is_decimal_ = point_is_decimal_ || !could_be_thousands(text);
    }
    return value;
  }
  std::string pointed = text;
  std::ranges::replace(pointed, ',', '.');
  const std::optional<double> value = parse_number(pointed);
  if (value) {
    remember(comma_example_);
    comma_is_decimal_ = comma_is_decimal_ || !could_be_thousands(text);
  }
  return value;
}

void Table::finish() const {
  // Spreadsheets write semicolons where the decimal mark is a comma, and the point groups digits.
  if (comma_example_.empty() && delimiter_ == ';' && !point_example_.empty() &&
      !point_is_decimal_) {
    fail_file(input_.name(),
              "between semicolons, the point of {} may mark decimals or thousands; write no "
              "separator of thousands, or put commas between the columns",
              point_example_);
  }
  if (comma_example_.empty()) return;
  if (!point_example_.empty()) {
    fail_file(input_.name(),
              "{} has a comma and {} has a point; write one decimal mark, and no "
              "separator of thousands",
              comma_example_, point_example_);
  }
  if (!comma_is_decimal_) {
    fail_file(input_.name(),
              "the comma of {} may mark decimals or thousands; write a decimal "
              "point, and no separator of thousands",
              comma_example_);
  }
}

}  // namespace saddle::internal::dataset
