// The CPLEX LP format: an objective, constraints and bounds, written as algebra.
#include <algorithm>
#include <cmath>

#include "io/formats.hpp"
#include "io/lp/expression.hpp"
#include "io/lp/helpers.hpp"

namespace saddle::internal {
namespace lp {
namespace {

char reversed(char relation) { return relation == '<' ? '>' : relation == '>' ? '<' : '='; }

class Reader {
 public:
  Reader(TextInput& input, const ReadOptions& options, Hyphens hyphens)
      : input_(input), options_(options), tokens_(input, hyphens) {}

  ProblemFile read() {
    read_objective();
    read_constant_comment();
    for (Token heading = tokens_.take(); heading.keyword != Keyword::end;
         heading = tokens_.take()) {
      if (heading.kind == Token::Kind::end_of_file) {
        input_.fail("the file ends without End: it is cut short, or that line must be added");
      }
      if (heading.keyword == Keyword::unsupported) {
        input_.fail("the section {} is not supported; Saddle solves continuous problems",
                    quote(heading.text));
      }
      while (!tokens_.peek().ends_section()) read_item(heading.keyword);
    }
    if (tokens_.take().kind != Token::Kind::end_of_file) {
      input_.fail("the file goes on after End; if that is the name of a variable, rename it");
    }
    settle_bounds();
    name_unnamed_rows();
    remove_helpers(input_.text(), draft_);
    draft_.compact_constraints = options_.compact_constraints;
    return finished(std::move(draft_), input_);
  }

 private:
  void read_objective() {
    const std::optional<Sense> sense = parse_sense(tokens_.peek().text);
    if (!sense) tokens_.expected("Minimize or Maximize");
    draft_.sense = *sense;
    tokens_.take();
    tokens_.accept(':');
    draft_.names.objective = take_label();
    Expression objective = read_expression(tokens_, input_, draft_, Place::objective);
    if (!tokens_.peek().ends_section()) tokens_.expected("+, - or Subject To");
    for (const FileEntry& term : objective.linear) draft_.variables[term.column].cost += term.value;
    draft_.quadratic_objective = std::move(objective.quadratic);
    draft_.constant = objective.constant;
  }

  /// GLPK writes the objective's constant as a comment.
  void read_constant_comment() {
    constexpr std::string_view opening = "\n\\* constant term = ";
    const std::size_t found = input_.text().find(opening);
    if (found == std::string_view::npos) return;
    std::string_view rest = input_.text().substr(found + opening.size());
    input_.blame_line(2 + std::ranges::count(input_.text().substr(0, found), '\n'));
    draft_.constant += input_.number(take_word(rest));
    input_.warn("this comment, which GLPK writes, was read as the objective's constant");
  }

  void read_item(Keyword section) {
    if (section == Keyword::constraints) return read_constraint();
    if (section == Keyword::cuts) return skip_cut();
    if (section == Keyword::bounds) return read_bound();
    const int j = take_variable();
    const bool semi = section == Keyword::semi_continuous;
    require_relaxation(input_, options_, draft_.variable_names[j],
                       semi ? "semi-continuous" : "integer");
    if (semi) semi_continuous_.push_back(j);
    if (section == Keyword::binary) binary_.emplace_back(j, tokens_.last_line());
  }

  /// "expression ≤ number", "number ≤ expression" or "number ≤ expression ≤ number".
  void read_constraint() {
    const std::string_view label = take_label();
    if (!label.empty() && !labels_.insert(label).second) {
      input_.warn("there are two constraints named {}; both were kept", quote(label));
    }
    Draft::Row row;
    Expression body = read_expression(tokens_, input_, draft_, Place::constraint);
    const char relation = take_relation("+, -, <=, >= or =");
    if (body.has_variables() || body.is_empty || at_lone_number()) {
      apply(row.lower, row.upper, relation, take_right_side() - body.constant);
    } else {
      const double left = body.constant;
      body = read_expression(tokens_, input_, draft_, Place::constraint);
      if (body.is_empty) tokens_.expected("a number or a variable");
      apply(row.lower, row.upper, reversed(relation), left - body.constant);
      if (tokens_.peek().kind == Token::Kind::relation) {
        take_same_relation(relation);
        apply(row.lower, row.upper, relation, take_right_side() - body.constant);
      }
    }

    const int i = static_cast<int>(draft_.rows.size());
    for (const FileEntry& term : body.linear) draft_.linear.push_back({i, term.column, term.value});
    if (!body.quadratic.empty()) draft_.quadratic_rows[i] = std::move(body.quadratic);
    draft_.rows.push_back(row);
    draft_.names.rows.emplace_back(label);
  }

  void skip_cut() {
    const std::size_t entries = draft_.linear.size();
    read_constraint();
    draft_.linear.resize(entries);
    draft_.rows.pop_back();
    draft_.names.rows.pop_back();
    draft_.quadratic_rows.erase(static_cast<int>(draft_.rows.size()));
    warn_of_cut(input_);
  }

  /// Whether a number is all that is left of the line.
  bool at_lone_number() {
    const std::size_t at = tokens_.peek().is_sign() ? 1 : 0;
    return tokens_.peek(at).kind == Token::Kind::number &&
           tokens_.peek(at + 1).line > tokens_.peek(at).line;
  }

  /// "x + y <= 2 z" must not be read as "x + y <= 2" and the start of another constraint.
  double take_right_side() {
    const bool is_number = tokens_.peek().is_sign() || tokens_.peek().kind == Token::Kind::number;
    const std::int64_t line = tokens_.peek(tokens_.peek().is_sign() ? 1 : 0).line;
    const double value = is_number ? read_signed_number(tokens_, input_) : 0;
    const bool goes_on =
        !tokens_.peek().ends_section() && tokens_.peek().line == line && !tokens_.peek(1).is(':');
    if (!is_number || goes_on) {
      tokens_.expected(
          "a number alone on the right (variables go on the left, and each constraint "
          "starts a line or has a name)");
    }
    return value;
  }

  /// "x free", "x ≤ number", "number ≤ x" or "number ≤ x ≤ number".
  void read_bound() {
    const bool number_first = tokens_.peek().kind != Token::Kind::name;
    const double left = number_first ? read_signed_number(tokens_, input_) : 0;
    char relation = number_first ? take_relation("<=, >= or =") : 0;
    const int known = draft_.variable_names.size();
    const int j = take_variable();
    if (j == known) {
      input_.warn("{} has a bound but is in no constraint, nor in the objective; it was added",
                  quote(draft_.variable_names[j]));
    }
    if (number_first) {
      set_bound(j, reversed(relation), left);
      if (tokens_.peek().kind != Token::Kind::relation) return;
      take_same_relation(relation);
    } else if (equal_ignoring_case(tokens_.peek().text, "free")) {
      tokens_.take();
      set_bound(j, '>', -infinity);
      return set_bound(j, '<', infinity);
    } else {
      relation = take_relation("<=, >=, = or free");
    }
    set_bound(j, relation, read_signed_number(tokens_, input_));
  }

  void set_bound(int j, char relation, double value) {
    Draft::Variable& variable = draft_.variables[j];
    Draft::Row given;
    apply(given.lower, given.upper, relation, value);
    has_lower_.resize(draft_.variables.size());
    if (relation != '<')
      internal::set_bound(input_, draft_.variable_names[j], given.lower, variable.lower,
                          has_lower_[j]);
    if (relation != '>')
      internal::set_bound(input_, draft_.variable_names[j], given.upper, variable.upper, true);
    if (relation != '<') has_lower_[j] = true;
    if (relation == '<' && value < 0) negative_uppers_.emplace_back(j, tokens_.last_line());
  }

  void apply(double& lower, double& upper, char relation, double value) const {
    if (std::isnan(value)) input_.fail("both sides are infinite");
    if (relation != '<') lower = file_bound(input_, value, -infinity);
    if (relation != '>') upper = file_bound(input_, value, infinity);
  }

  void settle_bounds() {
    for (const auto& [j, line] : negative_uppers_) {
      if (has_lower_[j]) continue;
      input_.blame_line(line);
      input_.warn(
          "{0} has a negative upper bound, and its lower bound stays 0, as the LP format "
          "has it; to remove that, write -inf <= {1}",
          quote(draft_.variable_names[j]), printable(draft_.variable_names[j]));
    }
    for (const int j : semi_continuous_) draft_.variables[j].admit_zero();
    for (const auto& [j, line] : binary_) {
      const auto [cost, lower, upper] = draft_.variables[j];
      if (lower != 0 || (upper != 1 && upper != infinity)) {
        input_.blame_line(line);
        input_.warn(
            "the binary variable {} has bounds of {} and {}; it was held to those and to 0 and 1",
            quote(draft_.variable_names[j]), lower, upper);
      }
      draft_.variables[j].lower = std::max(draft_.variables[j].lower, 0.0);
      draft_.variables[j].upper = std::min(draft_.variables[j].upper, 1.0);
    }
  }

  void name_unnamed_rows() {
    for (std::size_t i = 0; i < draft_.names.rows.size(); ++i) {
      std::string& name = draft_.names.rows[i];
      if (!name.empty()) continue;
      name = fmt::format("c{}", i + 1);
      while (labels_.find(name) != NameTable::absent) name += '_';
    }
  }

  std::string_view take_label() {
    const Token::Kind kind = tokens_.peek().kind;
    if ((kind != Token::Kind::name && kind != Token::Kind::number) || !tokens_.peek(1).is(':')) {
      return {};
    }
    const std::string_view label = tokens_.take().text;
    tokens_.take();
    return label;
  }

  int take_variable() {
    if (tokens_.peek().kind != Token::Kind::name) tokens_.expected("a variable");
    return draft_.variable(tokens_.take_name());
  }

  char take_relation(std::string_view expected) {
    if (tokens_.peek().kind != Token::Kind::relation) tokens_.expected(expected);
    return tokens_.take().symbol;
  }

  void take_same_relation(char first) {
    if (tokens_.take().symbol != first || first == '=') {
      input_.fail("the two relations of a range must both be <=, or both >=");
    }
  }

  TextInput& input_;
  const ReadOptions& options_;
  Lexer tokens_;
  Draft draft_;
  NameTable labels_;
  std::vector<bool> has_lower_;
  std::vector<std::pair<int, std::int64_t>> negative_uppers_;
  std::vector<std::pair<int, std::int64_t>> binary_;
  std::vector<int> semi_continuous_;
};

// Whether signs have a blank after them, but for the minus of a name or of a number.
bool has_spaced_operators(std::string_view text) {
  for (std::size_t k = 1; (k = text.find('+', k)) < text.size() - 1; ++k) {
    if (!is_blank(text[k - 1]) && to_upper(text[k - 1]) != 'E') return false;
  }
  return text.find(" + ") != std::string_view::npos;
}

}  // namespace
}  // namespace lp

// Where hyphens are not known to join, a label or a bound with one breaks the other reading.
ProblemFile read_lp(TextInput& input, const ReadOptions& options) {
  const auto reading = [&](lp::Hyphens hyphens) {
    return lp::Reader(input, options, hyphens).read();
  };
  constexpr std::string_view by_gurobi = "\\ LP format - for model browsing";
  if (input.text().find(by_gurobi) != std::string_view::npos) return reading(lp::Hyphens::join);
  const auto subtracting = [&] { return reading(lp::Hyphens::subtract); };
  if (!lp::has_spaced_operators(input.text())) return subtracting();
  return either_reading(input, subtracting, [&] { return reading(lp::Hyphens::join); });
}

}  // namespace saddle::internal
