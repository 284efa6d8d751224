#include "saddle/functions.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <string>
#include <vector>

#include "prox/scalar.hpp"
#include "saddle/error.hpp"
#include "support/random.hpp"

namespace functions_test {

using namespace saddle;
using namespace saddle::functions;
using doctest::Approx;
using doctest::Contains;

constexpr Index size = 12;

std::vector<std::pair<std::string, Function>> catalog() {
  testing::Random random(5);
  const Vector labels = random.vector(size).cwiseSign();
  const Vector lower = random.vector(size, -2, -0.1);
  const SparseMatrix tall = random.sparse(30, size, 6);
  const SparseMatrix wide = random.sparse(5, size, 3);
  const SparseMatrix P = random.semidefinite(size, 7);
  constexpr auto iterative = LinearSolver::conjugate_gradient;
  return {{"zero", {}},
          {"l1", l1(0.7)},
          {"weighted l1", l1(random.vector(size, 0, 2))},
          {"l2", l2(1.3)},
          {"squared_l2", squared_l2(2.5)},
          {"linf", linf(1.7)},
          {"elastic_net", elastic_net(0.4, 1.1)},
          {"group_lasso", group_lasso({3, 1, 8}, 0.8)},
          {"total_variation", total_variation(0.6)},
          {"nuclear_norm", nuclear_norm(3, 4, 0.9)},
          {"huber", huber(0.5, 1.4)},
          {"hinge", hinge(labels, 0.6)},
          {"logistic", logistic(labels, 3.0)},
          {"negative_entropy", negative_entropy(0.8)},
          {"log_barrier", log_barrier(0.3)},
          {"half line", box(-0.4, infinity)},
          {"box", box(lower, lower + random.vector(size, 0, 3))},
          {"equal_to", equal_to(lower)},
          {"ball", ball(1.5)},
          {"simplex", simplex(2.5)},
          {"half_space", half_space(random.vector(size), -0.3)},
          {"affine_set", affine_set(wide, wide * lower)},
          {"indicator", indicator([](ConstVectorView v, VectorView x) { x = v.cwiseMin(0.2); })},
          {"tall least_squares", least_squares(tall, random.vector(30), 0.7)},
          {"wide least_squares", least_squares(wide, random.vector(5), 1.9)},
          {"tall, iteratively", least_squares(tall, random.vector(30), 0.7, iterative)},
          {"wide, iteratively", least_squares(wide, random.vector(5), 1.9, iterative)},
          {"quadratic", quadratic(P, lower)},
          {"quadratic, iteratively", quadratic(P, lower, iterative)},
          {"linear", linear(lower)},
          {"scaled", scaled(huber(), 3.5)},
          {"translated", translated(box(0.1, 0.7), lower)},
          {"plus_quadratic", plus_quadratic(l2(), lower, 0.4)}};
}

TEST_CASE("each built-in operator, and its conjugate, meets the subgradient inequality") {
  for (const auto& entry : catalog()) {
    INFO(entry.first);
    CHECK(check_prox(entry.second, size).message == "");
    CHECK(check_prox(conjugate(entry.second), size).message == "");
  }
}

TEST_CASE("values match their definitions") {
  const Vector x{{3, -4, 0.5, 0}};
  const Vector labels{{1, 1, -1, -1}};
  CHECK(l1(2).value(x) == Approx(15));
  CHECK(l2(2).value(x) == Approx(2 * std::sqrt(25.25)));
  CHECK(squared_l2(2).value(x) == Approx(25.25));
  CHECK(linf(2).value(x) == Approx(8));
  CHECK(elastic_net(1, 4).value(x) == Approx(7.5 + 50.5));
  CHECK(group_lasso({2, 2}, 3).value(x) == Approx(16.5));
  CHECK(total_variation(2).value(x) == Approx(24));
  CHECK(nuclear_norm(2, 2).value(Vector{{0, -3, 2, 0}}) == Approx(5));
  CHECK(huber(1, 2).value(x) == Approx(12.25));
  CHECK(hinge(labels).value(x) == Approx(7.5));
  CHECK(logistic(labels.head(1), 2).value(x.head(1)) == Approx(2 * std::log(1 + std::exp(-3))));
  CHECK(negative_entropy().value(Vector{{2, 0}}) == Approx(2 * std::log(2)));
  CHECK(log_barrier(2).value(Vector{{3, 5}}) == Approx(-2 * std::log(15)));
  for (const Function& set : {box(-1, 1), ball(), simplex(), half_space(x, 1), log_barrier()}) {
    CHECK(set.value(x) == infinity);
  }
}

TEST_CASE("projections land where geometry says") {
  const Vector v{{3, -4}};
  CHECK(ball(2).prox(v).isApprox(Vector{{1.2, -1.6}}));
  CHECK(box(Vector{{0, -1}}, {}).prox(v) == Vector{{3, -1}});
  CHECK(simplex(9).prox(v).isApprox(Vector{{8, 1}}));
  CHECK(simplex().prox(Vector{{1e17, 1e17, -2}}) == Vector{{0.5, 0.5, 0}});
  CHECK(half_space(Vector{{2, 0}}, 1).prox(v).isApprox(Vector{{0.5, -4}}));
  const Matrix repeated_row{{1, 1}, {3, 3}};
  CHECK(affine_set(repeated_row.sparseView(), Vector{{1, 3}}).prox(v).isApprox(Vector{{4, -3}}));
}

TEST_CASE("conjugates have their known values and operators") {
  const Vector y{{0.3, -2}};
  CHECK(conjugate(l1(0.5)).prox(y, 7).isApprox(Vector{{0.3, -0.5}}));
  CHECK(conjugate(l1(0.5)).value(y) == infinity);
  CHECK(conjugate(l1(3)).value(y) == 0);
  CHECK(conjugate(squared_l2(4)).value(y) == Approx(y.squaredNorm() / 8));
  CHECK(conjugate(ball(2)).value(y) == Approx(2 * y.norm()));
}

TEST_CASE("total variation flattens a signal to its mean under a huge weight") {
  const Vector v = testing::Random(2).vector(500);
  CHECK((total_variation(1e15).prox(v).array() - v.mean()).abs().maxCoeff() < 1e-10);
  CHECK(total_variation().prox(v.head(1)) == v.head(1));
  CHECK(check_prox(total_variation(0.3), 500, {.trials = 12}).passed);
}

TEST_CASE("the scalar Newton iterations solve their equations at extreme arguments") {
  using namespace internal::scalar;
  for (const double step : {1e-9, 1e-2, 1.0, 5.0, 1e3, 1e12}) {
    for (const double v : {-1e9, -700.0, -3.0, 0.0, 0.4, 30.0, 1e9}) {
      INFO(v, " ", step);
      const double x = prox_logistic(v, step);
      CHECK(x - v == Approx(step * sigmoid(-x)).epsilon(1e-12).scale(std::abs(v)));
      const double w = prox_negative_entropy(v, step);
      if (w > 1e-300) {
        CHECK(w - v == Approx(-step * (1 + std::log(w))).epsilon(1e-12).scale(step + std::abs(v)));
      }
    }
  }
}

TEST_CASE("large sparse least squares agree between the factor and conjugate gradients") {
  testing::Random random(3);
  for (const auto& [rows, columns] : {std::pair{900, 400}, std::pair{400, 900}}) {
    const SparseMatrix A = random.sparse(rows, columns, 3);
    const Vector b = random.vector(rows);
    const Vector v = random.vector(columns);
    for (const auto solver : {LinearSolver::factorization, LinearSolver::conjugate_gradient}) {
      const Vector x = least_squares(A, b, 2, solver).prox(v, 5);
      CHECK((2 * A.transpose() * (A * x - b) + (x - v) / 5).norm() < 1e-10);
    }
  }
}

TEST_CASE("a costly factor is not made for a system that conjugate gradients find easy") {
  testing::Random random(4);
  const SparseMatrix A = random.sparse(2500, 2000, 20);
  const Vector b = random.vector(2500);
  Function f = least_squares(A, b);
  const Vector x = f.prox(Vector::Zero(2000), 1);
  CHECK((A.transpose() * (A * x - b) + x).norm() < 1e-10);
  Statistics work;
  f->add_statistics(work);
  CHECK(work.analyses == 1);
  CHECK(work.factorizations == 0);
}

TEST_CASE("a quadratic program's operator is that of the same function built in") {
  const Vector q{{0.5, -1, 2}};
  const Vector v{{2, 0.3, -1}};
  const Matrix sum{{1, 1, 1}};
  Function program = quadratic_program(
      {.q = q, .A = sum.sparseView(), .l = Vector{{2}}, .u = Vector{{2}}, .lb = Vector::Zero(3)});
  for (const double step : {0.01, 0.7, 50.0}) {
    CHECK((program.prox(v, step) - plus_quadratic(simplex(2), q).prox(v, step)).norm() < 1e-7);
  }
}

TEST_CASE("the checker finds the usual mistakes") {
  const auto half_square = [](ConstVectorView x) { return x.squaredNorm() / 2; };
  const auto check = [&](const Function::Prox& prox) {
    return check_prox(Function(prox, half_square), 4);
  };
  CHECK(check([](ConstVectorView v, double t, VectorView x) { x = v / (1 + t); }).passed);
  const ProxCheck inverted = check([](ConstVectorView v, double t, VectorView x) {
    x = v / (1 + 1 / t);  // takes the step for a penalty
  });
  CHECK_FALSE(inverted.passed);
  CHECK(inverted.v.size() == 4);
  CHECK_FALSE(
      check([](ConstVectorView v, double t, VectorView x) { x = v / (1 + 1.01 * t); }).passed);
  CHECK(check([](ConstVectorView v, double, VectorView x) { x[0] = v[0]; }).message.c_str() ==
        Contains("unset"));
  const auto onto_sphere = [](ConstVectorView v, VectorView x) { x = v.normalized(); };
  CHECK_FALSE(check_prox(indicator(onto_sphere), 4).passed);
}

TEST_CASE("malformed arguments are refused by name") {
  const Matrix indefinite{{1, 2}, {2, 1}};
  const auto refuses = [](const auto& make, const char* cause) {
    CHECK_THROWS_WITH_AS(static_cast<void>(make()), Contains(cause), InputError);
  };
  refuses([] { return l1(-1); }, "l1's weight is -1");
  refuses([] { return l1(Vector{{1, std::nan("")}}); }, "weights[1]");
  refuses([] { return hinge(Vector{{1, 0}}); }, "labels[1] is 0");
  refuses([] { return box(2, 1); }, "hold no number");
  refuses([] { return group_lasso({2, 0}); }, "group_sizes[1]");
  refuses([] { return half_space(Vector::Zero(2), 1); }, "a is zero");
  refuses([] { return translated(nuclear_norm(2, 2), Vector::Zero(3)); }, "center has 3");
  refuses([] { return nuclear_norm(2, 2).prox(Vector::Zero(3)); }, "was given 3");
  refuses([] { return l1().prox(Vector::Zero(3), 0); }, "step is 0");
  refuses([&] { return quadratic(indefinite.sparseView(), {}); }, "not positive semidefinite");
  refuses([&] { return quadratic_program({.P = indefinite.sparseView()}); }, "semidefinite");
}

}  // namespace functions_test
