#pragma once

#include "io/dataset/builder.hpp"

namespace saddle::internal::dataset {

/// Each reads from the start of the input. The first tells the format from the contents.
[[nodiscard]] Dataset read(TextInput& input, const DatasetOptions& options,
                           const Filter& keep = {});
[[nodiscard]] Dataset read_libsvm(TextInput& input, const DatasetOptions& options,
                                  const Filter& keep);
[[nodiscard]] Dataset read_csv(TextInput& input, const DatasetOptions& options, const Filter& keep);

}  // namespace saddle::internal::dataset
