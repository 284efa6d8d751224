#include "saddle/explain.hpp"

#include <doctest/doctest.h>

#include <cstdlib>

#include "saddle/io.hpp"
#include "saddle/solver.hpp"
#include "support/files.hpp"
#include "support/public_sets.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

using Constraints = std::vector<Explanation::Constraint>;
using Lines = std::vector<std::string>;

Explanation explained_text(const std::string& text, const Options& options = {.threads = 1}) {
  const TemporaryFolder folder;
  return std::visit([&](const auto& problem) { return explain(problem, options); },
                    read_problem(folder.write("problem", text)).problem);
}

Lines lines_of(const Constraints& constraints) {
  Lines lines;
  for (const auto& constraint : constraints) lines.push_back(to_string(constraint));
  return lines;
}

double& bound_in(QuadraticProgram& problem, const Explanation::Constraint& constraint) {
  const bool lower = constraint.side == BoundSide::lower;
  if (constraint.kind == ConstraintKind::row)
    return (lower ? problem.l : problem.u)[constraint.index];
  return (lower ? problem.lb : problem.ub)[constraint.index];
}

Status feasibility(QuadraticProgram problem) {
  problem.P = {};
  problem.q.setZero();
  return solve(problem, {.threads = 1}).status;
}

/// The problem's own matrix, with no bounds but these.
Status feasibility_of(QuadraticProgram problem, const Constraints& members) {
  QuadraticProgram part = problem;
  part.l.setConstant(-infinity);
  part.u.setConstant(infinity);
  part.lb.setConstant(-infinity);
  part.ub.setConstant(infinity);
  for (const auto& member : members) bound_in(part, member) = bound_in(problem, member);
  part.A.prune(
      [&](Index i, Index, double) { return part.l[i] > -infinity || part.u[i] < infinity; });
  return feasibility(part);
}

/// The conflict is infeasible, each member of an irreducible one is needed, and the repair works.
bool holds_up(const QuadraticProgram& problem, const Explanation& explanation) {
  const Constraints& conflict = explanation.conflict;
  if (conflict.empty() || feasibility_of(problem, conflict) != Status::infeasible) return false;
  for (std::size_t k = 0; explanation.irreducible && k < conflict.size(); ++k) {
    Constraints rest = conflict;
    rest.erase(rest.begin() + k);
    const Status status = feasibility_of(problem, rest);
    CHECK(status != Status::infeasible);
    if (status != Status::optimal) return false;
  }
  QuadraticProgram repaired = problem;
  for (const auto& [constraint, bound] : explanation.repair) bound_in(repaired, constraint) = bound;
  return feasibility(repaired) == Status::optimal;
}

TEST_CASE("an infeasible LP gets its one conflict and its least repair, by name") {
  const Explanation explanation = explained_text(contents("data/infeasible.mps"));
  CHECK(explanation.result.status == Status::infeasible);
  CHECK(lines_of(explanation.conflict) == Lines{"row 'HOURS' <= 190", "row 'ORDERS' >= 40",
                                                "variable 'TABLES' >= 25",
                                                "variable 'SHELVES' >= 0"});
  CHECK(explanation.irreducible);
  // 15 hours are lacking, and a table takes the most.
  REQUIRE(explanation.repair.size() == 1);
  CHECK(explanation.repair[0].constraint.name == "TABLES");
  CHECK(explanation.repair[0].new_bound == 22);
  CHECK(explanation.warnings.empty());
}

TEST_CASE("crossed bounds and an empty row are conflicts of their own") {
  const Explanation crossed =
      explained_text("min\n x + y\nst\n x + y >= 1\nbounds\n 5 <= y <= 3\nend");
  CHECK(lines_of(crossed.conflict) == Lines{"variable 'y' >= 5", "variable 'y' <= 3"});
  CHECK(crossed.irreducible);
  REQUIRE(crossed.repair.size() == 1);
  CHECK(std::abs(crossed.repair[0].new_bound - crossed.repair[0].constraint.bound) ==
        doctest::Approx(2));

  const Explanation empty = explained_text("min\n x\nst\n x >= 1\n none: 0 x >= 2\nend");
  CHECK(lines_of(empty.conflict) == Lines{"row 'none' >= 2"});
  CHECK(empty.irreducible);
}

TEST_CASE("of two separate conflicts one is reported, and both are repaired") {
  const Explanation explanation = explained_text(
      "min\n x\nst\n x + y >= 3\n 2 x + 2 y <= 4\n u - v >= 7\n 4 u - 4 v <= 8\nend");
  CHECK(explanation.conflict.size() == 2);
  REQUIRE(explanation.repair.size() == 2);
  CHECK(explanation.repair[0].new_bound == 2);
  CHECK(explanation.repair[1].new_bound == 2);
}

TEST_CASE("explanations of seeded infeasible QPs hold up") {
  Random random(21);
  for (int trial = 0; trial < 15; ++trial) {
    QuadraticProgram problem = planted_program(random, 20, 40, trial % 3).problem;
    for (Index i = 0; i < 40; ++i) problem.l[i] = (problem.u[i] = random.uniform(-3, 3)) - 0.5;
    const Explanation explanation = explain(problem, {.threads = 1});
    CHECK(explanation.irreducible);
    CHECK(explanation.conflict.size() <= 21);  // by Helly's theorem
    CHECK(holds_up(problem, explanation));
  }
}

TEST_CASE("a search that is stopped returns a conflict that it does not call irreducible") {
  const auto problem = std::get<QuadraticProgram>(read_problem("data/infeasible.mps").problem);
  std::stop_source source;
  const auto stop_at_the_search = [&](std::string_view line) {
    if (line.starts_with("seeking")) source.request_stop();
  };
  const Explanation explanation =
      explain(problem, {.log = stop_at_the_search, .stop = source.get_token()});
  CHECK(feasibility_of(problem, explanation.conflict) == Status::infeasible);
  CHECK(!explanation.irreducible);
  CHECK(explanation.warnings.size() == 2);
}

TEST_CASE("an infeasible cone program names the constraints that its proof uses") {
  const Explanation explanation = explained_text(
      "min\n z\nst\n far: x + y >= 3\n idle: z >= 1\n ball: [ x^2 + y^2 ] <= 1\nbounds\n x free\n "
      "y free\nend");
  CHECK(lines_of(explanation.conflict) ==
        Lines{"row 'far' >= 3", "quadratic constraint 'ball' <= 1"});
  CHECK(!explanation.irreducible);

  ConeProgram distance = std::get<ConeProgram>(read_problem("data/distance.cbf").problem);
  distance.ub[0] = 2;
  CHECK(lines_of(explain(distance).conflict) ==
        Lines{"row 'c0' <= 1.5", "variable 0 <= 2", "cone 0"});
}

TEST_CASE("an unbounded problem names the variables that must run away, and no others") {
  const Explanation explanation = explained_text(
      "max\n 3 sell - buy + 0 idle\nst\n sell - 0.5 buy <= 4\n idle - other = 1\nend");
  CHECK(explanation.result.status == Status::unbounded);
  REQUIRE(explanation.runaways.size() == 2);
  CHECK(explanation.runaways[0].name == "buy");
  CHECK(explanation.runaways[0].rate == 1);
  CHECK(explanation.runaways[1].rate == doctest::Approx(0.5));
}

TEST_CASE("a shadow price is the change of the optimum when its bound moves") {
  for (const char* path : {"data/bakery.lp", "data/portfolio.qps", "data/transport.mps"}) {
    const auto problem = std::get<QuadraticProgram>(read_problem(path).problem);
    const Options tight{.abs_tol = 1e-11, .rel_tol = 1e-11, .threads = 1};
    const Explanation explanation = explain(problem, tight);
    CHECK(explanation.binding.size() == (problem.A.rows() == 5 ? 6 : 3));
    for (auto [constraint, price] : explanation.binding) {
      QuadraticProgram moved = problem;
      const double step = 1e-5 * (1 + 10 * std::abs(constraint.bound));
      bound_in(moved, constraint) += step;
      if (constraint.side == BoundSide::both) moved.l[constraint.index] += step;
      const double slope = (solve(moved, tight).objective - explanation.result.objective) / step;
      CHECK(price == doctest::Approx(slope).epsilon(1e-3));
    }
  }
}

TEST_CASE("a warning names the entries whose range endangers accuracy") {
  const Explanation explanation = explained_text("min\n x + 2 y\nst\n r: 1e-6 x + 3e5 y >= 1\nend");
  CHECK(explanation.ranges.at(1).smallest == 1e-6);
  CHECK(explanation.ranges.at(1).largest == 3e5);
  CHECK(
      explanation.warnings.at(0).starts_with("the row coefficients range from 1e-06 (row 'r', "
                                             "variable 'x') to 3e+05 (row 'r', variable 'y')"));
}

PUBLIC_SET_CASE("explanations of the public infeasible LPs hold up") {
  int held = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(saddle::testing::public_sets() / "netlib_infeasible")) {
    if (entry.path().extension() == ".tsv") continue;
    const auto problem = std::get<QuadraticProgram>(read_problem(entry.path()).problem);
    // A count of log lines bounds the longest searches, and does so alike on every machine.
    std::stop_source source;
    int steps = 0;
    const auto bound_search = [&](std::string_view line) {
      if (line.starts_with("no verdict") && ++steps == 5) source.request_stop();
    };
    const Explanation explanation =
        explain(problem, {.threads = 1, .log = bound_search, .stop = source.get_token()});
    const bool holds = holds_up(problem, explanation);
    if (!holds || !explanation.irreducible) {
      MESSAGE(entry.path().filename().string(),
              std::string(holds ? ": not irreducible" : ": not confirmed"));
    }
    held += holds ? 1 : 0;
  }
  CHECK(held >= 25);
}

}  // namespace
}  // namespace saddle::testing
