#include <cmath>

#include "qp_methods/problems.hpp"

namespace qp_methods_test {

TEST_CASE("planted optima of LPs and QPs are found") {
  for_each_method([](const Options& options) {
    for (int seed = 0; seed < 150; ++seed) {
      testing::Random random(seed);
      const Index n = 1 + random.below(60);
      const Index m = random.below(60);
      const auto planted = testing::planted_program(random, n, m, seed % 3 * random.below(n));
      const Result result = solve(planted.problem, options);
      INFO("seed ", seed);
      REQUIRE(result.status == Status::optimal);
      CHECK(result.objective == Approx(planted.objective).epsilon(1e-5));
    }
  });
}

TEST_CASE("the units of the rows, the variables and the objective do not matter") {
  for_each_method([](const Options& options) {
    for (int seed = 0; seed < 30; ++seed) {
      auto [qp, optimum, objective] = strictly_convex(seed);
      testing::Random random(seed);
      const Vector rows = random.vector(qp.l.size(), -6, 6).array().exp();
      const Vector columns = random.vector(qp.q.size(), -6, 6).array().exp();
      const double cost = std::pow(10.0, seed % 7);
      qp.P = cost * columns.asDiagonal() * qp.P * columns.asDiagonal();
      qp.P = SparseMatrix(qp.P.triangularView<Eigen::Upper>());
      qp.P_storage = Storage::upper;
      qp.q = cost * qp.q.cwiseProduct(columns);
      qp.r *= cost;
      qp.A = rows.asDiagonal() * qp.A * columns.asDiagonal();
      for (Vector* bounds : {&qp.l, &qp.u}) bounds->array() *= rows.array();
      for (Vector* bounds : {&qp.lb, &qp.ub}) bounds->array() /= columns.array();
      const Result result = solve(qp, options);
      INFO("seed ", seed);
      REQUIRE(result.status == Status::optimal);
      CHECK(result.objective == Approx(cost * objective).epsilon(1e-5));
    }
  });
}

TEST_CASE("planted contradictions are proved") {
  for_each_method([](const Options& options) {
    for (int seed = 0; seed < 40; ++seed) {
      testing::Random random(seed);
      QuadraticProgram qp = testing::planted_program(random, 25, 15, seed % 2 * 5).problem;
      // The last row asks more of a combination of the others than their upper bounds allow.
      Vector weights = qp.u.array().isFinite().select(random.vector(15, 0.1, 1), 0);
      weights[14] = 0;
      Matrix A = qp.A;
      A.row(14) = weights.transpose() * qp.A;
      qp.A = A.sparseView();
      qp.l[14] = weights.dot(qp.u.cwiseMin(1e9)) + 0.1;
      qp.u[14] = infinity;
      const Result result = solve(qp, options);
      INFO("seed ", seed);
      REQUIRE(result.status == Status::infeasible);
      CHECK(distance(A.transpose() * result.y, -result.z) < 1e-7);
    }
  });
}

TEST_CASE("planted rays are proved") {
  for_each_method([](const Options& options) {
    for (int seed = 0; seed < 40; ++seed) {
      testing::Random random(seed);
      QuadraticProgram qp = testing::planted_program(random, 25, 15, seed % 2 * 5).problem;
      // Two more variables, whose columns cancel, gain by growing together.
      const Vector column = random.vector(15);
      qp.A = (Matrix(15, 27) << Matrix(qp.A), 3 * column, -column).finished().sparseView();
      qp.P.conservativeResize(27, 27);
      for (Vector* part : {&qp.q, &qp.lb, &qp.ub}) part->conservativeResize(27);
      qp.q.tail(2) << 2, -0.9;
      qp.lb.tail(2) << -0.5, 0;
      qp.ub.tail(2).setConstant(infinity);
      const Result result = solve(qp, options);
      INFO("seed ", seed);
      REQUIRE(result.status == Status::unbounded);
      CHECK(qp.q.dot(result.x) < 0);
    }
  });
}

TEST_CASE("a huge solution is not taken for a ray") {
  for_each_method([](const Options& options) {
    const QuadraticProgram flat{.P = Matrix{{1e-10}}.sparseView(), .q = Vector{{-3}}};
    CHECK(solve(flat, options).objective == Approx(-4.5e10));
  });
}

TEST_CASE("problems without variables, rows or an objective are ordinary") {
  for_each_method([](const Options& options) {
    CHECK(solve(QuadraticProgram{.r = 4}, options).objective == 4);
    const Result box =
        solve(QuadraticProgram{.q = Vector{{2, -3}}, .lb = Vector{{-1, 0}}, .ub = Vector{{5, 0.5}}},
              options);
    CHECK(box.status == Status::optimal);
    CHECK(box.objective == Approx(-3.5));
    const Result feasible =
        solve(QuadraticProgram{.A = Matrix{{4}}.sparseView(), .l = Vector{{3}}, .u = Vector{{3}}},
              options);
    CHECK(feasible.status == Status::optimal);
    CHECK(feasible.x[0] == Approx(0.75));
  });
}

TEST_CASE("each limit ends the solve with its status and the best point") {
  const QuadraticProgram qp = strictly_convex(1).problem;
  for_each_method([&](Options options) {
    options.max_iterations = 3;
    const Result limited = solve(qp, options);
    CHECK(limited.status == Status::iteration_limit);
    CHECK(limited.iterations == 3);
    options.max_iterations.reset();

    options.time_limit = 1e-9;
    const Result timed_out = solve(qp, options);
    CHECK(timed_out.status == Status::time_limit);
    CHECK(limited.residuals.dual < timed_out.residuals.dual);
    options.time_limit = infinity;

    options.on_iteration = [](const Iteration& iteration) { return iteration.number < 2; };
    CHECK(solve(qp, options).status == Status::cancelled);
  });
}

TEST_CASE("watching a solve, or giving it threads, changes no bit") {
  const QuadraticProgram qp = strictly_convex(2, 800).problem;
  for_each_method([&](Options options) {
    options.threads = 1;
    const Result alone = solve(qp, options);
    options.threads = 2;
    std::int64_t calls = 0;
    options.on_iteration = [&](const Iteration& iteration) {
      return ++calls, iteration.point->x.size() == 800;
    };
    const Result watched = solve(qp, options);
    CHECK(watched.status == Status::optimal);
    CHECK(calls == watched.iterations);
    CHECK((watched.x == alone.x && watched.y == alone.y));
  });
}

TEST_CASE("ADMM converges under each of its options") {
  const auto planted = strictly_convex(3);
  for (const AdmmOptions& admm :
       {AdmmOptions{.initial_penalty = 1e4}, AdmmOptions{.relaxation = 0.7},
        AdmmOptions{.dual_step = 1.6}, AdmmOptions{.acceleration_memory = 0},
        AdmmOptions{.adaptive_penalty = false}}) {
    Options options{.method = Method::admm, .abs_tol = 1e-8, .rel_tol = 1e-8, .admm = admm};
    options.polish = false;
    const Result result = solve(planted.problem, options);
    CHECK(result.status == Status::optimal);
    CHECK(distance(result.x, planted.optimum.x) < 1e-5);
  }
}

TEST_CASE("the augmented Lagrangian's penalty starts as asked and grows only by its factor") {
  Options options{.method = Method::augmented_lagrangian,
                  .augmented_lagrangian = {.initial_penalty = 0.01, .penalty_growth = 4}};
  double penalty = 0.01;
  options.on_iteration = [&](const Iteration& iteration) {
    CHECK((iteration.penalty == penalty || iteration.penalty == 4 * penalty));
    penalty = iteration.penalty;
    return true;
  };
  CHECK(solve(strictly_convex(4).problem, options).status == Status::optimal);
  CHECK(penalty > 0.01);
}

}  // namespace qp_methods_test
