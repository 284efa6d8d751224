#include "saddle/explain.hpp"
#include "saddle/io.hpp"
#include "simplex/vertices.hpp"

namespace saddle::testing {
namespace {

// Calls check(value, whether it is inside) just beside each end of a range.
void probe(double lowest, double highest, const std::function<void(double, bool)>& check) {
  const double margin = std::min(1e-3, (highest - lowest) / 2);
  for (const auto& [end, outward] : {std::pair{lowest, -1.0}, {highest, 1.0}}) {
    if (std::isinf(end)) {
      check(outward * 1e3, true);
    } else {
      check(end - outward * margin, true);
      check(end + outward * 1e-3, false);
    }
  }
}

TEST_CASE("the basis stays optimal just inside each range, and not just outside") {
  for (const Sense sense : {Sense::minimize, Sense::maximize}) {
    Random random(11 + static_cast<int>(sense));
    QuadraticProgram lp = generic_problem(random, 20, 12);
    lp.sense = sense;
    const Explanation explanation = explain(lp, by_simplex);
    REQUIRE(explanation.cost_ranges.size() == 20);
    REQUIRE(explanation.bound_ranges.size() >= 12);
    const auto keeps_basis = [&](const QuadraticProgram& changed) {
      const Result result = solve(changed, by_simplex);
      if (result.status != Status::optimal) return false;
      Basis basis = result.basis;
      for (Index i = 0; i < lp.l.size(); ++i) {  // an equality's word follows its multiplier
        if (lp.l[i] == lp.u[i] && basis.rows[i] != BasisStatus::basic) {
          basis.rows[i] = explanation.result.basis.rows[i];
        }
      }
      return basis == explanation.result.basis;
    };
    for (const auto& range : explanation.cost_ranges) {
      CHECK(range.cost == lp.q[range.variable]);
      probe(range.lowest, range.highest, [&](double cost, bool inside) {
        QuadraticProgram changed = lp;
        changed.q[range.variable] = cost;
        CHECK(keeps_basis(changed) == inside);
      });
    }
    for (const auto& range : explanation.bound_ranges) {
      probe(range.lowest, range.highest, [&](double bound, bool inside) {
        QuadraticProgram changed = lp;
        if (range.constraint.side != BoundSide::upper) changed.l[range.constraint.index] = bound;
        if (range.constraint.side != BoundSide::lower) changed.u[range.constraint.index] = bound;
        CHECK(keeps_basis(changed) == inside);
      });
    }
  }
}

// Cake and pie need the same flour and oven, so cake is preferred for as long as it earns more.
TEST_CASE("the bakery's ranges go by name") {
  const auto bakery = std::get<QuadraticProgram>(read_problem("data/bakery.lp").problem);
  CHECK(explain(bakery, {.threads = 1}).cost_ranges.empty());
  const Explanation explanation = explain(bakery, with_crossover);
  REQUIRE(explanation.cost_ranges.size() == 3);
  CHECK(explanation.cost_ranges[1].name == "cake");
  CHECK(explanation.cost_ranges[1].lowest == doctest::Approx(2.5));
  CHECK(explanation.cost_ranges[1].highest == infinity);
  CHECK(to_string(explanation.bound_ranges.at(1).constraint) == "row 'oven' <= 310");
}

}  // namespace
}  // namespace saddle::testing
