// Labeled samples, and the LIBSVM and CSV files that hold them.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "saddle/types.hpp"

namespace saddle {

struct Dataset {
  SparseMatrix X{};  ///< a row for each sample, a column for each feature
  Vector labels{};   ///< one for each sample; empty if the samples have none

  /// Empty, or one for each feature, as in the header of a CSV file.
  std::vector<std::string> feature_names{};
  std::string label_name{};

  /// Where the labels are words: the words, sorted. `labels` then holds positions in this list.
  std::vector<std::string> class_names{};

  /// The number, 0 or 1, that a LIBSVM file gives to the first column of X.
  int first_index = 1;

  /// What in the file might have been meant differently, and how it was read.
  std::vector<std::string> warnings{};
};

struct DatasetOptions {
  /// LIBSVM: the number of the first feature. By default 0 if the file uses that index, else 1.
  std::optional<int> first_index{};

  /// CSV: the name of the column of labels. By default the one called "label", "target" or
  /// "class", else a first one called "y", else the last.
  std::string label{};

  /// CSV: the columns to take as features, in this order. By default all but the labels. Where
  /// they are given, the file need not have labels.
  std::vector<std::string> features{};
};

/// Reads a LIBSVM file, or a CSV file with a header; the contents tell which. Either may be
/// compressed by gzip, and "-" is standard input. Throws FileError, which names the line.
[[nodiscard]] Dataset read_dataset(const std::filesystem::path& path,
                                   const DatasetOptions& options = {});

}  // namespace saddle
