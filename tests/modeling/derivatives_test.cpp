#include <doctest/doctest.h>

#include "saddle/model.hpp"
#include "smooth/evaluator.hpp"
#include "support/random.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;
using Expressions = std::vector<Expression>;

// Each function is given an argument inside its domain.
Expression random_expression(Random& random, Expressions& pool) {
  const Expression a = pool[random.below(std::ssize(pool))],
                   b = pool[random.below(std::ssize(pool))];
  const Expression positive = 1.5 + sin(a), small = tanh(a) / 2;
  const double c = random.uniform(-2, 2);
  const Expressions choices{a + b,
                            a - c * b,
                            a * b,
                            b / positive,
                            -a,
                            a - Expression(a),
                            pow(positive, tanh(b)),
                            pow(positive, c),
                            pow(small, 3),
                            pow(2, small),
                            pow(positive, -1),
                            square(a),
                            sqrt(positive),
                            exp(small),
                            log(positive),
                            cos(a),
                            tan(small),
                            asin(small),
                            acos(small),
                            atan(a),
                            atan2(b, positive),
                            sinh(small),
                            cosh(small),
                            abs(small - 1),
                            sum(pool) / 10,
                            if_else(small >= 0.6, sqrt(small - 0.6), a * b)};
  return pool.emplace_back(choices[random.below(std::ssize(choices))]);
}

TEST_CASE("the derivatives of random expressions agree with finite differences") {
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Model model;
    Expressions pool = model.variables(6);
    for (int k = 0; k < 12; ++k) random_expression(random, pool);
    model.minimize(pool.back() + 3 * random_expression(random, pool));
    const Expression first = random_expression(random, pool) * pool[0];
    model.constrain(first <= 1);
    for (int k = 0; k < 3; ++k) model.constrain(random_expression(random, pool) - pool[k] == 0);

    const Vector x = random.vector(6);
    const std::vector<DerivativeError> errors = check_derivatives(model.program(), x);
    INFO((errors.empty() ? "" : errors.front().message));
    CHECK(errors.empty());
    internal::Evaluator functions(model.program());
    if (functions.nonlinear_rows() > 0)
      CHECK(functions.constraints(x)[0] == Approx(first.value(x)));
  }
}

TEST_CASE("a Hessian has only the entries that it needs") {
  constexpr Index n = 20'000;
  Model model;
  const Expressions x = model.variables(n);
  Expression total;
  for (Index j = 1; j < n; ++j) total += exp(x[j]);
  model.minimize(x[0] * total);
  internal::Evaluator functions(model.program());
  const SparseMatrix& H = functions.hessian(Vector::Constant(n, 2), 3, Vector());
  CHECK(H.nonZeros() == 2 * (n - 1));
  CHECK(H.coeff(0, 7) == Approx(3 * std::exp(2)));
  CHECK(H.coeff(7, 7) == Approx(6 * std::exp(2)));
}

TEST_CASE("a Hessian that is too dense gives way to a quasi-Newton method") {
  Model model;
  const Expressions x = model.variables(20'000);
  model.minimize(cosh((sum(x) - 3) / 100));
  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK(result.choices.method == Method::lbfgs);
  CHECK(result.x.sum() == Approx(3).epsilon(1e-4));
}

TEST_CASE("an expression may be as deep as it is long, and share its parts without limit") {
  Model model;
  const Expression x = model.variable();
  Expression deep = x, doubled = x;
  for (int k = 0; k < 100'000; ++k) deep = sin(deep);
  for (int k = 0; k < 200; ++k) doubled += doubled;
  model.minimize(deep + square(doubled / 0x1p200));
  internal::Evaluator functions(model.program());
  CHECK(functions.gradient(Vector::Zero(1))[0] == 1);
  CHECK(functions.hessian(Vector::Zero(1), 1, Vector()).coeff(0, 0) == 2);
}

TEST_CASE("the derivatives have the same bits on any number of threads") {
  constexpr Index n = 5000;
  Model model;
  const Expressions x = model.variables(n);
  Expression cost;
  for (Index j = 0; j + 8 < n; ++j) {
    cost += x[j] * cos(x[j + 1] - x[0]);
    model.constrain(exp(sum(std::span(x).subspan(j, 8)) / 8) * x[j] <= 1);
  }
  model.minimize(cost);
  Random random(1);
  const Vector at = random.vector(n), y = random.vector(n - 8);
  internal::Evaluator one(model.program(1)), three(model.program(3));
  CHECK(one.objective(at) == three.objective(at));
  CHECK(one.gradient(at) == three.gradient(at));
  CHECK(one.constraints(at) == three.constraints(at));
  CHECK((one.jacobian(at).coeffs() == three.jacobian(at).coeffs()).all());
  CHECK((one.hessian(at, 2, y).coeffs() == three.hessian(at, 2, y).coeffs()).all());
}

}  // namespace
}  // namespace saddle::testing
