// The public problem sets, against their published answers.
#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "saddle/io.hpp"
#include "saddle/solver.hpp"
#include "support/public_sets.hpp"

namespace public_sets_test {

using namespace saddle;

struct Reference {
  std::string file, status, objective, tolerance;
};

std::vector<Reference> references(const std::filesystem::path& folder) {
  std::ifstream table(folder / "reference.tsv");
  std::vector<Reference> rows;
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    std::istringstream fields(line);
    Reference& row = rows.emplace_back();
    for (std::string* field : {&row.file, &row.status, &row.objective, &row.tolerance}) {
      std::getline(fields, *field, '\t');
    }
  }
  return rows;
}

// No verdict may contradict the reference, and at most `misses` problems may go without one. Files
// over `largest` bytes, and those with no reference, are left to the benchmarks.
void check_set(const std::string& name, int misses, std::uintmax_t largest = -1,
               const Options& options = {}) {
  const std::filesystem::path folder = testing::public_sets() / name;
  int tried = 0;
  std::string unsolved;
  for (const Reference& reference : references(folder)) {
    const std::filesystem::path path = folder / reference.file;
    if (reference.status.empty() || std::filesystem::file_size(path) > largest) continue;
    INFO(reference.file);
    ++tried;
    const Result result = std::visit([&](const auto& problem) { return solve(problem, options); },
                                     read_problem(path).problem);
    if (result.status != Status::optimal && result.status != Status::infeasible &&
        result.status != Status::unbounded) {
      unsolved += " " + reference.file;
      --misses;
      continue;
    }
    CHECK(std::string(to_string(result.status)) == reference.status);
    if (reference.objective.empty()) continue;
    const double expected = std::stod(reference.objective);
    CHECK(std::abs(result.objective - expected) <=
          std::stod(reference.tolerance) * (1 + std::abs(expected)));
  }
  CHECK_MESSAGE(tried > 0, "no problems in ", folder.string());
  CHECK_MESSAGE(misses >= 0, "unsolved:", unsolved);
}

PUBLIC_SET_CASE("the edge cases have their closed-form answers") { check_set("edge_cases", 0); }
PUBLIC_SET_CASE("Maros and Mészáros's QPs reach their published optima") {
  check_set("maros_meszaros", 0);
}
PUBLIC_SET_CASE("Netlib's LPs reach their published optima") { check_set("netlib", 0); }
PUBLIC_SET_CASE("the larger LPs reach their published optima") { check_set("lp_large", 0); }
PUBLIC_SET_CASE("Netlib's infeasible LPs are proved so") { check_set("netlib_infeasible", 0); }

PUBLIC_SET_CASE("the smaller cone programs reach their known optima") {
  check_set("cblib_socp", 0, 200'000);
  check_set("cblib_exp", 0, 200'000);
}

PUBLIC_SET_CASE("a cone program recovers from a factorization that overflows") {
  const ProblemFile file =
      read_problem(testing::public_sets() / "cblib_socp/strictmin_2D_43_dual.cbf.gz");
  const Result result = solve(std::get<ConeProgram>(file.problem));
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == doctest::Approx(-0.87829).epsilon(1e-5));
}

PUBLIC_SET_CASE("the simplex method solves or refutes Netlib's LPs") {
  check_set("netlib", 0, 100'000, {.method = Method::simplex});
  check_set("netlib_infeasible", 0, 100'000, {.method = Method::simplex});
}

}  // namespace public_sets_test
