#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/text_input.hpp"
#include "saddle/dataset.hpp"

namespace saddle::internal::dataset {

/// Whether to keep the entry of a sample and a feature, the latter as the file numbers it. The
/// shape and the labels are always those of the whole file. An empty filter keeps everything.
using Filter = std::function<bool(Index sample, Index feature)>;

/// Collects the samples of a file, one after another.
class Builder {
 public:
  Builder(const TextInput& input, Filter keep) : input_(input), keep_(std::move(keep)) {}

  /// The features of one sample are distinct, and come in any order.
  void add(int feature, double value);
  void end_sample() { starts_.push_back(static_cast<int>(values_.size())); }

  /// The labels of a file are all numbers or all words.
  void add_label(std::string_view text, std::optional<double> number);

  [[nodiscard]] Index samples() const { return std::ssize(starts_) - 1; }

  /// Column j of the matrix holds feature j + `first`.
  [[nodiscard]] Dataset finish(Index features, int first);

 private:
  const TextInput& input_;
  Filter keep_;
  std::vector<int> starts_{0};
  std::vector<int> features_;
  std::vector<double> values_;
  std::vector<double> labels_;
  std::map<std::string, int, std::less<>> words_;  // each with its order of appearance
  std::int64_t first_label_line_ = 0;
};

/// Whether a word is one of the usual marks of a missing value, such as "NA".
[[nodiscard]] bool marks_missing(std::string_view word);

}  // namespace saddle::internal::dataset
