// The data lines of each section of an MPS file.
#include <algorithm>
#include <cmath>

#include "io/formats.hpp"
#include "io/mps/reader.hpp"

namespace saddle::internal::mps {
namespace {

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::ranges::any_of(choices,
                             [&](auto choice) { return equal_ignoring_case(word, choice); });
}

}  // namespace

void Reader::read_row(const Fields& fields) {
  if (fields.count != 2) input_.fail("a line of ROWS has a type and a name, and nothing else");
  const char type = to_upper(fields[0].front());
  if (!is_one_of(fields[0], {"E", "L", "G", "N"})) {
    input_.fail("the row type is {}; it must be N, E, L or G", quote(fields[0]));
  }
  const std::string_view name = fields[1];
  if (!row_names_.insert(name).second) input_.fail("there are two rows named {}", quote(name));

  if (section_ == Section::cuts) {
    row_index_.push_back(dropped_row);
    warn_of_cut(input_);
  } else if (type != 'N') {
    row_index_.push_back(static_cast<int>(rows_.size()));
    rows_.push_back({type});
    draft_.rows.emplace_back();
    draft_.names.rows.emplace_back(name);
    settle_row(row_index_.back());
  } else if (!has_objective_ &&
             (draft_.names.objective.empty() || draft_.names.objective == name)) {
    row_index_.push_back(objective_row);
    draft_.names.objective = name;
    has_objective_ = true;
  } else {
    row_index_.push_back(dropped_row);
    input_.warn("the row {} has type N but is not the objective; it was left out", quote(name));
  }
}

void Reader::read_column(const Fields& fields) {
  if (fields.count == 3 &&
      (fields[1].front() == '\'' || is_one_of(fields[2], {"INTORG", "INTEND"})) &&
      !parse_number(fields[2])) {
    between_integer_markers_ = is_one_of(fields[2], {"'INTORG'", "INTORG"});
    if (!between_integer_markers_ && !is_one_of(fields[2], {"'INTEND'", "INTEND"})) {
      input_.fail("the marker {} is not supported", quote(fields[2]));
    }
    return;
  }

  // In the fixed layout a blank name continues the column before.
  const bool has_column = current_column_ != NameTable::absent;
  const int first = layout_ == Layout::fixed && has_column && fields.count % 2 == 0 ? 0 : 1;
  require_pairs(fields, first, "a column, then one or two pairs of a row and a value");
  if (first == 1 && (!has_column || draft_.variable_names[current_column_] != fields[0])) {
    current_column_ = draft_.variable(fields[0]);
    columns_.resize(draft_.variables.size(), {.line = input_.line_number()});
    if (between_integer_markers_) {
      require_relaxation(input_, options_, fields[0], "integer");
      columns_[current_column_].integer = true;
    }
  }

  for (int k = first; k < fields.count; k += 2) {
    const int i = row(fields[k]);
    const double value = input_.number(fields[k + 1]);
    if (i >= 0) draft_.linear.push_back({i, current_column_, value, input_.line_number()});
    if (i != objective_row) continue;
    draft_.variables[current_column_].cost += value;
    if (std::exchange(columns_[current_column_].has_cost, true)) {
      input_.warn("the column {} has two costs; they were added", quote(fields[0]));
    }
  }
}

void Reader::read_row_values(const Fields& fields) {
  const int first = fields.count % 2;  // the name of the set may be left out
  require_pairs(fields, first, "the name of a set, then one or two pairs of a row and a value");
  if (first == 1 && !is_first_set(fields[0])) return;

  const bool is_range = section_ == Section::ranges;
  if (!is_range) right_hand_side_name_ = first_set_;
  for (int k = first; k < fields.count; k += 2) {
    const int i = row(fields[k]);
    const double value = input_.bound(fields[k + 1]);
    if (i == objective_row && !is_range) read_constant(fields[k + 1]);
    if (i < 0) continue;
    std::optional<double>& stored = is_range ? rows_[i].range : rows_[i].right_hand_side;
    if (stored && *stored != value) {
      input_.fail("the row {} is given both {} and {}; keep one", quote(fields[k]), *stored, value);
    }
    stored = value;
    settle_row(i);
  }
}

std::vector<double> Reader::right_hand_sides() const {
  std::vector<double> sides(rows_.size());
  std::ranges::transform(rows_, sides.begin(),
                         [](const RowState& row) { return row.right_hand_side.value_or(0); });
  return sides;
}

void Reader::read_constant(std::string_view word) {
  const double value = input_.number(word);
  draft_.constant = written_by_glpk_ ? value : 0 - value;
  if (written_by_glpk_ && value != 0) {
    input_.warn("GLPK wrote this file, so the objective's constant was read as {}, and not negated",
                value);
  }
}

void Reader::settle_row(int index) {
  const auto& [type, right_hand_side, range] = rows_[index];
  const double side = right_hand_side.value_or(0);
  const double width = range ? std::abs(*range) : type == 'E' ? 0 : infinity;
  const bool upward = type == 'G' || (type == 'E' && range.value_or(0) >= 0);
  const double direction = upward ? 1 : -1;
  const double other = width >= infinite_bound ? direction * infinity : side + direction * width;
  draft_.rows[index] = {file_bound(input_, upward ? side : other, -infinity),
                        file_bound(input_, upward ? other : side, infinity)};
}

void Reader::read_bound(const Fields& fields) {
  const std::string type = to_upper(fields[0]);
  const bool takes_value = is_one_of(type, {"UP", "LO", "FX", "LI", "UI", "SC", "SI"});
  if (!takes_value && !is_one_of(type, {"FR", "MI", "PL", "BV"})) {
    input_.fail("the bound type is {}; it must be UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI",
                quote(fields[0]));
  }
  if (fields.count > 4) input_.fail("a line of BOUNDS has a type, a set, a column and a value");

  // The name of the set may be left out, and a type that takes no value may have one all the same.
  const auto is_column = [&](int k) { return draft_.variable_names.find(fields[k]) >= 0; };
  const bool has_set = fields.count == 4 ||
                       (fields.count == 3 &&
                        (takes_value ? !parse_number(fields[2]) : is_column(2) || !is_column(1)));
  if (has_set && !is_first_set(fields[1])) return;
  const std::string_view name = fields[has_set ? 2 : 1];
  const int j = column(name, false);
  const double value = takes_value ? input_.bound(fields[has_set ? 3 : 2]) : 0;
  if (is_one_of(type, {"BV", "LI", "UI", "SC", "SI"})) {
    require_relaxation(input_, options_, name,
                       type == "SC"   ? "semi-continuous"
                       : type == "SI" ? "semi-integer"
                                      : "integer");
  }

  Draft::Variable& variable = draft_.variables[j];
  ColumnState& state = columns_[j];
  state.has_bound = true;
  state.semi_continuous = state.semi_continuous || type == "SC" || type == "SI";
  if (is_one_of(type, {"LO", "FX", "FR", "MI", "LI", "BV"})) {
    set_bound(input_, name,
              takes_value || type == "BV" ? file_bound(input_, value, -infinity) : -infinity,
              variable.lower, state.has_lower);
    state.has_lower = true;
  }
  if (is_one_of(type, {"UP", "FX", "FR", "PL", "UI", "BV", "SC", "SI"})) {
    const double implied = type == "BV" ? 1 : infinity;
    set_bound(input_, name, takes_value ? file_bound(input_, value, infinity) : implied,
              variable.upper, true);
    state.line = input_.line_number();
  }
}

void Reader::settle_default_bounds() {
  for (int j = 0; j < std::ssize(columns_); ++j) {
    const ColumnState& state = columns_[j];
    Draft::Variable& variable = draft_.variables[j];
    input_.blame_line(state.line);
    if (variable.upper < 0 && !state.has_lower) {
      variable.lower = -infinity;
      input_.warn(
          "the column {} has a negative upper bound and no lower bound, which was read as "
          "-infinity, and not as 0",
          quote(draft_.variable_names[j]));
    }
    if (state.integer && !state.has_bound) {
      variable.upper = 1;
      input_.warn("the integer column {} has no bounds, so it was read as between 0 and 1",
                  quote(draft_.variable_names[j]));
    }
    if (state.semi_continuous) variable.admit_zero();
  }
}

void Reader::read_quadratic(const Fields& fields) {
  require_pairs(fields, 1, "two columns and a value");
  const int j = column(fields[0], true);
  for (int k = 1; k < fields.count; k += 2) {
    quadratic_entries_.push_back(
        {j, column(fields[k], true), input_.number(fields[k + 1]), input_.line_number()});
  }
}

void Reader::require_pairs(const Fields& fields, int first, std::string_view form) const {
  const int count = fields.count - first;
  if (count != 2 && count != 4) input_.fail("expected {}; found {} fields", form, fields.count);
}

bool Reader::is_first_set(std::string_view set) {
  if (first_set_.empty()) first_set_ = set;
  if (set != first_set_) {
    input_.warn("the set {} was ignored; only the first, {}, was read", quote(set),
                quote(first_set_));
  }
  return set == first_set_;
}

}  // namespace saddle::internal::mps
