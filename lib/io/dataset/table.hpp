#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/text_input.hpp"

namespace saddle::internal::dataset {

/// The records of a delimited file, as spreadsheets and data frames write them.
///
/// It finds the delimiter, and passes over comments, empty records, and a title above the header.
class Table {
 public:
  /// Reads as far as the header.
  explicit Table(TextInput& input);

  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }

  /// Moves to the next record, which has as many cells as the header. False at the end.
  bool next_record();
  [[nodiscard]] const std::string& cell(std::size_t column) const { return cells_[column]; }

  /// The cell as a number, if it is one. It may have a decimal comma.
  [[nodiscard]] std::optional<double> number(std::size_t column);

  /// Refuses what only the whole file could have explained. Call it at the end.
  void finish() const;

 private:
  [[nodiscard]] int find_layout();
  [[nodiscard]] bool find_header(int width);
  [[nodiscard]] bool lacks_row_names(int width) const;
  [[nodiscard]] std::string_view following_line() const;
  void read_header(int width);
  void split(std::string_view line);
  void read_quoted(std::string_view& rest, std::string& cell);

  TextInput& input_;
  char delimiter_ = ',';
  std::vector<std::string> header_;
  std::vector<std::string> cells_;
  bool record_waits_ = false;  // the first one was read in looking for the header

  // The first number with a decimal point, and the first with a comma, each with its line.
  std::string point_example_;
  std::string comma_example_;
  bool point_is_decimal_ = false;
  bool comma_is_decimal_ = false;  // some number can be read no other way
};

}  // namespace saddle::internal::dataset
