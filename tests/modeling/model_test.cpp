#include <doctest/doctest.h>

#include "io/reading.hpp"
#include "saddle/model.hpp"

namespace saddle::testing {
namespace {

using doctest::Approx;

TEST_CASE("multipliers come in the order of the constraints, linear or not") {
  Model model;
  const Expression x = model.variable({.start = 0.5}), y = model.variable();
  model.constrain((x - y) / 2 + 1 == 1);
  model.constrain(x * x + y * y <= 2, "disc");
  model.maximize(3 * x + y);
  Vector last;
  const auto remember = [&](const Iteration& at) {
    last = at.point->y;
    return true;
  };
  const Result result = solve(model, {.on_iteration = remember});
  REQUIRE(result.status == Status::optimal);
  CHECK(result.objective == Approx(4));
  CHECK(result.y.isApprox(values({2, 1}), 1e-6));
  REQUIRE(last.size() == 2);
  CHECK(last.isApprox(result.y, 1e-2));

  const Explanation explanation = explain(model);
  REQUIRE(explanation.binding.size() == 2);
  const auto disc =
      std::ranges::find(explanation.binding, 1, [](auto& b) { return b.constraint.index; });
  CHECK(to_string(disc->constraint) == "row 'disc' <= 2");
  CHECK(disc->shadow_price == Approx(1));
}

TEST_CASE("an LP or a convex QP gets the verdicts that only their methods can prove") {
  Model model;
  const Expression x = model.variable({.lower = 0}), y = model.variable();
  model.minimize(square(y - 2) - x);
  CHECK(solve(model).status == Status::unbounded);
  model.constrain(2 * (x + y) <= 6);
  const Result result = solve(model, {.method = Method::admm});
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == Approx(-1.25).epsilon(1e-3));
}

TEST_CASE("a nonconvex QP gets a local optimum") {
  Model model;
  const Expression x = model.variable({.lower = -1, .upper = 2, .start = 1});
  model.minimize(-square(x));
  CHECK(solve(model).objective == Approx(-4));
}

TEST_CASE("the objective keeps the digits that its expanded form would lose") {
  Model model;
  const Expression x = model.variable();
  model.minimize(square(x - 1e8) + 0.1);
  CHECK(solve(model).objective == Approx(0.1).epsilon(1e-9));
}

TEST_CASE("linear constraints that conflict are named, whatever else there is") {
  Model model;
  const std::vector<Expression> x = model.variables(2, {.upper = 1, .name = "x"});
  model.constrain(x[0] + x[1] >= 3, "demand");
  model.constrain(exp(x[0]) <= 9);
  const Explanation explanation = explain(model);
  CHECK(explanation.result.status == Status::infeasible);
  REQUIRE(explanation.conflict.size() == 3);
  CHECK(to_string(explanation.conflict[0]) == "row 'demand' >= 3");
  CHECK(to_string(explanation.conflict[2]) == "variable 'x[1]' <= 1");
}

// The first state is fixed at its bound, so the feasible set has no interior.
TEST_CASE("multipliers stay moderate where a row pins a variable at its bound") {
  Model model;
  const std::vector<Expression> v = model.variables(200, {.lower = 0, .start = 1});
  model.constrain(v[0] == 0);
  for (int k = 1; k < 200; ++k) model.constrain(v[k] - v[k - 1] + 0.01 * square(v[k - 1]) <= 0.01);
  model.maximize(v.back());
  double reached = 0;
  for (int k = 1; k < 200; ++k) reached += 0.01 * (1 - reached * reached);
  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == Approx(reached));
  CHECK(result.y.cwiseAbs().maxCoeff() < 1e8);
}

TEST_CASE("a narrow winding valley does not lead the barrier astray") {
  Model model;
  const Expression x = model.variable({.start = 1}), y = model.variable({.start = 5});
  model.constrain(y - sin(x) >= 0);
  model.constrain(sin(x) + 1e-4 * x - y >= 0);
  model.minimize(x);
  const Result result = solve(model, {.max_iterations = 100});
  CHECK(result.status == Status::optimal);
  CHECK(std::abs(result.objective) < 1e-3);
}

TEST_CASE("the log marks inertia corrections and restoration steps") {
  const auto log_of = [](const Model& model) {
    std::string log;
    (void)solve(model, {.method = Method::interior_point,
                        .log = [&](std::string_view line) { log += line; }});
    return log;
  };
  Model model;
  const Expression x = model.variable({.start = 0.1});
  model.minimize(exp(x) - x);
  CHECK(log_of(model).find("shift") == std::string::npos);
  model.minimize(cos(x));  // concave at the start
  check_mentions(log_of(model), "shift");
  CHECK(log_of(model).find("restoring") == std::string::npos);
  model.constrain(exp(x) + exp(-x) == 1);
  check_mentions(log_of(model), "restoring");
}

TEST_CASE("misuse of a model is refused") {
  Model one, other;
  const Expression x = one.variable(), y = other.variable();
  check_mentions(refusal_of([&] { (void)(x + y); }), "another Model");
  check_mentions(refusal_of([&] { other.minimize(x); }), "another Model");
  check_mentions(refusal_of([&] { (void)(x * infinity); }), "only a bound may be infinite");
  check_mentions(refusal_of([&] { one.constrain(x <= std::nan("")); }), "NaN");
  check_mentions(refusal_of([&] { (void)x.value(Vector(3)); }), "has 1 variables");
  one.minimize(log(x - 1));
  check_mentions(refusal_of([&] { (void)solve(one); }), "at the start point");
}

}  // namespace
}  // namespace saddle::testing
