// The core file, and the time file that divides it into stages.
#include <algorithm>
#include <array>

#include "io/formats.hpp"
#include "io/mps/reader.hpp"
#include "io/smps/program.hpp"

namespace saddle::internal::smps {
namespace {

class TimeReader : LineReader {
 public:
  TimeReader(TextInput& input, Core& core) : LineReader(input, core), core_(core) {
    core.variable_stage.assign(core.problem.q.size(), none);
    core.row_stage.assign(core.problem.l.size(), none);
  }

  void read() {
    std::string section;
    while (next_line()) {
      if (const auto keyword = heading()) {
        section = *keyword;
      } else if (section == "PERIODS") {
        read_period();
      } else if (section == "ROWS" || section == "COLUMNS") {
        read_member(section == "ROWS");
      } else {
        input_.fail("expected PERIODS, but found {}", quote(fields_[0]));
      }
    }
    if (core_.stages() == 0) input_.fail("the file names no period");
    require_stages(core_.variable_stage, core_.problem.names.variables, "column");
    require_stages(core_.row_stage, core_.problem.names.rows, "row");
    require_staircase();
  }

 private:
  void read_period() {
    if (fields_.count != 1 && fields_.count != 3) {
      input_.fail("expected a column, a row and a period; found {} fields", fields_.count);
    }
    const std::string_view name = fields_[fields_.count - 1];
    if (!periods_.insert(name).second) input_.fail("there are two periods named {}", quote(name));
    core_.stage_names.emplace_back(name);
    if (fields_.count == 1) return;

    // The objective may open the first period, wherever it stands.
    const int j = column(fields_[0]), i = row(fields_[1]);
    if (core_.stages() > 1 && (j <= first_column_ || i <= first_row_)) {
      input_.fail("the period {} must start after the one before it, in the core file's order",
                  quote(name));
    }
    first_column_ = j;
    first_row_ = i;
    std::fill(core_.variable_stage.begin() + j, core_.variable_stage.end(), core_.stages() - 1);
    std::fill(core_.row_stage.begin() + std::max(i, 0), core_.row_stage.end(), core_.stages() - 1);
  }

  void read_member(bool is_row) {
    if (fields_.count != 2)
      input_.fail("expected a name and a period; found {} fields", fields_.count);
    const int stage = periods_.find(fields_[1]);
    if (stage == NameTable::absent) input_.fail("PERIODS has no period {}", quote(fields_[1]));
    if (!is_row) {
      core_.variable_stage[column(fields_[0])] = stage;
    } else if (const int i = row(fields_[0]); i != objective) {
      core_.row_stage[i] = stage;
    }
  }

  void require_stages(const std::vector<int>& stages, const std::vector<std::string>& names,
                      std::string_view kind) const {
    const auto missing = std::ranges::find(stages, none);
    if (missing == stages.end()) return;
    fail_file(input_.name(), "the {} {} is in no period", kind,
              quote(names[missing - stages.begin()]));
  }

  void require_staircase() const {
    const QuadraticProgram& problem = core_.problem;
    for (int j = 0; j < problem.A.cols(); ++j) {
      for (SparseMatrix::InnerIterator it(problem.A, j); it; ++it) {
        if (it.value() == 0 || core_.row_stage[it.index()] >= core_.variable_stage[j]) continue;
        fail_file(input_.name(),
                  "the row {} has an entry for the column {}, which is of a later period",
                  quote(problem.names.rows[it.index()]), quote(problem.names.variables[j]));
      }
    }
  }

  Core& core_;
  NameTable periods_;
  int first_column_ = 0;  // of the last period
  int first_row_ = 0;
};

}  // namespace

LineReader::LineReader(TextInput& input, const Core& core)
    : input_(input), objective_name_(core.problem.names.objective) {
  for (const std::string& name : core.problem.names.variables) columns_.insert(name);
  for (const std::string& name : core.problem.names.rows) rows_.insert(name);
}

bool LineReader::next_line() {
  while (input_.next_line()) {
    fields_ = mps::free_fields(input_.line());
    const char first = input_.line().front();
    if (first != '*' && first != '#' && fields_[0] != "*") return heading() != "ENDATA";
  }
  input_.fail("the file ends without ENDATA: it is cut short, or that line must be added");
}

std::optional<std::string> LineReader::heading() const {
  constexpr auto keywords = std::to_array<std::string_view>(
      {"NAME", "TIME", "PERIODS", "ROWS", "COLUMNS", "STOCH", "INDEP", "BLOCKS", "SCENARIOS",
       "NODES", "DISTRIB", "SIMPLE", "ROBUST", "PLINQUAD", "CHANCE", "ICC", "ENDATA"});
  if (is_blank(input_.line().front()) && fields_.count > 2) return std::nullopt;
  std::string word = to_upper(fields_[0]);
  if (std::ranges::count(keywords, word) == 0) return std::nullopt;
  return word;
}

int LineReader::row(std::string_view name) const {
  if (name == objective_name_) return objective;
  const int index = rows_.find(name);
  if (index == NameTable::absent) input_.fail("the core file has no row {}", quote(name));
  return index;
}

int LineReader::column(std::string_view name) const {
  const int index = columns_.find(name);
  if (index == NameTable::absent) input_.fail("the core file has no column {}", quote(name));
  return index;
}

Core read_core(TextInput& input, const ReadOptions& options) {
  Core core;
  const auto reading = [&](mps::Layout layout) {
    return [&, layout] {
      mps::Reader reader(input, options, layout);
      ProblemFile file = reader.read();
      core.right_hand_sides = reader.right_hand_sides();
      core.right_hand_side_name = reader.right_hand_side_name();
      return file;
    };
  };
  const ProblemFile file =
      either_reading(input, reading(mps::Layout::free), reading(mps::Layout::fixed));
  if (!std::holds_alternative<QuadraticProgram>(file.problem)) {
    fail_file(input.name(), "the core of a stochastic program cannot have quadratic constraints");
  }
  core.problem = std::get<QuadraticProgram>(file.problem);
  return core;
}

void read_time(TextInput& input, Core& core) { TimeReader(input, core).read(); }

}  // namespace saddle::internal::smps
