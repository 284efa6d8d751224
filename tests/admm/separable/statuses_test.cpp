#include <doctest/doctest.h>

#include <stdexcept>

#include "saddle/error.hpp"
#include "saddle/functions.hpp"
#include "support/random.hpp"
#include "support/separable.hpp"

namespace separable_statuses_test {

using namespace saddle;
using namespace saddle::functions;
using doctest::Approx;
using doctest::Contains;

const Options serial{.threads = 1};

SparseMatrix sparse(const Matrix& dense) { return dense.sparseView(); }

TEST_CASE("disjoint sets are infeasible, by the plane between them") {
  const Vector center{{3, 4}};
  const Result result = solve(ConsensusProblem{{{ball()}, {translated(ball(2), center)}}}, serial);
  REQUIRE(result.status == Status::infeasible);
  const Vector normal = result.y.tail(2);
  CHECK((result.y.head(2) + normal).norm() < 1e-8);
  CHECK(normal.dot(center) > 3 * normal.norm());
  CHECK(result.objective == infinity);
}

TEST_CASE("infeasibility is proved beside an objective, for each kind of set") {
  testing::Random random(1);
  const Function cost = least_squares(random.sparse(8, 3, 5), random.vector(8));
  const Matrix row{{1, 2, 0}};
  const auto up_to_one = [](ConstVectorView v, VectorView x) { x = v.cwiseMax(-1).cwiseMin(1); };
  int index = 0;
  for (const Function& set : {simplex(), box(-infinity, 1), half_space(Vector{{1, 3, 0.5}}, 2),
                              indicator(up_to_one), affine_set(sparse(row), Vector{{-1}}),
                              conjugate(l1()), translated(log_barrier(), Vector{{7, 0, 0}}),
                              quadratic_program({.A = sparse(row), .u = Vector{{1}}})}) {
    INFO(index++);
    CHECK(solve(ConsensusProblem{{{cost}, {set}}, box(2, 5)}, serial).status == Status::infeasible);
  }
}

TEST_CASE("a demand beyond all capacity is infeasible, with and without matrices") {
  for (const Index rows : {0, 4}) {
    auto twins = testing::quadratic_sharing(5, 7, 3, rows, testing::Total::fixed);
    const QuadraticProgram& central = twins.central;
    const Vector demand = central.l.array() + 300;
    twins.separable.g = equal_to(demand);
    const Result result = solve(twins.separable, serial);
    REQUIRE(result.status == Status::infeasible);
    const Vector pull = -central.A.transpose() * result.y;
    const double support =
        pull.cwiseProduct(central.lb).cwiseMax(pull.cwiseProduct(central.ub)).sum();
    CHECK(support + result.y.dot(demand) < 0);
  }
}

TEST_CASE("contradictory equations are infeasible, in the coupling or in a block") {
  const SparseMatrix A = sparse(Matrix{{1, 2}, {2, 4}});
  const Vector c{{1, 3}};
  CHECK(solve(SplitProblem{l1(), l2(), A, A, c}, serial).status == Status::infeasible);
  CHECK(solve(SplitProblem{l1(), affine_set(A, c)}, serial).status == Status::infeasible);
  const Function program = quadratic_program({.A = A, .l = c, .u = c});
  CHECK(solve(ConsensusProblem{{{l1()}, {program}}}, serial).status == Status::infeasible);
}

TEST_CASE("an objective that falls without limit is unbounded, with its ray") {
  const Vector q{{-2, 0.3}};
  const Result consensus =
      solve(ConsensusProblem{{{linear(q)}, {l1()}}, box(-1, infinity)}, serial);
  REQUIRE(consensus.status == Status::unbounded);
  CHECK(q.dot(consensus.x) + consensus.x.lpNorm<1>() < 0);
  CHECK(consensus.x.minCoeff() >= 0);

  const SparseMatrix A = sparse(Matrix{{1, -1}});
  const Result split = solve(SplitProblem{linear(q), huber(0.1), A}, serial);
  REQUIRE(split.status == Status::unbounded);
  CHECK((A * split.x - split.z).norm() < 1e-7);
  CHECK(q.dot(split.x) + 0.1 * split.z.norm() < 0);

  int index = 0;
  for (const Function& f :
       {least_squares(A, Vector{{1}}), affine_set(A, Vector{{1}}), quadratic(A.transpose() * A, {}),
        quadratic_program({.A = A, .u = Vector{{1}}, .lb = Vector::Zero(2)})}) {
    INFO(index++);
    CHECK(solve(ConsensusProblem{{{linear(q)}, {f}}}, serial).status == Status::unbounded);
  }
}

TEST_CASE("a ray without a feasible point is not unbounded") {
  const Vector a{{1, -1}};
  const ConsensusProblem problem{
      {{linear(Vector{{-100, -100}})}, {half_space(a, 0)}, {half_space(-a, -0.01)}}};
  CHECK(solve(problem, serial).status == Status::infeasible);
}

TEST_CASE("small data that only makes the solution large proves nothing") {
  const SparseMatrix tiny = sparse(Matrix{{1e-9}});
  const Result bounded = solve(SplitProblem{linear(Vector{{-1}}), box(-1, 1), tiny}, serial);
  CHECK(bounded.objective == Approx(-1e9).epsilon(1e-3));
  const ConsensusProblem wedge{
      {{half_space(Vector{{1, 1e-9}}, 0)}, {half_space(Vector{{-1, 0}}, -1)}}};
  CHECK(solve(wedge, serial).status != Status::infeasible);
}

TEST_CASE("divergence that a function cannot prove is reported, and not claimed") {
  const Function at_least_two([](ConstVectorView v, double, VectorView x) { x = v.cwiseMax(2); },
                              [](ConstVectorView) { return 0.0; });
  const Result infeasible = solve(SplitProblem{.f = at_least_two, .g = ball(), .size = 2}, serial);
  CHECK(infeasible.status == Status::inaccurate);
  CHECK(infeasible.message.c_str() == Contains("appears to be infeasible"));
  const Result unbounded = solve(SplitProblem{at_least_two, linear(Vector{{-1, 2}})}, serial);
  CHECK(unbounded.status == Status::inaccurate);
  CHECK(unbounded.message.c_str() == Contains("appears to be unbounded"));
}

// ½‖x − 1‖², by an operator that stops short and admits it.
struct Sloppy : BlockFunction {
  void prox(ConstVectorView v, double t, VectorView x) override { x = (v.array() + t) / (1 + t); }
  [[nodiscard]] double value(ConstVectorView x) const override {
    return (x.array() - 1).square().sum() / 2;
  }
  ProxError approximate_prox(ConstVectorView v, double t, VectorView x, ProxError) override {
    prox(v.array() + 0.01 * t, t, x);
    return {.residual = 0.01};
  }
};

TEST_CASE("an inexact operator's error counts against optimality") {
  const SplitProblem problem{.f = Sloppy(), .g = l1(0.25), .size = 3};
  CHECK(solve(problem, {.max_iterations = 300}).status != Status::optimal);
  CHECK(solve(problem, {.abs_tol = 0.05}).status == Status::optimal);
}

TEST_CASE("a block that throws or returns NaN is heard from") {
  auto problem = testing::quadratic_consensus(2, 5, 6, false).separable;
  const auto zero = [](ConstVectorView) { return 0.0; };
  problem.blocks[3].f = {
      [](ConstVectorView, double, VectorView) { throw std::domain_error("mine"); }, zero};
  CHECK_THROWS_WITH_AS(static_cast<void>(solve(problem, {.threads = 2})), "mine",
                       std::domain_error);
  problem.blocks[3].f = {[](ConstVectorView, double, VectorView x) { x.fill(std::nan("")); }, zero};
  const Result result = solve(problem, serial);
  CHECK(result.status == Status::inaccurate);
  CHECK(result.message.c_str() == Contains("block 3"));
}

TEST_CASE("limits and cancellation return the best point") {
  const auto twins = testing::quadratic_consensus(2, 5, 30, true);
  const QuadraticProgram& central = twins.central;
  const auto check = [&](Options options, Status expected) {
    options.threads = 1;
    const Result result = solve(twins.separable, options);
    CHECK(result.status == expected);
    CHECK(result.objective == Approx(result.x.dot(central.P * result.x / 2 + central.q)));
    return result.iterations;
  };
  std::stop_source source;
  source.request_stop();
  CHECK(check({.max_iterations = 7}, Status::iteration_limit) == 7);
  CHECK(check({.time_limit = 0}, Status::time_limit) == 0);
  CHECK(check({.stop = source.get_token()}, Status::cancelled) == 0);
  const auto until_three = [](const Iteration& it) {
    return it.number < 3 && it.point->x.size() == 30;
  };
  CHECK(check({.on_iteration = until_three}, Status::cancelled) == 3);
}

TEST_CASE("malformed separable problems are refused by name") {
  const auto refuses = [](const auto& problem, const char* cause, const Options& options = {}) {
    CHECK_THROWS_WITH_AS(static_cast<void>(solve(problem, options)), Contains(cause), InputError);
  };
  const Function pair = linear(Vector{{1, 2}});
  const SparseMatrix three_rows = sparse(Matrix{{1, 0}, {0, 2}, {3, 4}});
  refuses(ConsensusProblem{.size = 2}, "no blocks");
  refuses(ConsensusProblem{{{l1()}}}, "set a positive `size`");
  refuses(ConsensusProblem{{{l1()}, {pair}}, {}, 3}, "blocks[1].f has 2 variables");
  refuses(ConsensusProblem{{{pair, {0, 5}}}, {}, 3}, "variables holds 5");
  refuses(ConsensusProblem{{{pair, {1, 1}}}}, "twice");
  refuses(SharingProblem{{{pair, three_rows}}, pair}, "blocks[0].A is 3 by 2");
  refuses(SplitProblem{pair, l1(), three_rows, {}, Vector{{1, 2}}}, "c has 2 entries");
  refuses(SplitProblem{pair}, "admm", {.method = Method::newton});
  refuses(SplitProblem{pair}, "dual_step", {.admm = {.dual_step = 1.7}});
}

}  // namespace separable_statuses_test
