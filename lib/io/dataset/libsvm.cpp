// LIBSVM: a line for each sample, with its label and then index:value pairs.
#include <algorithm>
#include <limits>

#include "io/dataset/readers.hpp"

namespace saddle::internal::dataset {
namespace {

// Hashed features leave most indices unused, so a short file may have a large one. This many
// features for each byte take about as much memory as the file's own entries might.
constexpr double features_per_byte = 4;

class LibsvmReader {
 public:
  LibsvmReader(TextInput& input, const DatasetOptions& options, const Filter& keep)
      : input_(input), first_index_(options.first_index), builder_(input, keep) {}

  Dataset read() {
    while (input_.next_line()) {
      std::string_view line = input_.line().substr(0, input_.line().find('#'));
      if (trimmed(line).empty()) continue;
      read_label(line);
      read_entries(line);
      builder_.end_sample();
    }
    const int first = first_index_.value_or(uses_zero_ ? 0 : 1);
    Dataset data = builder_.finish(std::max(largest_ + 1 - first, 0), first);
    data.first_index = first;
    return data;
  }

 private:
  void read_label(std::string_view& line) {
    std::string_view rest = line;
    const std::string_view label = take_word(rest);
    const bool labeled = label.find(':') == std::string_view::npos;
    if (builder_.samples() == 0) labeled_ = labeled;
    if (labeled != labeled_) {
      input_.fail("the line has {} label, unlike the first sample", labeled ? "a" : "no");
    }
    if (!labeled) return;
    if (label.find(',') != std::string_view::npos) {
      input_.fail("the label {} has a comma; give one label, with a decimal point", quote(label));
    }
    builder_.add_label(label, parse_number(label));
    line = rest;
  }

  void read_entries(std::string_view line) {
    indices_.clear();
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      const std::size_t colon = word.find(':');
      if (colon == std::string_view::npos) {
        input_.fail("{} is not an index:value pair; is the file cut short?", quote(word));
      }
      if (word.starts_with("qid:")) continue;
      const int index = read_index(word.substr(0, colon));
      if (colon + 1 == word.size()) input_.fail("feature {} has no value after its colon", index);
      builder_.add(index, input_.number(word.substr(colon + 1)));
      indices_.push_back(index);
    }
    if (!std::ranges::is_sorted(indices_)) std::ranges::sort(indices_);
    if (const auto twice = std::ranges::adjacent_find(indices_); twice != indices_.end()) {
      input_.fail("feature {} appears twice", *twice);
    }
  }

  int read_index(std::string_view word) {
    const std::int64_t index =
        input_.integer(word, first_index_.value_or(0), std::numeric_limits<std::int64_t>::max(),
                       "the feature index");
    if (index > largest_) {
      input_.require_plausible(static_cast<double>(index), "features", features_per_byte);
      largest_ = static_cast<int>(index);
    }
    uses_zero_ = uses_zero_ || index == 0;
    return static_cast<int>(index);
  }

  TextInput& input_;
  std::optional<int> first_index_;
  Builder builder_;
  std::vector<int> indices_;
  int largest_ = -1;
  bool uses_zero_ = false;
  bool labeled_ = true;
};

}  // namespace

Dataset read_libsvm(TextInput& input, const DatasetOptions& options, const Filter& keep) {
  if (!options.label.empty() && options.features.empty()) {
    fail_file(input.name(), "it is a LIBSVM file, so it has no column {}", quote(options.label));
  }
  return LibsvmReader(input, options, keep).read();
}

}  // namespace saddle::internal::dataset
