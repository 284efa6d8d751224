// A problem with named rows and columns, as the MPS and LP readers collect it.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "io/entries.hpp"
#include "io/name_table.hpp"
#include "io/text_input.hpp"
#include "saddle/io.hpp"

namespace saddle::internal {

struct Draft {
  struct Variable {
    double cost = 0;
    double lower = 0;
    double upper = infinity;

    /// Relaxes a semi-continuous variable, which is zero or within its bounds.
    void admit_zero() {
      lower = std::min(lower, 0.0);
      upper = std::max(upper, 0.0);
    }
  };
  struct Row {
    double lower = -infinity;
    double upper = infinity;
  };

  /// The index of a variable, which is added if it is new.
  int variable(std::string_view name) {
    const auto [index, is_new] = variable_names.insert(name);
    if (is_new) variables.emplace_back();
    return index;
  }

  Sense sense = Sense::minimize;
  bool compact_constraints = false;
  double constant = 0;
  std::vector<Variable> variables;
  std::vector<Row> rows;
  NameTable variable_names;
  Names names;         ///< all but the variables'
  FileEntries linear;  ///< of the rows

  /// Both triangles of each P in ½xᵀPx.
  FileEntries quadratic_objective;
  std::map<int, FileEntries> quadratic_rows;
};

/// Adds an entry of a symmetric matrix, and its mirror image.
void add_symmetric(FileEntries& entries, const FileEntry& entry);

/// A bound as the problem holds it: infinite from 1e20 up. `absent` is the infinity that means no
/// bound; the other one is refused.
[[nodiscard]] double file_bound(const TextInput& input, double value, double absent);

/// Programs differ on a bound that is given twice, so that gets a warning.
void set_bound(TextInput& input, std::string_view variable, double value, double& bound,
               bool was_set);

/// The problem. Rows with a quadratic part become quadratic constraints, or cones.
[[nodiscard]] ProblemFile finished(Draft&& draft, TextInput& input,
                                   const RepeatHandler& on_repeat = {});

}  // namespace saddle::internal
