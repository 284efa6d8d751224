#include <doctest/doctest.h>

#include "saddle/functions.hpp"
#include "support/random.hpp"
#include "support/separable.hpp"

namespace separable_solutions_test {

using namespace saddle;
using namespace saddle::functions;
using doctest::Approx;
using testing::Total;

const Options tight{.abs_tol = 1e-7, .rel_tol = 1e-7, .threads = 1};
const Options exact{.abs_tol = 1e-10, .rel_tol = 1e-10};

template <class Problem>
void check_against_central(const testing::Twins<Problem>& twins, const Options& options = tight) {
  const Result central = solve(twins.central, exact);
  const Result result = solve(twins.separable, options);
  REQUIRE(central.status == Status::optimal);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == Approx(central.objective).epsilon(3e-7));
}

TEST_CASE("consensus matches a central solve, in global and general form") {
  for (int seed = 0; seed < 24; ++seed) {
    INFO(seed);
    check_against_central(
        testing::quadratic_consensus(seed, 1 + seed % 7, 3 + seed, seed % 2 == 1));
  }
}

TEST_CASE("sharing and exchange match a central solve, with and without matrices") {
  for (int seed = 0; seed < 32; ++seed) {
    INFO(seed);
    const Total total = seed % 2 == 0 ? Total::fixed : Total::bounded;
    const Index rows = seed % 4 < 2 ? 0 : 3 * seed;
    check_against_central(testing::quadratic_sharing(seed, 1 + seed, 5, rows, total));
  }
}

TEST_CASE("multipliers have the signs of the central solve's") {
  const auto consensus = testing::quadratic_consensus(1, 4, 9, false);
  const Result agreed = solve(consensus.separable, tight);
  CHECK((agreed.z - solve(consensus.central, exact).z).norm() < 1e-4);
  CHECK((agreed.x.array() >= consensus.central.lb.array()).all());
  for (const Index rows : {0, 3}) {
    const auto sharing = testing::quadratic_sharing(2, 9, 4, rows, Total::bounded);
    const Result shared = solve(sharing.separable, tight);
    const Result central = solve(sharing.central, exact);
    CHECK((shared.x - central.x).norm() < 1e-4);
    CHECK((shared.y - central.y).norm() < 1e-4);
    CHECK((shared.z - sharing.central.A * central.x).norm() < 1e-4);
  }
}

TEST_CASE("a split problem with identities gives the soft threshold, with exact zeros") {
  const Vector center{{3, -0.2, -1.5, 0.4}};
  const Result result = solve(SplitProblem{translated(squared_l2(), center), l1(0.5)}, tight);
  REQUIRE(result.status == Status::optimal);
  CHECK((result.z - Vector{{2.5, 0, -1, 0}}).norm() < 1e-6);
  CHECK(result.z[1] == 0);
  CHECK((result.y - Vector{{0.5, -0.2, -0.5, 0.4}}).norm() < 1e-6);
}

TEST_CASE("a split problem with matrices matches the least-norm solution") {
  testing::Random random(4);
  SparseMatrix identity(6, 6);
  identity.setIdentity();
  const SparseMatrix general = random.sparse(6, 9, 3);
  const Vector c = random.vector(6);
  for (const SparseMatrix& A : {SparseMatrix(3 * identity), general}) {
    for (const SparseMatrix& B : {SparseMatrix(-0.5 * identity), random.sparse(6, 8, 4)}) {
      const Result result = solve(SplitProblem{squared_l2(2), squared_l2(5), A, B, c}, tight);
      REQUIRE(result.status == Status::optimal);
      CHECK((2 * result.x + A.transpose() * result.y).norm() < 1e-5);
      CHECK((5 * result.z + B.transpose() * result.y).norm() < 1e-5);
      CHECK((A * result.x + B * result.z - c).norm() < 1e-5);
    }
  }
}

TEST_CASE("total variation through a difference matrix matches its direct operator") {
  constexpr Index n = 300;
  const Vector signal = testing::Random(8).vector(n);
  SparseMatrix differences(n - 1, n);
  for (Index i = 0; i + 1 < n; ++i) {
    differences.insert(i, i) = -1;
    differences.insert(i, i + 1) = 1;
  }
  const Result result =
      solve(SplitProblem{translated(squared_l2(), signal), l1(0.8), differences}, tight);
  REQUIRE(result.status == Status::optimal);
  CHECK((result.x - total_variation(0.8).prox(signal)).cwiseAbs().maxCoeff() < 1e-5);
  CHECK(result.statistics.factorizations == 1);
}

TEST_CASE("maximum entropy on the simplex is the softmax") {
  const Vector q{{0.3, -1, 2, 0.9}};
  const Result result =
      solve(ConsensusProblem{{{negative_entropy()}, {linear(q)}}, simplex()}, tight);
  const Vector weights = (-q).array().exp();
  REQUIRE(result.status == Status::optimal);
  CHECK((result.x - weights / weights.sum()).norm() < 1e-6);
  CHECK(result.objective == Approx(-std::log(weights.sum())));
}

TEST_CASE("quadratic programs as blocks match the program with all their rows") {
  for (int seed = 0; seed < 6; ++seed) {
    testing::Random random(seed);
    const auto planted = testing::planted_program(random, 12, 9, seed % 2 == 0 ? 12 : 3);
    const QuadraticProgram& whole = planted.problem;
    ConsensusProblem problem;
    for (Index first = 0; first < 9; first += 3) {
      QuadraticProgram part = whole;
      part.A = whole.A.middleRows(first, 3);
      part.l = whole.l.segment(first, 3);
      part.u = whole.u.segment(first, 3);
      problem.blocks.push_back({scaled(quadratic_program(part), 1.0 / 3)});
    }
    const Result result = solve(problem, {.abs_tol = 1e-5, .rel_tol = 1e-5, .threads = 1});
    INFO(seed);
    CHECK(result.status == Status::optimal);
    CHECK(result.objective == Approx(planted.objective).epsilon(5e-5));
  }
}

TEST_CASE("every setting of the steps reaches the same answer") {
  const auto consensus = testing::quadratic_consensus(3, 4, 10, true);
  const auto sharing = testing::quadratic_sharing(3, 6, 4, 5, Total::fixed);
  for (const AdmmOptions& admm : std::initializer_list<AdmmOptions>{
           {.dual_step = 1.6},
           {.dual_step = 0.4},
           {.dual_step = 1.6, .acceleration_memory = 0},
           {.relaxation = 1.3, .dual_step = 1.2},
           {.relaxation = 0.5},
           {.initial_penalty = 2, .adaptive_penalty = false, .acceleration_memory = 0},
           {.initial_penalty = 1e-6},
           {.initial_penalty = 1e6}}) {
    Options options = tight;
    options.admm = admm;
    check_against_central(consensus, options);
    check_against_central(sharing, options);
  }
}

TEST_CASE("the penalty finds the scale of the objective in a few changes") {
  auto twins = testing::quadratic_consensus(6, 3, 20, false);
  const Vector expected = solve(twins.central, exact).x;
  for (const double weight : {1e-4, 1.0, 1e6}) {
    ConsensusProblem problem = twins.separable;
    for (ConsensusBlock& block : problem.blocks) block.f = scaled(block.f, weight);
    const Result result = solve(problem, {.abs_tol = 1e-11, .rel_tol = 1e-7, .threads = 1});
    INFO(weight);
    CHECK(result.status == Status::optimal);
    CHECK((result.x - expected).norm() < 1e-4);
    CHECK(result.iterations < 200);
    CHECK(result.statistics.factorizations <= 3 * 8);
  }
}

TEST_CASE("rows of very different scales cost no more iterations than even ones") {
  auto twins = testing::quadratic_sharing(2, 20, 5, 20, Total::bounded);
  const Result even = solve(twins.separable, tight);
  const Vector scales = testing::Random(3).vector(20, -4, 4).array().exp();
  for (SharingBlock& block : twins.separable.blocks) block.A = scales.asDiagonal() * block.A;
  twins.separable.g =
      box(scales.cwiseProduct(twins.central.l), scales.cwiseProduct(twins.central.u));
  const Result uneven = solve(twins.separable, tight);
  CHECK(uneven.status == Status::optimal);
  CHECK(uneven.objective == Approx(solve(twins.central, exact).objective).epsilon(1e-6));
  CHECK(uneven.iterations < 2 * even.iterations);
}

TEST_CASE("a Solver starts warm, and follows an update of c") {
  testing::Random random(9);
  const SparseMatrix A = random.sparse(20, 50, 4);
  Vector c = random.vector(20);
  Solver solver(SplitProblem{elastic_net(1, 0.1), squared_l2(10), A, {}, c}, tight);
  const Result cold = solver.solve();
  CHECK(solver.solve().iterations < cold.iterations / 4);

  c[3] += 1e-3;
  solver.update({.c = c});
  const Result warm = solver.solve();
  const Result fresh = solve(SplitProblem{elastic_net(1, 0.1), squared_l2(10), A, {}, c}, tight);
  CHECK(warm.objective == Approx(fresh.objective).epsilon(1e-6));
  CHECK(warm.iterations < fresh.iterations);
  CHECK(warm.statistics.factorizations == 0);
}

TEST_CASE("the bits do not depend on the number of threads") {
  const auto check = [](const auto& problem) {
    const Result one = solve(problem, {.max_iterations = 25, .threads = 1});
    const Result three = solve(problem, {.max_iterations = 25, .threads = 3});
    CHECK(one.x == three.x);
    CHECK(one.y == three.y);
    CHECK(one.objective == three.objective);
  };
  check(testing::quadratic_consensus(1, 600, 40, true).separable);
  check(testing::quadratic_sharing(1, 600, 40, 0, Total::bounded).separable);
  check(testing::quadratic_sharing(1, 600, 40, 30, Total::fixed).separable);
}

}  // namespace separable_solutions_test
