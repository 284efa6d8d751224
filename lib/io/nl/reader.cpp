#include "io/nl/reader.hpp"

#include <array>
#include <numeric>

#include "autodiff/formulas.hpp"
#include "io/formats.hpp"
#include "io/nl/expressions.hpp"
#include "io/recognition.hpp"

namespace saddle::internal {
namespace nl {
namespace {

using autodiff::Formula;
using autodiff::Op;

constexpr int largest_count = std::numeric_limits<int>::max() - 1;

class Reader {
 public:
  Reader(TextInput& input, const ReadOptions& options)
      : input_(input),
        options_(options),
        stream_(input),
        model_(autodiff::Access::formulas(file_.model)) {}

  NlFile read() {
    read_header();
    while (stream_.next_record()) read_segment(stream_.letter());
    require_complete();
    return std::move(file_);
  }

 private:
  using HeaderLine = std::array<int, 6>;

  HeaderLine header_line(std::size_t least) {
    HeaderLine counts{};
    stream_.require_record();
    for (std::size_t k = 0; k < counts.size() && (k < least || stream_.has_more()); ++k) {
      counts[k] = stream_.integer(-1, largest_count, "a count in the header");
      counts[k] = std::max(counts[k], 0);
    }
    return counts;
  }

  static double total(const HeaderLine& line) {
    return std::accumulate(line.begin(), line.end(), 0.0);
  }

  void refuse_if(bool present, std::string_view what) const {
    if (present) stream_.fail("the model has {}, which Saddle does not take", what);
  }

  // Returns whether the rest is binary.
  bool read_first_line() {
    if (!stream_.next_record()) stream_.fail("the file is empty");
    const char form = stream_.letter();
    if (form != 'g' && form != 'b') stream_.fail("an .nl file begins with g or b");
    const int count = stream_.has_more() ? stream_.integer(0, 9, "the number of options") : 0;
    for (int k = 0; k < count && stream_.has_more(); ++k) {
      file_.options.push_back(stream_.integer(-largest_count, largest_count, "an option"));
    }
    if (file_.options.size() > 1 && file_.options[1] == 3) {
      file_.bound_tolerance = stream_.has_more() ? stream_.number() : 0;
    }
    return form == 'b';
  }

  void read_header() {
    const bool binary = read_first_line();
    const auto [variables, rows, objectives, ranges, equalities, logical] = header_line(3);
    refuse_if(logical > 0, "logical constraints");
    input_.require_plausible(variables, "variables");
    input_.require_plausible(1.0 * rows + objectives, "constraints and objectives");
    if (objectives > 1) input_.warn("of the {} objectives, the first was taken", objectives);
    const HeaderLine nonlinear = header_line(2);
    refuse_if(nonlinear[2] > 0 || nonlinear[3] > 0, "complementarity constraints");
    header_line(2);  // network constraints are ordinary ones
    header_line(2);  // which variables are nonlinear follows from the expressions
    const HeaderLine machine = header_line(2);
    refuse_if(machine[1] > 0, "imported functions");
    if (const double discrete = total(header_line(2)); discrete > 0 && !options_.relax) {
      stream_.fail(
          "{} of the variables are integer or binary, and Saddle solves continuous problems; to "
          "solve "
          "the relaxation, pass --relax (ReadOptions::relax)",
          discrete);
    }
    const HeaderLine nonzeros = header_line(2);
    entries_left_ = std::int64_t{nonzeros[0]} + nonzeros[1];
    header_line(2);
    const double common = total(header_line(3));
    input_.require_plausible(variables + common, "variables and common expressions");
    if (binary) stream_.switch_to_binary(/*big_endian=*/machine[2] == 2);

    for (int j = 0; j < variables; ++j) defined_.push_back(model_.graph.leaf(Op::variable, j));
    defined_.resize(variables + static_cast<std::size_t>(common), -1);
    for (auto* part : {&model_.lb, &model_.ub, &model_.start}) part->resize(variables);
    for (auto* part : {&model_.l, &model_.u}) part->resize(rows);
    model_.rows.assign(rows, {.node = -1});
    objectives_.assign(objectives, {.node = -1});
  }

  int index_into(const auto& list, std::string_view what) {
    return stream_.integer(0, std::ssize(list) - 1, what);
  }
  int count() { return stream_.integer(0, largest_count, "the number of entries"); }

  // Calls take(index, value) for each of the pairs that follow.
  void read_pairs(int pairs, const auto& indexed, const auto& take) {
    for (int k = 0; k < pairs; ++k) {
      stream_.require_record();
      const int index = index_into(indexed, "the index");
      take(index, stream_.number());
    }
  }

  void read_segment(char key) {
    switch (key) {
      case 'C':
        return read_body(model_.rows[index_into(model_.rows, "the constraint's index")]);
      case 'O':
        return read_objective();
      case 'V':
        return read_common_expression();
      case 'J':
        return read_linear_part(model_.rows[index_into(model_.rows, "the constraint's index")]);
      case 'G':
        return read_linear_part(objectives_[index_into(objectives_, "the objective's index")]);
      case 'r':
        has_row_bounds_ = true;
        return read_bounds(model_.l, model_.u);
      case 'b':
        has_bounds_ = true;
        return read_bounds(model_.lb, model_.ub);
      case 'x':
        return read_pairs(count(), model_.start, [&](int j, double x) { model_.start[j] = x; });
      case 'd':  // without those of the bounds, these multipliers make a poor start
        return read_pairs(count(), model_.rows, [](int, double) {});
      case 'k':
        return skip_column_counts();
      case 'S':
        return skip_suffix();
      default:
        stream_.fail("no segment begins with {}", quote({&key, 1}));
    }
  }

  void read_body(Formula& formula) {
    if (formula.node >= 0) stream_.fail("this expression is given twice");
    formula.node = read_expression(stream_, model_.graph, defined_);
  }

  void read_objective() {
    const int index = index_into(objectives_, "the objective's index");
    const bool maximize = stream_.integer(0, 1, "the objective's sense") == 1;
    if (index == 0) model_.sense = maximize ? Sense::maximize : Sense::minimize;
    read_body(objectives_[index]);
  }

  void read_common_expression() {
    autodiff::Graph& graph = model_.graph;
    const int index = stream_.integer(model_.variables(), std::ssize(defined_) - 1,
                                      "the common expression's index");
    if (defined_[index] >= 0) stream_.fail("this expression is given twice");
    const int terms = count();
    (void)stream_.integer(-largest_count, largest_count, "its use");
    int linear = graph.constant(0);
    for (int k = 0; k < terms; ++k) {
      stream_.require_record();
      const int variable = read_reference(stream_, defined_);
      linear = graph.make(Op::add, linear,
                          graph.make(Op::multiply, graph.constant(stream_.number()), variable));
    }
    defined_[index] = graph.make(Op::add, linear, read_expression(stream_, graph, defined_));
  }

  void read_linear_part(Formula& formula) {
    if (!formula.linear.empty()) stream_.fail("these linear terms are given twice");
    const int terms = count();
    entries_left_ -= terms;
    read_pairs(terms, model_.start, [&](int j, double coefficient) {
      if (coefficient != 0) formula.linear.push_back({j, coefficient});
    });
  }

  void read_bounds(std::vector<double>& lower, std::vector<double>& upper) {
    for (std::size_t k = 0; k < lower.size(); ++k) {
      stream_.require_record();
      const char kind = stream_.letter();  // both, upper, lower, none or equal
      refuse_if(kind == '5', "complementarity constraints");
      if (kind < '0' || kind > '4')
        stream_.fail("a kind of bound is from 0 to 4, not {}", quote({&kind, 1}));
      lower[k] = kind == '1' || kind == '3' ? -infinity : stream_.bound();
      upper[k] = kind == '4' ? lower[k] : kind >= '2' ? infinity : stream_.bound();
    }
  }

  void skip_column_counts() {
    for (int left = count(); left > 0; --left) {
      stream_.require_record();
      (void)count();
    }
  }

  void skip_suffix() {
    const bool real = (stream_.integer(0, 127, "the suffix's kind") & 4) != 0;
    int left = count();
    const std::string_view name = stream_.name();
    refuse_if(left > 0 && (name == "sosno" || name == "sos") && !options_.relax,
              "special ordered sets");
    for (; left > 0; --left) {
      stream_.require_record();
      (void)count();
      (void)(real ? stream_.bound() : stream_.number('l'));
    }
  }

  // The format has no end mark, but its header says what must come.
  void require_complete() {
    const auto lacks = [&](bool missing, std::string_view what) {
      if (missing) stream_.fail("the file lacks {}; it may be cut short", what);
    };
    const auto unread = [](const Formula& formula) { return formula.node < 0; };
    lacks(std::ranges::any_of(model_.rows, unread), "the expression of a constraint");
    lacks(std::ranges::any_of(objectives_, unread), "the expression of an objective");
    lacks(!has_row_bounds_ && !model_.rows.empty(), "the bounds of the constraints");
    lacks(!has_bounds_ && model_.variables() > 0, "the bounds of the variables");
    lacks(entries_left_ > 0, "some of the linear terms that its header counts");
    if (!objectives_.empty()) model_.objective = std::move(objectives_.front());
  }

  TextInput& input_;
  const ReadOptions& options_;
  Stream stream_;
  NlFile file_;
  autodiff::Formulas& model_;
  std::vector<Formula> objectives_;
  std::vector<int> defined_;
  std::int64_t entries_left_ = 0;
  bool has_bounds_ = false;
  bool has_row_bounds_ = false;
};

// The first `count` lines of the file with this extension, if there is one.
std::vector<std::string> names_beside(TextInput& input, std::string_view extension, Index count) {
  const std::optional<std::filesystem::path> path = companion_file(input.name(), extension);
  if (!path || format_of_extension(input.name()) != FileFormat::nl) return {};
  TextInput lines(*path);
  std::vector<std::string> names;
  while (std::ssize(names) < count && lines.next_line()) names.emplace_back(trimmed(lines.line()));
  if (std::ssize(names) == count) return names;
  input.warn("{} has only {} of {} names, and was left out", printable(lines.name()), names.size(),
             count);
  return {};
}

}  // namespace
}  // namespace nl

NlFile read_nl_file(TextInput& input, const ReadOptions& options) {
  NlFile file = nl::Reader(input, options).read();
  if (!is_binary_nl(input.text())) input.warn_if_unterminated();
  input.blame_line(0);
  Names& names = autodiff::Access::formulas(file.model).names;
  names.variables = nl::names_beside(input, ".col", file.model.variable_count());
  names.rows = nl::names_beside(input, ".row", file.model.constraint_count());
  return file;
}

ProblemFile read_nl(TextInput& input, const ReadOptions& options) {
  const auto model = std::make_shared<Model>(read_nl_file(input, options).model);
  if (options.models) return {.model = model};
  std::optional<QuadraticProgram> quadratic;
  try {
    quadratic = model->quadratic_program();
  } catch (const InputError& error) {
    input.fail("{}", error.what());
  }
  if (!quadratic) {
    input.fail(
        "the model is not an LP or a QP, which is what is needed here; a program can take it by "
        "ReadOptions::models");
  }
  return {.problem = std::move(*quadratic)};
}

}  // namespace saddle::internal
