// The frame of an MPS file: comments, headings and the choice of layout.
#include "io/mps/reader.hpp"

#include <exception>

#include "io/formats.hpp"
#include "io/mps/quadratic.hpp"

namespace saddle::internal {
namespace mps {

ProblemFile Reader::read() {
  while (input_.next_line()) {
    const std::string_view line = input_.line();
    const Fields fields = free_fields(line);
    if (line.front() == '*' || line.front() == '#' || fields[0] == "*") {
      read_comment(trimmed(trimmed(line).substr(1)));
      if (line.front() == '#' && section_ == Section::columns && row_names_.find(fields[1]) >= 0 &&
          parse_number(fields[2])) {
        input_.warn("this line was read as a comment; if {} is a column, indent it",
                    quote(fields[0]));
      }
    } else if (section_ == Section::objective_name && draft_.names.objective.empty() &&
               is_blank(line.front())) {
      read_data(fields);
    } else if (const std::optional<Section> section = heading(line, fields, section_)) {
      close_section();
      if (*section == Section::end) return finish();
      open_section(*section, fields);
    } else if (layout_ == Layout::fixed && section_ >= Section::rows) {
      read_data(without_comment(fixed_fields(input_)));
    } else {
      read_data(without_comment(fields));
    }
  }
  input_.fail("the file ends without ENDATA: it is cut short, or that line must be added");
}

// Two programs say in a comment what their files mean.
void Reader::read_comment(std::string_view comment) {
  if (section_ != Section::none) return;
  if (equal_ignoring_case(comment, "SENSE:Maximize")) {
    draft_.sense = Sense::maximize;
    input_.warn("this comment, which PuLP writes, was read as OBJSENSE MAX");
  }
  // Pyomo copies GLPK's line about the format, but not its sign.
  written_by_pyomo_ = written_by_pyomo_ || comment.find("Pyomo") != std::string_view::npos;
  written_by_glpk_ = (written_by_glpk_ || comment == "Format:     Free MPS" ||
                      comment == "Format:     Fixed MPS") &&
                     !written_by_pyomo_;
}

// A later field that starts with $ starts a comment, unless it is a name.
Fields Reader::without_comment(Fields fields) const {
  for (int k = 2; k < fields.count; ++k) {
    if (fields[k].front() != '$' || row_names_.find(fields[k]) >= 0 ||
        draft_.variable_names.find(fields[k]) >= 0)
      continue;
    std::fill(fields.word.begin() + k, fields.word.end(), std::string_view());
    fields.count = k;
  }
  return fields;
}

void Reader::open_section(Section section, const Fields& fields) {
  std::string_view argument = input_.line();
  take_word(argument);
  argument = trimmed(argument);
  if (section == Section::unsupported) {
    input_.fail(
        "the section {} is not supported; Saddle solves continuous problems, and takes "
        "cones from CBF files",
        quote(fields[0]));
  }
  if (section > Section::rows && !has_rows_) {
    input_.fail("{} comes before ROWS, which must name the rows first", quote(fields[0]));
  }
  section_ = section;
  has_rows_ = has_rows_ || section == Section::rows;
  first_set_ = {};
  const bool names_a_row = section == Section::row_triangle || section == Section::row_matrix;
  quadratic_row_ = names_a_row && !argument.empty() ? row(argument) : objective_row;

  if (section == Section::name) {
    draft_.names.problem = fields.count == 3 && fields[2] == "FREE" ? fields[1] : argument;
  } else if (section < Section::rows && !argument.empty()) {
    read_data(free_fields(argument));
  }
}

void Reader::close_section() {
  if (quadratic_entries_.empty()) return;
  const bool both = section_ == Section::objective_matrix || section_ == Section::row_matrix;
  if (quadratic_row_ != dropped_row) {
    add_quadratic_section(std::move(quadratic_entries_),
                          both ? Listing::both_triangles : Listing::one_triangle,
                          section_ == Section::row_matrix ? 2 : 1, draft_.variable_names, input_,
                          quadratic_row_ == objective_row ? draft_.quadratic_objective
                                                          : draft_.quadratic_rows[quadratic_row_]);
  }
  quadratic_entries_.clear();
  input_.blame_line(input_.line_number());
}

void Reader::read_data(const Fields& fields) {
  if (fields.count == 1 && section_ >= Section::rows) {
    input_.fail("{} is neither a section of an MPS file nor a whole line of data",
                quote(fields[0]));
  }
  switch (section_) {
    case Section::none:
    case Section::name:
      input_.fail("expected NAME, OBJSENSE or ROWS, but found {}", quote(fields[0]));
    case Section::objective_sense:
      return read_sense(fields[0]);
    case Section::objective_name:
      if (has_rows_) input_.fail("OBJNAME must come before ROWS");
      draft_.names.objective = fields[0];
      return;
    case Section::rows:
    case Section::cuts:
      return read_row(fields);
    case Section::columns:
      return read_column(fields);
    case Section::right_hand_sides:
    case Section::ranges:
      return read_row_values(fields);
    case Section::bounds:
      return read_bound(fields);
    default:
      return read_quadratic(fields);
  }
}

void Reader::read_sense(std::string_view word) {
  const std::optional<Sense> sense = parse_sense(word);
  if (!sense) input_.fail("the objective sense is {}; it must be MIN or MAX", quote(word));
  draft_.sense = *sense;
}

int Reader::row(std::string_view name) const {
  const int found = row_names_.find(name);
  if (found == NameTable::absent) input_.fail("ROWS has no row {}", quote(name));
  return row_index_[found];
}

// A column that is only in quadratic terms need not be in COLUMNS.
int Reader::column(std::string_view name, bool quadratic) {
  const int j = draft_.variable(name);
  columns_.resize(draft_.variables.size(), {.declared = false, .line = input_.line_number()});
  if (quadratic && !std::exchange(columns_[j].declared, true)) {
    input_.warn("COLUMNS has no column {}; it was added after the others", quote(name));
  }
  return j;
}

ProblemFile Reader::finish() {
  if (!has_rows_) input_.fail("the file has no ROWS section");
  if (!has_objective_ && !draft_.names.objective.empty()) {
    input_.fail("OBJNAME names {}, which is no row of type N", quote(draft_.names.objective));
  }
  while (input_.next_line()) {
    if (trimmed(input_.line()).front() == '*') continue;
    input_.warn("what follows ENDATA was ignored");
    break;
  }
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    if (columns_[j].declared) continue;
    input_.blame_line(columns_[j].line);
    input_.fail("COLUMNS has no column {}", quote(draft_.variable_names[static_cast<int>(j)]));
  }
  settle_default_bounds();
  draft_.compact_constraints = options_.compact_constraints;
  return finished(std::move(draft_), input_, [&](const FileEntry& first, const FileEntry& repeat) {
    input_.blame_line(repeat.line);
    input_.warn("the column {} has an entry in this row on line {} too; the values were added",
                quote(draft_.variable_names[first.column]), first.line);
  });
}

}  // namespace mps

// Nothing in a file says which layout it has, but only spaces in names make a difference, and they
// always break the free reading.
ProblemFile read_mps(TextInput& input, const ReadOptions& options) {
  const auto reading = [&](mps::Layout layout) {
    return [&, layout] { return mps::Reader(input, options, layout).read(); };
  };
  return either_reading(input, reading(mps::Layout::free), reading(mps::Layout::fixed));
}

}  // namespace saddle::internal
