#include "io/dataset/builder.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace saddle::internal::dataset {

bool marks_missing(std::string_view word) {
  constexpr std::array<std::string_view, 8> marks{"",     "NA",   "N/A", "NaN",
                                                  "-NaN", "null", "?",   "#N/A"};
  return std::ranges::any_of(marks, [&](auto mark) { return equal_ignoring_case(word, mark); });
}

void Builder::add(int feature, double value) {
  if (value == 0 || (keep_ && !keep_(samples(), feature))) return;
  if (values_.size() == std::numeric_limits<int>::max()) {
    input_.fail("there are more than {} entries, the most that a matrix holds", values_.size());
  }
  features_.push_back(feature);
  values_.push_back(value);
}

void Builder::add_label(std::string_view text, std::optional<double> number) {
  if (!number && marks_missing(text)) {
    input_.fail("the label is missing ({}); fill it in, or remove the line", quote(text));
  }
  if (number && std::isinf(*number)) input_.fail("the label {} is infinite", quote(text));
  if (labels_.empty()) {
    first_label_line_ = input_.line_number();
  } else if (number.has_value() != words_.empty()) {
    input_.fail("the label {} is {}a number, unlike the one on line {}", quote(text),
                number ? "" : "not ", first_label_line_);
  }
  if (number) {
    labels_.push_back(*number);
    return;
  }
  auto word = words_.find(text);
  if (word == words_.end()) word = words_.emplace(text, static_cast<int>(words_.size())).first;
  labels_.push_back(word->second);
}

Dataset Builder::finish(Index features, int first) {
  if (samples() == 0) fail_file(input_.name(), "there are no samples in it");
  Dataset data;
  data.labels = Eigen::Map<const Vector>(labels_.data(), std::ssize(labels_));
  if (!words_.empty()) {
    std::vector<double> position(words_.size());
    for (const auto& [word, appearance] : words_) {
      position[appearance] = static_cast<double>(data.class_names.size());
      data.class_names.push_back(word);
    }
    for (double& label : data.labels) label = position[static_cast<std::size_t>(label)];
  }
  for (int& feature : features_) feature -= first;
  data.X = Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>>(
      samples(), features, std::ssize(values_), starts_.data(), features_.data(), values_.data());
  return data;
}

}  // namespace saddle::internal::dataset
