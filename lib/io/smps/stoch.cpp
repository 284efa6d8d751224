// The stoch file: INDEP, BLOCKS and SCENARIOS, with discrete distributions.
#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "io/draft.hpp"
#include "io/smps/program.hpp"

namespace saddle::internal::smps {
namespace {

// Probabilities are often written with few digits. Their sum may be off by the first of these
// without a word, and by the second with a warning.
constexpr double rounded_probability = 1e-4;
constexpr double bearable_probability = 2e-2;

class StochReader : LineReader {
 public:
  StochReader(TextInput& input, const Core& core) : LineReader(input, core), core_(core) {
    for (const std::string& name : core.stage_names) periods_.insert(name);
  }

  [[nodiscard]] Randomness read() {
    while (next_line()) {
      if (const auto keyword = heading()) {
        open_section(*keyword);
      } else if (section_ == "INDEP") {
        read_independent();
      } else if (section_ == "BLOCKS" && opens("BL")) {
        open_block();
      } else if (section_ == "SCENARIOS" && opens("SC")) {
        open_scenario();
      } else if (is_open_) {
        read_values();
      } else {
        input_.fail("expected {}, but found {}",
                    section_.empty()       ? "INDEP, BLOCKS or SCENARIOS"
                    : section_ == "BLOCKS" ? "BL"
                                           : "SC",
                    quote(fields_[0]));
      }
    }
    check_probabilities();
    return std::move(random_);
  }

 private:
  using Target = Replacement::Target;

  void open_section(const std::string& keyword) {
    if (keyword == "STOCH" || keyword == "NAME") return;
    if (keyword != "INDEP" && keyword != "BLOCKS" && keyword != "SCENARIOS") {
      input_.fail("the section {} is not supported; use INDEP, BLOCKS or SCENARIOS",
                  quote(keyword));
    }
    if (!section_.empty() && (section_ == "SCENARIOS") != (keyword == "SCENARIOS")) {
      input_.fail("SCENARIOS cannot be combined with INDEP or BLOCKS");
    }
    if (fields_.count > 1 && !equal_ignoring_case(fields_[1], "DISCRETE")) {
      input_.fail("the distribution {} is not supported; list its values as DISCRETE",
                  quote(fields_[1]));
    }
    mode_ = fields_.count > 2 ? to_upper(fields_[2]) : "REPLACE";
    if (mode_ != "REPLACE" && mode_ != "ADD" && mode_ != "MULTIPLY") {
      input_.fail("expected REPLACE, ADD or MULTIPLY, but found {}", quote(fields_[2]));
    }
    section_ = keyword;
    is_open_ = false;
  }

  // A column may be named BL or SC too; its lines have a number in the third place.
  [[nodiscard]] bool opens(std::string_view code) const {
    if (!equal_ignoring_case(fields_[0], code)) return false;
    return columns_.find(fields_[0]) == NameTable::absent ||
           periods_.find(fields_[code == "BL" ? 2 : 4]) >= 0;
  }

  [[nodiscard]] bool is_bound() const {
    const std::string type = to_upper(fields_[0]);
    return (type == "UP" || type == "LO" || type == "FX") && columns_.find(fields_[2]) >= 0 &&
           fields_.count > 3;
  }

  void read_independent() {
    const int used = is_bound() ? 4 : 3;
    if (fields_.count != used + 1 && fields_.count != used + 2) {
      input_.fail(
          "expected a column, a row, a value, perhaps a period, and a probability; found {} fields",
          fields_.count);
    }
    const Replacement one = is_bound() ? bound() : value_at(1);
    const auto [known, is_new] =
        independent_.try_emplace({one.target, one.row, one.column}, random_.elements.size());
    add_outcome(known->second, fields_.count == used + 2 ? period(fields_[used]) : one.stage);
    add(one);
  }

  void open_block() {
    if (fields_.count != 4) input_.fail("a BL line has a block, a period and a probability");
    const auto [known, is_new] = blocks_.try_emplace(fields_[1], random_.elements.size());
    add_outcome(known->second, period(fields_[2]));
    if (!is_new) random_.outcomes.back().base = random_.elements[known->second].front();
    is_open_ = true;
  }

  void add_outcome(std::size_t element, int stage) {
    if (element == random_.elements.size()) {
      random_.elements.emplace_back();
      first_lines_.push_back(input_.line_number());
    }
    std::vector<int>& outcomes = random_.elements[element];
    if (!outcomes.empty() && random_.outcomes[outcomes.front()].stage != stage) {
      input_.fail("the period differs from that on line {}", first_lines_[element]);
    }
    if (!outcomes.empty() && stage == 0) input_.fail("the first period cannot be random");
    outcomes.push_back(static_cast<int>(random_.outcomes.size()));
    random_.outcomes.push_back({none, stage, probability(fields_[fields_.count - 1])});
  }

  void open_scenario() {
    if (fields_.count != 5) {
      input_.fail("an SC line has a scenario, its parent, a probability and a period");
    }
    const int parent = scenarios_.find(fields_[2]);
    if (parent == NameTable::absent && !equal_ignoring_case(fields_[2], "ROOT") &&
        fields_[2] != "'ROOT'") {
      input_.fail("the parent {} is neither ROOT nor an earlier scenario", quote(fields_[2]));
    }
    if (!scenarios_.insert(fields_[1]).second)
      input_.fail("there are two scenarios named {}", quote(fields_[1]));
    // All scenarios share the first period, with the numbers that the first of them gives.
    const int stage = std::max(period(fields_[4]), random_.outcomes.empty() ? 0 : 1);
    random_.outcomes.push_back({parent, stage, probability(fields_[3])});
    is_open_ = true;
  }

  void read_values() {
    if (is_bound() && fields_.count == 4) return add(bound());
    if (fields_.count != 3 && fields_.count != 5) {
      input_.fail("expected a column, then one or two pairs of a row and a value; found {} fields",
                  fields_.count);
    }
    for (int k = 1; k < fields_.count; k += 2) add(value_at(k));
  }

  void add(const Replacement& replacement) {
    Outcome& outcome = random_.outcomes.back();
    if (replacement.stage >= outcome.stage) return outcome.replacements.push_back(replacement);
    const std::string early = quote(core_.stage_names[replacement.stage]);
    if (section_ != "SCENARIOS") {
      input_.fail("this number belongs to the period {}, and cannot become known after it", early);
    }
    input_.warn(
        "this number belongs to the period {}, before its scenario branches; it was left out",
        early);
  }

  // The row is field k, and the value follows it.
  [[nodiscard]] Replacement value_at(int k) const {
    const QuadraticProgram& problem = core_.problem;
    const int i = row(fields_[k]);
    const double given = input_.number(fields_[k + 1]);
    const bool is_side =
        fields_[0] == core_.right_hand_side_name ||
        (columns_.find(fields_[0]) == NameTable::absent &&
         (core_.right_hand_side_name.empty() || equal_ignoring_case(fields_[0], "RHS")));
    if (is_side) {
      if (i == objective) input_.fail("the objective's constant cannot be random");
      return {Target::right_hand_side, i, 0, core_.row_stage[i],
              combined(core_.right_hand_sides[i], given)};
    }
    const int j = column(fields_[0]);
    if (i == objective)
      return {Target::cost, 0, j, core_.variable_stage[j], combined(problem.q[j], given)};
    if (core_.variable_stage[j] > core_.row_stage[i]) {
      input_.fail("the column {} is of a later period than the row {}", quote(fields_[0]),
                  quote(fields_[k]));
    }
    return {Target::entry, i, j, core_.row_stage[i], combined(problem.A.coeff(i, j), given)};
  }

  [[nodiscard]] Replacement bound() const {
    const char type = to_upper(fields_[0].front());
    const int j = column(fields_[2]);
    const double own = type == 'U' ? core_.problem.ub[j] : core_.problem.lb[j];
    const double value =
        type == 'F' || mode_ != "REPLACE"
            ? combined(own, input_.number(fields_[3]))
            : file_bound(input_, input_.bound(fields_[3]), type == 'U' ? infinity : -infinity);
    const Target target = type == 'U'   ? Target::upper_bound
                          : type == 'L' ? Target::lower_bound
                                        : Target::both_bounds;
    return {target, 0, j, core_.variable_stage[j], value};
  }

  [[nodiscard]] double combined(double own, double given) const {
    const double value = mode_ == "ADD" ? own + given : mode_ == "MULTIPLY" ? own * given : given;
    if (!(std::abs(value) < infinite_bound))
      input_.fail("a random number must be below 1e20 in size");
    return value;
  }

  [[nodiscard]] int period(std::string_view name) const {
    const int stage = periods_.find(name);
    if (stage == NameTable::absent) input_.fail("the time file has no period {}", quote(name));
    return stage;
  }

  [[nodiscard]] double probability(std::string_view word) const {
    const double value = input_.number(word);
    if (value < 0 || value > 1) input_.fail("the probability {} is not between 0 and 1", value);
    return value;
  }

  void check_probabilities() {
    const auto check = [&](double sum, std::string_view what) {
      if (std::abs(sum - 1) > bearable_probability) {
        input_.fail("the probabilities of {} add up to {:g}, and not to 1", what, sum);
      }
      if (std::abs(sum - 1) > rounded_probability) {
        input_.warn("the probabilities of {} add up to {:g}; they were used as they are", what,
                    sum);
      }
    };
    for (std::size_t e = 0; e < random_.elements.size(); ++e) {
      double sum = 0;
      for (const int k : random_.elements[e]) sum += random_.outcomes[k].probability;
      input_.blame_line(first_lines_[e]);
      check(sum, "this variable or block");
    }
    if (scenarios_.size() == 0) return;
    double sum = 0;
    for (const Outcome& scenario : random_.outcomes) sum += scenario.probability;
    check(sum, "the scenarios");
  }

  const Core& core_;
  Randomness random_;
  NameTable periods_;
  NameTable scenarios_;
  std::map<std::string_view, std::size_t> blocks_;                   // the element of each
  std::map<std::tuple<Target, int, int>, std::size_t> independent_;  // likewise
  std::vector<std::int64_t> first_lines_;                            // of each element

  std::string section_;
  std::string mode_;
  bool is_open_ = false;  // whether a BL or SC line has come in this section
};

}  // namespace

Randomness read_stoch(TextInput& input, const Core& core) {
  return StochReader(input, core).read();
}

}  // namespace saddle::internal::smps
