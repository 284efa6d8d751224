// A stochastic program, as the three files of SMPS state it (Birge, Dempster, Gassmann, Gunn, King
// and Wallace, COAL Newsletter 17, 1987).
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/mps/fields.hpp"
#include "io/name_table.hpp"
#include "saddle/io.hpp"

namespace saddle::internal::smps {

/// The core file, and the stages that the time file gives to its lines.
struct Core {
  QuadraticProgram problem;
  std::vector<double> right_hand_sides;
  std::string right_hand_side_name;

  std::vector<std::string> stage_names;
  std::vector<int> variable_stage;
  std::vector<int> row_stage;

  [[nodiscard]] int stages() const { return static_cast<int>(stage_names.size()); }
};

/// A number that takes the place of the core's.
struct Replacement {
  enum class Target { entry, cost, right_hand_side, lower_bound, upper_bound, both_bounds };

  Target target = Target::entry;
  int row = 0;
  int column = 0;
  int stage = 0;  ///< of the row, or of the column if there is no row
  double value = 0;
};

inline constexpr int none = -1;

/// One value of a random variable or block, or one scenario.
struct Outcome {
  int base = none;  ///< the earlier outcome whose numbers hold where this one gives none
  int stage = 0;    ///< at which it becomes known
  double probability = 0;
  std::vector<Replacement> replacements{};
};

/// The stoch file.
struct Randomness {
  std::vector<Outcome> outcomes;
  /// The outcomes of each independent variable or block. With none, the outcomes are scenarios.
  std::vector<std::vector<int>> elements;
};

[[nodiscard]] Core read_core(TextInput& input, const ReadOptions& options);
void read_time(TextInput& input, Core& core);
[[nodiscard]] Randomness read_stoch(TextInput& input, const Core& core);

/// What the readers of the time and stoch files share: their lines, and the core's names.
class LineReader {
 protected:
  static constexpr int objective = -1;  ///< as a row

  LineReader(TextInput& input, const Core& core);

  /// Moves to the next line that is no comment. False at ENDATA.
  bool next_line();

  /// The line's keyword, in upper case, if it opens a section.
  [[nodiscard]] std::optional<std::string> heading() const;

  [[nodiscard]] int row(std::string_view name) const;
  [[nodiscard]] int column(std::string_view name) const;

  TextInput& input_;
  mps::Fields fields_;
  NameTable columns_;

 private:
  NameTable rows_;
  std::string_view objective_name_;
};

}  // namespace saddle::internal::smps
