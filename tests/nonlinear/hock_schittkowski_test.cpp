#include "nonlinear/hock_schittkowski.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "saddle/solver.hpp"

namespace saddle::testing {
namespace {

Vector bounds_of(const std::vector<double>& listed, Index n) {
  return listed.size() == 1 ? Vector::Constant(n, listed[0]) : vec(listed);
}

/// The KKT conditions, from the formulas and with no code of the library's.
bool is_kkt_point(const PublishedProblem& published, const NonlinearProgram& problem,
                  const Result& result) {
  constexpr double tolerance = 1e-5;
  const Index n = result.x.size();
  std::vector<Jet> x(n + 1);
  for (Index j = 0; j < n; ++j) {
    x[j + 1].value = result.x[j];
    x[j + 1].gradient[j] = 1;
  }
  const std::vector<Jet> values = published.formulas(x.data());
  const double gap = tolerance * (1 + std::abs(values[0].value));
  bool holds = true;
  for (Index i = 0; i < result.y.size(); ++i) {
    const double c = values[i + 1].value;
    holds &= i < published.equalities
                 ? std::abs(c) <= tolerance
                 : c >= -tolerance && result.y[i] <= 0 && -result.y[i] * c <= gap;
  }
  for (Index j = 0; j < n; ++j) {
    const double z = result.z[j];
    double sum = values[0].gradient[j] + z;
    double terms = 1 + std::abs(z);
    for (Index i = 0; i < result.y.size(); ++i) {
      sum += result.y[i] * values[i + 1].gradient[j];
      terms += std::abs(result.y[i] * values[i + 1].gradient[j]);
    }
    holds &= std::abs(sum) <= tolerance * terms;
    if (z != 0) holds &= z * ((z > 0 ? problem.ub : problem.lb)[j] - result.x[j]) <= gap;
  }
  return holds;
}

/// The share of the problems on which the method ends `optimal` at the published value or below.
double share_solved(Options options, bool with_hessian) {
  std::vector<PublishedProblem> all = hock_schittkowski_to_53();
  for (const PublishedProblem& more : hock_schittkowski_from_55()) all.push_back(more);
  int solved = 0;
  std::int64_t iterations = 0;
  std::string missed;
  for (const PublishedProblem& published : all) {
    CAPTURE(published.number);
    const Index n = std::ssize(published.start);
    NonlinearProgram problem = from_formulas(n, published.equalities, published.formulas);
    problem.lb = bounds_of(published.lb, n);
    problem.ub = bounds_of(published.ub, n);
    if (!with_hessian) problem.hessian = nullptr;
    options.start.x = vec(published.start);

    const Result result = solve(problem, options);
    iterations += result.iterations;
    const bool optimal = result.status == Status::optimal;
    if (optimal) CHECK(is_kkt_point(published, problem, result));
    if (optimal &&
        result.objective <= published.optimum + 1e-6 * (1 + std::abs(published.optimum))) {
      ++solved;
      // A few published values are rounded or stop short, but only that of problem 47, which is
      // a saddle point, by this much.
      const double least = published.optimum - 2e-5 * (1 + std::abs(published.optimum));
      if (published.number != 47) CHECK(result.objective >= least);
    } else {
      missed += fmt::format(" {} ({} at {:.8g})", published.number, to_string(result.status),
                            result.objective);
    }
  }
  MESSAGE(
      fmt::format("{} of {} in {} iterations; missed:{}", solved, all.size(), iterations, missed));
  return solved / static_cast<double>(all.size());
}

TEST_CASE("Hock-Schittkowski: the interior-point method reaches 95% of the published optima") {
  CHECK(share_solved({.method = Method::interior_point}, true) >= 0.95);
}

TEST_CASE("Hock-Schittkowski: the augmented Lagrangian method reaches 85%") {
  CHECK(share_solved({.method = Method::augmented_lagrangian}, true) >= 0.85);
}

TEST_CASE("Hock-Schittkowski: a monotone barrier reaches 90%") {
  CHECK(share_solved({.method = Method::interior_point,
                      .interior_point = {.barrier_update = BarrierUpdate::monotone}},
                     true) >= 0.9);
}

TEST_CASE("Hock-Schittkowski: with no Hessian, both methods still reach 85%") {
  CHECK(share_solved({.method = Method::interior_point}, false) >= 0.85);
  CHECK(share_solved({.method = Method::augmented_lagrangian}, false) >= 0.85);
}

}  // namespace
}  // namespace saddle::testing
