// AMPL's .nl files, text and binary.
#pragma once

#include "io/text_input.hpp"
#include "saddle/io.hpp"
#include "saddle/model.hpp"

namespace saddle::internal {

struct NlFile {
  Model model{};
  /// From the first line. AMPL wants them back in the .sol file.
  std::vector<int> options{};
  std::optional<double> bound_tolerance{};
};

/// Names come from the .row and .col files beside it, where there are some.
[[nodiscard]] NlFile read_nl_file(TextInput& input, const ReadOptions& options);

/// The same as a ProblemFile: an LP or QP, or else a model, if the options allow one.
[[nodiscard]] ProblemFile read_nl(TextInput& input, const ReadOptions& options);

}  // namespace saddle::internal
