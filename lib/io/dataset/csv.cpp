// CSV: a header that names the columns, and a record for each sample.
#include <algorithm>
#include <cmath>

#include "io/dataset/builder.hpp"
#include "io/dataset/readers.hpp"
#include "io/dataset/table.hpp"

namespace saddle::internal::dataset {
namespace {

class CsvReader {
 public:
  CsvReader(TextInput& input, const DatasetOptions& options, const Filter& keep)
      : input_(input), table_(input), header_(table_.header()), builder_(input, keep) {
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (header_[column].empty() && column > 0) input_.fail("column {} has no name", column + 1);
      if (!columns_.emplace(header_[column], column).second) {
        input_.fail("two columns are named {}", quote(header_[column]));
      }
    }
    for (const std::string& name : options.features) features_.push_back(require(name));
    label_ = options.label.empty() ? guess_label() : find(options.label);
    if (!label_ && options.features.empty()) label_ = require(options.label);
    if (label_ && is_feature(*label_)) {
      input_.fail("{} cannot be both the label and a feature", quote(header_[*label_]));
    }
    if (options.features.empty()) take_other_columns();
  }

  Dataset read() {
    while (table_.next_record()) {
      for (int j = 0; j < std::ssize(features_); ++j) builder_.add(j, value(features_[j]));
      if (label_) builder_.add_label(table_.cell(*label_), table_.number(*label_));
      builder_.end_sample();
    }
    table_.finish();
    Dataset data = builder_.finish(std::ssize(features_), 0);
    for (const std::size_t column : features_) data.feature_names.push_back(header_[column]);
    if (label_) data.label_name = header_[*label_];
    return data;
  }

 private:
  [[nodiscard]] bool is_feature(std::size_t column) const {
    return std::ranges::find(features_, column) != features_.end();
  }

  /// By its exact name, or else in any case.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const {
    if (const auto exact = columns_.find(name); exact != columns_.end()) return exact->second;
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (equal_ignoring_case(header_[column], name)) return column;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::size_t require(std::string_view name) const {
    const std::optional<std::size_t> column = find(name);
    if (!column) input_.fail("the header {} has no column {}", quote(input_.line()), quote(name));
    return *column;
  }

  [[nodiscard]] std::optional<std::size_t> guess_label() {
    for (const std::string_view name : {"label", "target", "class", "y"}) {
      const std::optional<std::size_t> column = find(name);
      // In "x,y,z,price" the y is a coordinate.
      const bool inside = name == "y" && column != 0U && column != header_.size() - 1;
      if (column && !inside && !is_feature(*column)) return column;
    }
    const std::size_t last = header_.size() - 1;
    if (is_feature(last)) return std::nullopt;
    input_.warn("no label was named, so it is the last column, {}", quote(header_[last]));
    return last;
  }

  void take_other_columns() {
    if (header_.front().empty()) {
      input_.warn("the first column has no name; it was taken for row numbers, and left out");
    }
    for (std::size_t column = 0; column < header_.size(); ++column) {
      if (column != label_ && !header_[column].empty()) features_.push_back(column);
    }
  }

  [[nodiscard]] double value(std::size_t column) {
    const std::optional<double> number = table_.number(column);
    if (number && std::isfinite(*number)) return *number;
    const std::string& text = table_.cell(column);
    if (equal_ignoring_case(text, "true")) return 1;
    if (equal_ignoring_case(text, "false")) return 0;
    if (marks_missing(text)) {
      input_.fail("column {} has no value ({}); fill it in, or remove the line",
                  quote(header_[column]), quote(text));
    }
    input_.fail(
        "column {} has {}, which is not a finite number; write plain numbers, or name the "
        "label and the features to use",
        quote(header_[column]), quote(text));
  }

  TextInput& input_;
  Table table_;
  const std::vector<std::string>& header_;
  std::map<std::string_view, std::size_t> columns_;
  Builder builder_;
  std::vector<std::size_t> features_;
  std::optional<std::size_t> label_;
};

}  // namespace

Dataset read_csv(TextInput& input, const DatasetOptions& options, const Filter& keep) {
  return CsvReader(input, options, keep).read();
}

}  // namespace saddle::internal::dataset
