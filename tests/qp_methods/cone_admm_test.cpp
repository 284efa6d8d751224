#include <cmath>

#include "qp_methods/problems.hpp"
#include "saddle/cone_program.hpp"

namespace qp_methods_test {

const Options cone_admm{.method = Method::admm, .abs_tol = 1e-7, .rel_tol = 1e-7};

/// min qᵀx with x in a cone, and the given entries of x fixed.
ConeProgram within(Cone cone, Vector q, const std::vector<std::pair<Index, double>>& fixed) {
  ConeProgram program{.q = std::move(q),
                      .lb = Vector::Constant(cone.size, -infinity),
                      .ub = Vector::Constant(cone.size, infinity),
                      .G = Matrix::Identity(cone.size, cone.size).sparseView(),
                      .h = Vector::Zero(cone.size),
                      .cones = {cone}};
  for (const auto& [j, value] : fixed) program.lb[j] = program.ub[j] = value;
  return program;
}

void check_optimum(const ConeProgram& program, double objective) {
  const Result result = solve(program, cone_admm);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == Approx(objective).epsilon(1e-5));
}

TEST_CASE("ADMM reaches the closed form in each cone") {
  check_optimum(within(Cone::second_order(3), Vector{{0, 3, -4}}, {{0, 2}}), -10);
  check_optimum(within(Cone::rotated_second_order(3), Vector{{1, 0, 0}}, {{1, 2}, {2, 6}}), 9);
  check_optimum(within(Cone::exponential(), Vector{{0, 0, 1}}, {{0, 3}, {1, 2}}),
                2 * std::exp(1.5));
  check_optimum(within(Cone::power(0.25), Vector{{0, 0, -1}}, {{0, 16}, {1, 81}}), -54);

  // The least ⟨C, X⟩ with trace 1 is C's least eigenvalue.
  ConeProgram eigenvalue = within(Cone::semidefinite(3),
                                  pack_symmetric(Matrix{{2, -1, 0}, {-1, 2, -1}, {0, -1, 2}}), {});
  eigenvalue.A = pack_symmetric(Matrix::Identity(3, 3)).transpose().sparseView();
  eigenvalue.l = eigenvalue.u = Vector{{1}};
  check_optimum(eigenvalue, 2 - std::sqrt(2.0));
}

TEST_CASE("ADMM proves a cone program infeasible or unbounded") {
  const ConeProgram outside = within(Cone::second_order(3), Vector{{0, 0, 1}}, {{0, 2}, {1, 3}});
  CHECK(solve(outside, cone_admm).status == Status::infeasible);
  const ConeProgram open = within(Cone::second_order(3), Vector{{1, -2, 0}}, {{2, 3}});
  CHECK(solve(open, cone_admm).status == Status::unbounded);
}

TEST_CASE("ADMM follows a ball that moves and shrinks") {
  // The nearest point to (3, 4) with ‖gx + h‖ ≤ 2.
  const auto scaled_by = [](double g) -> SparseMatrix {
    return Matrix{{0, 0}, {g, 0}, {0, g}}.sparseView();
  };
  Solver solver(ConeProgram{.P = Matrix::Identity(2, 2).sparseView(),
                            .q = Vector{{-3, -4}},
                            .G = scaled_by(1),
                            .h = Vector{{2, 0, 0}},
                            .cones = {Cone::second_order(3)}},
                cone_admm);
  CHECK(distance(solver.solve().x, Vector{{1.2, 1.6}}) < 1e-5);
  solver.update({.h = Vector{{2, -3, 0}}});
  CHECK(distance(solver.solve().x, Vector{{3, 2}}) < 1e-5);
  solver.update({.G = scaled_by(40), .h = Vector{{2, 0, 0}}});
  CHECK(distance(solver.solve().x, Vector{{0.03, 0.04}}) < 1e-5);
}

}  // namespace qp_methods_test
