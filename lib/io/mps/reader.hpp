#pragma once

#include <optional>
#include <vector>

#include "io/draft.hpp"
#include "io/mps/fields.hpp"

namespace saddle::internal::mps {

/// One pass over an MPS file, in one layout.
class Reader {
 public:
  Reader(TextInput& input, const ReadOptions& options, Layout layout)
      : input_(input), options_(options), layout_(layout) {}

  [[nodiscard]] ProblemFile read();

  /// After `read`, for a stochastic program that replaces them: each row's, and the name of the
  /// set.
  [[nodiscard]] std::vector<double> right_hand_sides() const;
  [[nodiscard]] std::string_view right_hand_side_name() const { return right_hand_side_name_; }

 private:
  // Values of `row_index_` for the rows of type N, which are not constraints.
  static constexpr int objective_row = -1;
  static constexpr int dropped_row = -2;

  struct RowState {
    char type = 'E';
    std::optional<double> right_hand_side{};
    std::optional<double> range{};
  };
  struct ColumnState {
    bool declared = true;
    bool integer = false;
    bool semi_continuous = false;
    bool has_cost = false;
    bool has_bound = false;
    bool has_lower = false;
    std::int64_t line = 0;  ///< of the upper bound, or else of the first entry
  };

  // reader.cpp: the file's frame
  void read_comment(std::string_view comment);
  [[nodiscard]] Fields without_comment(Fields fields) const;
  void open_section(Section section, const Fields& fields);
  void close_section();
  void read_data(const Fields& fields);
  void read_sense(std::string_view word);
  [[nodiscard]] int row(std::string_view name) const;
  [[nodiscard]] int column(std::string_view name, bool quadratic);
  [[nodiscard]] ProblemFile finish();

  // sections.cpp: the data
  void read_row(const Fields& fields);
  void read_column(const Fields& fields);
  void read_row_values(const Fields& fields);
  void read_constant(std::string_view word);
  void read_bound(const Fields& fields);
  void read_quadratic(const Fields& fields);
  void require_pairs(const Fields& fields, int first, std::string_view form) const;
  bool is_first_set(std::string_view set);
  void settle_row(int index);
  void settle_default_bounds();

  TextInput& input_;
  const ReadOptions& options_;
  Layout layout_;
  Draft draft_;

  Section section_ = Section::none;
  bool has_rows_ = false;
  bool has_objective_ = false;
  bool written_by_glpk_ = false;
  bool written_by_pyomo_ = false;
  NameTable row_names_;
  std::vector<int> row_index_;
  std::vector<RowState> rows_;
  std::vector<ColumnState> columns_;
  std::string_view right_hand_side_name_;

  // The state of the current section.
  int current_column_ = NameTable::absent;
  bool between_integer_markers_ = false;
  std::string_view first_set_;
  int quadratic_row_ = objective_row;
  FileEntries quadratic_entries_;
};

}  // namespace saddle::internal::mps
