// Solution and model files that earlier releases wrote.
#include <doctest/doctest.h>

#include <saddle/saddle.hpp>
#include <string>

namespace stored_files_test {

using namespace saddle;

const std::string folder = "tests/release/8831728/files/";

struct Stored {
  explicit Stored(const std::string& name)
      : file(read_problem(folder + name)), answer(read_solution(folder + name + ".json", file)) {}

  ProblemFile file;
  SolutionFile answer;
};

TEST_CASE("stored optima are read whole: their multipliers still prove them") {
  const std::pair<const char*, double> optima[] = {
      {"bakery.lp", 497.5},      {"disc.lp", 5},          {"distance.cbf", 3.9},
      {"eigenvalue.dat-s", 4.5}, {"transport.mps", 2200}, {"portfolio.qps", 0.007205835}};
  for (const auto& optimum : optima) {
    const std::string name = optimum.first;
    INFO(name);
    const Stored stored(name);
    CHECK(stored.answer.status == Status::optimal);
    CHECK(stored.answer.objective.value() == doctest::Approx(optimum.second).epsilon(1e-6));
    const Inspection found = std::visit(
        [&](const auto& problem) { return inspect(problem, stored.answer); }, stored.file.problem);
    CHECK(found.kkt == Verdict::holds);
    CHECK_FALSE(found.multipliers_estimated);
  }
}

TEST_CASE("stored certificates still hold") {
  const Stored infeasible("infeasible.mps"), unbounded("ray.lp");
  CHECK(infeasible.answer.status == Status::infeasible);
  CHECK(proves_infeasibility(std::get<0>(infeasible.file.problem), infeasible.answer));
  CHECK(unbounded.answer.status == Status::unbounded);
  CHECK(is_improving_ray(std::get<0>(unbounded.file.problem), unbounded.answer.x));
}

TEST_CASE("a stored unfinished solve can be resumed") {
  const ProblemFile file = read_problem(folder + "transport.mps");
  const SolutionFile start = read_solution(folder + "unfinished.json", file);
  CHECK(start.status == Status::iteration_limit);
  CHECK(solve(std::get<0>(file.problem), {.start = start}).objective == doctest::Approx(2200));
}

TEST_CASE("stored models keep every digit and name") {
  const LinearModel houses = read_model(folder + "houses.json");
  CHECK(houses.loss == Loss::squared);
  CHECK(houses.intercept == -1088.2979081116468);
  CHECK(houses.weights[4] == 19.080704710702175);
  CHECK(houses.feature_names.at(3) == "distance");
  CHECK(houses.label_name == "price");

  const LinearModel parts = read_model(folder + "parts.json");
  CHECK(parts.loss == Loss::logistic);
  CHECK(parts.classes == std::vector<double>{-1, 1});
  CHECK(parts.weights.size() == 12);
  CHECK(parts.weights[11] == 1.5938703787823068);
}

}  // namespace stored_files_test
