// The verifiers of nonlinear, separable and fitted problems: each passes a right answer, and fails
// it once any part is spoiled.
#include <doctest/doctest.h>

#include <saddle/saddle.hpp>

#include "core/validation.hpp"
#include "optimality/models/gap_verifier.hpp"
#include "optimality/models/margin_verifier.hpp"
#include "optimality/nonlinear_verifier.hpp"
#include "optimality/separable/verifier.hpp"
#include "solver/separable/forms.hpp"
#include "support/random.hpp"
#include "support/separable.hpp"

namespace spoiled_answers_test {

using namespace saddle;
using namespace saddle::internal;

void check_spoiling(Verifier& verifier, const Point& answer,
                    std::initializer_list<Vector Point::*> parts) {
  const auto passes = [&](Point point) { return verifier.assess(point, {1e-7, 1e-7}).optimal(); };
  CHECK(passes(answer));
  testing::Random random(5);
  for (const auto part : parts) {
    const Vector& right = answer.*part;
    for (const Vector& wrong :
         {Vector(right.cwiseProduct(random.vector(right.size(), 0.9, 1.1))), Vector(0 * right),
          Vector(1e9 * right.reverse()), Vector(std::nan("") * right)}) {
      Point spoiled = answer;
      spoiled.*part = wrong;
      CHECK_FALSE(passes(spoiled));
    }
  }
}

TEST_CASE(
    "the nonlinear verifier rejects spoiled answers, whatever the objective's unit and constant") {
  for (const double unit : {1.0, 1e-9}) {
    testing::Random random(1);
    auto [qp, optimum, objective] = testing::planted_program(random, 20, 12, 20);
    qp.P *= unit;
    qp.q *= unit;
    qp.r = 1e12;
    optimum.y *= unit;
    optimum.z *= unit;
    const QuadraticProgram standard = standard_form(qp);
    Evaluator evaluator(as_nonlinear(standard));
    NonlinearVerifier verifier(evaluator);
    verifier.calibrate(optimum.x);
    check_spoiling(verifier, optimum, {&Point::x, &Point::y, &Point::z});
  }
}

void check_separable(const auto& problem, auto make_verifier) {
  const Result answer = solve(problem, {.abs_tol = 1e-11, .rel_tol = 1e-11});
  const auto form = separable_form(problem, Team::alone());
  const Context context;
  form->blocks.prepare(context, 1);
  const auto verifier = make_verifier(*form);
  verifier->set_active(true);
  check_spoiling(*verifier, answer, {&Point::x, &Point::y});
}

TEST_CASE("the separable verifiers reject spoiled answers") {
  check_separable(testing::quadratic_consensus(2, 3, 6, false).separable, make_consensus_verifier);
  check_separable(testing::quadratic_sharing(2, 3, 6, 4, testing::Total::bounded).separable,
                  make_sharing_verifier);
}

TEST_CASE("the verifier of a fit rejects spoiled answers, whatever the labels' unit") {
  for (const double unit : {1.0, 1e-6}) {
    testing::Random random(3);
    const Dataset data{.X = random.sparse(40, 6, 20), .labels = unit * random.vector(40)};
    const FitSettings settings{.l1 = 0.01 * unit, .l2 = 0.1};
    const internal::fit::Reductions alone;
    const internal::fit::Samples samples{data.X, data.labels, settings, 40, alone};
    internal::fit::GapVerifier verifier(samples);
    check_spoiling(verifier, saddle::fit(data, settings), {&Point::x, &Point::y});
  }
}

TEST_CASE("the verifier of a margin rejects spoiled answers") {
  // The classes' hulls are nearest at (1, 1) and (3, 3), the middle of an edge.
  const SparseMatrix X = Matrix{{1, 1}, {-2, 0.5}, {2, 4}, {4, 2}, {7, 9}}.sparseView();
  const svm::Classes classes{X, Vector{{-1, -1, 1, 1, 1}}, false};
  svm::MarginVerifier verifier(classes);
  Point answer{.x = Vector{{0.5, 0.5, -2}}, .y = Vector{{2, 0, 1, 1, 0}}};
  check_spoiling(verifier, answer, {&Point::x, &Point::y});
  CHECK_FALSE(verifier.proves_infeasibility(answer));
}

}  // namespace spoiled_answers_test
