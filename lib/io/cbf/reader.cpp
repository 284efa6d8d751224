// The Conic Benchmark Format: keywords that declare the structure, then keywords that list data.
#include <algorithm>
#include <array>
#include <set>

#include "io/cbf/domains.hpp"
#include "io/formats.hpp"
#include "io/matrix_blocks.hpp"

namespace saddle::internal {
namespace cbf {
namespace {

constexpr auto structure_keywords = std::to_array<std::string_view>(
    {"VER", "OBJSENSE", "POWCONES", "POW*CONES", "PSDVAR", "VAR", "INT", "PSDCON", "CON"});
constexpr auto data_keywords = std::to_array<std::string_view>(
    {"OBJFCOORD", "OBJACOORD", "OBJBCOORD", "FCOORD", "ACOORD", "BCOORD", "HCOORD", "DCOORD"});

class Reader {
 public:
  Reader(TextInput& input, const ReadOptions& options)
      : input_(input), options_(options), words_(input, "#") {}

  ProblemFile read() {
    while (words_.next_line()) {
      const std::string_view word = words_.word();
      const std::string keyword = to_upper(word);
      if (keyword == "CHANGE") {
        input_.warn("only the first problem was read, and not the changes that follow");
        break;
      }
      const bool is_data = std::ranges::count(data_keywords, keyword) > 0;
      if (!is_data && std::ranges::count(structure_keywords, keyword) == 0) {
        input_.fail(
            "expected a CBF keyword, but found {}{}", quote(word),
            parse_number(word) ? "; there are more lines than the last count declares" : "");
      }
      if (!seen_.insert(keyword).second) input_.fail("{} appears twice", keyword);
      if (!words_.has_word()) words_.require_line(fmt::format("the body of {}", keyword));
      is_data ? read_data(keyword) : read_structure(keyword);
    }
    require_complete();
    return translated(finish());
  }

 private:
  void read_structure(std::string_view keyword) {
    if (keyword == "VER") {
      words_.integer(1, 4, "the version");
    } else if (keyword == "OBJSENSE") {
      const std::optional<Sense> sense = parse_sense(words_.word());
      if (!sense) input_.fail("the objective sense must be MIN or MAX");
      model_.sense = *sense;
    } else if (has_data_) {
      input_.fail("{} must come before the coefficients", keyword);
    } else if (keyword.starts_with("POW")) {
      (keyword == "POWCONES" ? tables_.primal : tables_.dual) = read_power_table(words_, input_);
    } else if (keyword == "VAR") {
      model_.variables =
          read_domains(words_, input_, tables_, "variables", model_.variable_domains);
    } else if (keyword == "CON") {
      model_.rows = read_domains(words_, input_, tables_, "rows", model_.row_domains);
    } else if (keyword == "INT") {
      read_list(
          [&] { require_relaxation(input_, options_, std::to_string(variable()), "integer"); });
    } else {
      auto& blocks = keyword == "PSDVAR" ? model_.matrix_variables : model_.matrix_constraints;
      read_list([&] {
        const auto order = input_.integer(words_.word(), 1, INT64_MAX, "the order of the matrix");
        append_block(blocks, static_cast<double>(order), false, input_);
      });
    }
    words_.end_record();
  }

  void read_data(std::string_view keyword) {
    has_data_ = true;
    if (keyword == "OBJBCOORD") {
      model_.constant = words_.number();
      return words_.end_record();
    }
    const auto add = [&](FileEntries& entries, int column, PackedEntry entry) {
      entries.push_back({entry.index, column, entry.value, input_.line_number()});
    };
    if (keyword == "OBJACOORD") read_list([&] { add(costs_, 0, scalar_term()); });
    if (keyword == "OBJFCOORD") read_list([&] { add(costs_, 0, matrix_term()); });
    if (keyword == "BCOORD") read_list([&] { add(offsets_, 0, {row(), words_.number()}); });
    if (keyword == "ACOORD" || keyword == "FCOORD") {
      const bool scalar = keyword == "ACOORD";
      read_list([&] {
        const int i = row();
        add(rows_transposed_, i, scalar ? scalar_term() : matrix_term());
      });
    }
    if (keyword == "HCOORD" || keyword == "DCOORD") {
      const bool offset = keyword == "DCOORD";
      read_list([&] {
        const MatrixBlock& constraint = block(model_.matrix_constraints, "the matrix constraint");
        const int j = offset ? 0 : variable();
        add(offset ? matrix_offsets_ : matrix_rows_, j, block_entry(constraint));
      });
    }
  }

  /// A count, then that many lines.
  template <class ReadRecord>
  void read_list(ReadRecord read_record) {
    const auto count = input_.integer(words_.word(), 0, INT64_MAX, "the number of lines");
    words_.end_record();
    for (std::int64_t k = 0; k < count; ++k) {
      if (!words_.next_line()) {
        input_.fail("the file ends after {} of {} lines of a list: it is cut short", k, count);
      }
      read_record();
      words_.end_record();
    }
  }

  int row() { return words_.integer(0, model_.rows - 1, "the row index"); }
  int variable() { return words_.integer(0, model_.variables - 1, "the variable index"); }
  PackedEntry scalar_term() { return {variable(), words_.number()}; }

  PackedEntry matrix_term() {
    const auto [index, value] = block_entry(block(model_.matrix_variables, "the matrix variable"));
    return {static_cast<int>(model_.variables + index), value};
  }

  const MatrixBlock& block(const std::vector<MatrixBlock>& blocks, std::string_view what) {
    return blocks[words_.integer(0, std::ssize(blocks) - 1, what)];
  }

  PackedEntry block_entry(const MatrixBlock& block) {
    const int i = words_.integer(0, block.order - 1, "the row of the matrix");
    const int j = words_.integer(0, block.order - 1, "the column of the matrix");
    return packed_entry(block, i, j, words_.number());
  }

  /// The format has no end mark, so these are the signs that a file was cut between two lists.
  void require_complete() {
    const auto require = [&](bool needed, const char* keyword, const char* alternative) {
      if (needed && !seen_.contains(keyword) && !seen_.contains(alternative)) {
        input_.fail("there is no {}: the file is cut short, or must have that keyword", keyword);
      }
    };
    if (input_.text().starts_with(opening_comment) &&
        input_.text().rfind(closing_comment) == std::string_view::npos) {
      input_.fail("the file does not end as its first line says: it is cut short");
    }
    require(true, "VER", "");
    require(true, "OBJSENSE", "");
    require(true, "VAR", "PSDVAR");
    require(!has_data_, "OBJACOORD", "");
    require(model_.rows > 0 && !seen_.contains("BCOORD"), "ACOORD", "FCOORD");
    require(!model_.matrix_constraints.empty(), "HCOORD", "DCOORD");
    if ((model_.rows > 0 && !seen_.contains("BCOORD")) ||
        (!model_.matrix_constraints.empty() && !seen_.contains("DCOORD"))) {
      input_.warn(
          "constraints without BCOORD or DCOORD were read as having no constant terms; "
          "check that the file is not cut short");
    }
    input_.warn_if_unterminated();
  }

  const Model& finish() {
    const Index columns = model_.variables + total_size(model_.matrix_variables);
    const Index packed_rows = total_size(model_.matrix_constraints);
    input_.require_plausible(double(columns) + double(model_.rows) + double(packed_rows),
                             "variables and rows", 2 * packed_entries_per_byte);
    const auto matrix = [&](const FileEntries& entries, Index rows, Index width) {
      return assembled_without_repeats(entries, rows, width, input_);
    };
    model_.costs = matrix(costs_, columns, 1).col(0);
    model_.rows_transposed = matrix(rows_transposed_, columns, model_.rows);
    model_.offsets = matrix(offsets_, model_.rows, 1).col(0);
    model_.matrix_rows = matrix(matrix_rows_, packed_rows, model_.variables);
    model_.matrix_offsets = matrix(matrix_offsets_, packed_rows, 1).col(0);
    return model_;
  }

  TextInput& input_;
  const ReadOptions& options_;
  WordStream words_;
  std::set<std::string> seen_;
  bool has_data_ = false;
  PowerTables tables_;
  Model model_;
  FileEntries costs_, rows_transposed_, offsets_, matrix_rows_, matrix_offsets_;
};

}  // namespace
}  // namespace cbf

ProblemFile read_cbf(TextInput& input, const ReadOptions& options) {
  return cbf::Reader(input, options).read();
}

}  // namespace saddle::internal
