// Writes an infeasible problem to a file, then reads, solves, explains and repairs it.
#include <unistd.h>

#include <filesystem>
#include <iostream>
#include <saddle/explain.hpp>
#include <saddle/io.hpp>
#include <saddle/solver.hpp>

namespace {

saddle::Status solve_file(const std::string& path, const std::string& solution_path) {
  const saddle::ProblemFile file = saddle::read_problem(path);
  for (const std::string& warning : file.warnings) std::cerr << warning << '\n';
  const saddle::Result result =
      std::visit([](const auto& problem) { return saddle::solve(problem); }, file.problem);
  saddle::write_solution(solution_path, file, result);
  return saddle::read_solution(solution_path, file).status.value();
}

void repair(saddle::QuadraticProgram& qp) {
  using saddle::Explanation;
  const Explanation explanation = saddle::explain(qp, {.time_limit = 60});
  for (const auto& constraint : explanation.conflict) std::cout << to_string(constraint) << '\n';
  for (const auto& [constraint, new_bound] : explanation.repair) {
    const bool row = constraint.kind == saddle::ConstraintKind::row;
    const bool lower = constraint.side == saddle::BoundSide::lower;
    (row ? (lower ? qp.l : qp.u) : (lower ? qp.lb : qp.ub))[constraint.index] = new_bound;
  }
}

}  // namespace

int main() {
  // 2 chairs + 5 tables ≤ 190, with at least 40 chairs and 25 tables.
  saddle::QuadraticProgram qp{.q = saddle::Vector{{-30.0, -85.0}},
                              .A = saddle::Matrix{{2.0, 5.0}}.sparseView(),
                              .u = saddle::Vector::Constant(1, 190),
                              .lb = saddle::Vector{{40.0, 25.0}},
                              .names = {.variables = {"chairs", "tables"}, .rows = {"hours"}}};

  const std::string stem =
      std::filesystem::temp_directory_path() / ("workshop-" + std::to_string(getpid()));
  saddle::write_problem(stem + ".lp", qp);
  const saddle::Status before = solve_file(stem + ".lp", stem + ".json");
  std::filesystem::remove(stem + ".lp");
  std::filesystem::remove(stem + ".json");

  repair(qp);
  const bool repaired = qp.lb[1] == 22 && saddle::solve(qp).status == saddle::Status::optimal;
  return before == saddle::Status::infeasible && repaired ? 0 : 1;
}
