#include <doctest/doctest.h>

#include <optional>
#include <vector>

#include "saddle/error.hpp"
#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

// The cheapest shipment from as many sources as sinks, with costs uᵢ + vⱼ on the routes of a
// planted plan and more on the others. Its optimum is then the supplies' and demands' worth at u
// and v.
struct Transport {
  explicit Transport(Index places) {
    Random random(7);
    const Vector worth = random.vector(2 * places, 1, 10);
    Vector plan(places * places);
    std::vector<Eigen::Triplet<double>> entries;
    lp.q.resize(plan.size());
    for (Index k = 0; k < plan.size(); ++k) {
      const Index source = k / places, sink = places + k % places;
      plan[k] = random.chance(1.5 / static_cast<double>(places)) || sink - source == places
                    ? random.uniform(1, 100)
                    : 0;
      lp.q[k] = worth[source] + worth[sink] + (plan[k] > 0 ? 0 : random.uniform(0.01, 10));
      entries.emplace_back(source, k, 1);
      entries.emplace_back(sink, k, 1);
    }
    lp.A.resize(2 * places, plan.size());
    lp.A.setFromTriplets(entries.begin(), entries.end());
    lp.l = lp.u = lp.A * plan;
    lp.lb.setZero(plan.size());
    objective = worth.dot(lp.l);
  }

  QuadraticProgram lp;
  double objective = 0;
};

TEST_CASE("a large LP gains iterations from a head start, and has the same bits on any threads") {
  const auto [lp, objective] = Transport(170);
  const auto run = [&lp = lp](Method method, int threads, std::optional<int> steps = {}) {
    Options options{.method = method, .threads = threads};
    options.interior_point.start_steps = steps;
    return solve(lp, options);
  };
  for (const Method method : {Method::automatic, Method::interior_point}) {
    const Result one = run(method, 1), two = run(method, 2);
    REQUIRE(one.status == Status::optimal);
    CHECK(one.objective == doctest::Approx(objective).epsilon(1e-6));
    CHECK(two.x == one.x);
    CHECK(two.y == one.y);
    CHECK(two.iterations == one.iterations);
  }
  const Result ahead = run(Method::interior_point, 1);
  CHECK(ahead.choices.method == Method::interior_point);
  CHECK(ahead.iterations < run(Method::interior_point, 1, 0).iterations);
}

TEST_CASE("a head start hides neither a contradiction nor a ray") {
  QuadraticProgram lp = Transport(170).lp;
  lp.l[0] = lp.u[0] += 1;
  CHECK(solve(lp).status == Status::infeasible);
  lp.u.setConstant(infinity);
  lp.q[5] = -1;
  CHECK(solve(lp, {.presolve = false}).status == Status::unbounded);
}

TEST_CASE("a head start may end the solve only where the method is left open") {
  constexpr Index size = 30'000;
  QuadraticProgram lp{.q = Vector::Ones(size),
                      .A = SparseMatrix(size, size),
                      .l = Vector::Ones(size),
                      .lb = Vector::Zero(size)};
  lp.A.reserve(Eigen::VectorXi::Constant(size, 2));
  for (Index j = 0; j < size; ++j) lp.A.insert(j, j) = lp.A.insert((j + 1) % size, j) = 1;
  for (const int threads : {1, 2}) {
    const Result open = solve(lp, {.threads = threads, .presolve = false});
    CHECK(open.status == Status::optimal);
    CHECK(open.objective == doctest::Approx(size / 2.0).epsilon(1e-6));
    CHECK(open.choices.method == Method::pdhg);
    CHECK(open.choices.rel_tol == 1e-7);
    CHECK(open.statistics.factorizations == 0);
  }
  for (const Options& options : {Options{.method = Method::interior_point, .presolve = false},
                                 Options{.max_iterations = 50, .presolve = false}}) {
    const Result named = solve(lp, options);
    CHECK(named.status == Status::optimal);
    CHECK(named.choices.method == Method::interior_point);
  }
}

TEST_CASE("PDHG stands in when a factor's entries would fit, but not with their index maps") {
  Random random(3);
  const QuadraticProgram lp = planted_program(random, 300, 200, 0).problem;
  Options options;
  options.interior_point.start_steps = 10;
  const Result roomy = solve(lp, options);
  REQUIRE(roomy.choices.method == Method::interior_point);
  options.memory_limit = 8.0 * static_cast<double>(roomy.statistics.factor_nonzeros);
  std::vector<Vector> answers;
  for (const int threads : {1, 2}) {
    options.threads = threads;
    const Result cramped = solve(lp, options);
    CHECK(cramped.status == Status::optimal);
    CHECK(cramped.choices.method == Method::pdhg);
    CHECK(cramped.objective == doctest::Approx(roomy.objective).epsilon(1e-6));
    answers.push_back(cramped.x);
  }
  CHECK(answers[0] == answers[1]);
}

TEST_CASE("the steps of a head start cannot be negative") {
  Options options;
  options.interior_point.start_steps = -1;
  CHECK_THROWS_WITH_AS((void)solve(Transport(3).lp, options),
                       doctest::Contains("start_steps is -1"), InputError);
}

}  // namespace
}  // namespace saddle::testing
