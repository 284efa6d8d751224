// Chooses projects within two budgets, by branch and bound on the simplex method's warm re-solves.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <saddle/saddle.hpp>

namespace {

// The best whole choice within these bounds, if it is worth more than `best`.
double search(saddle::Solver& solver, const saddle::Vector& lb, const saddle::Vector& ub,
              double best) {
  solver.update({.lb = lb, .ub = ub});
  const saddle::Result node = solver.solve();  // from the last basis
  if (node.status != saddle::Status::optimal || node.objective <= best) return best;

  saddle::Index j = 0;
  if ((node.x.array() - node.x.array().round()).abs().maxCoeff(&j) < 1e-9) return node.objective;
  for (const double choice : {1.0, 0.0}) {
    saddle::Vector lower = lb, upper = ub;
    lower[j] = upper[j] = choice;
    best = search(solver, lower, upper, best);
  }
  return best;
}

}  // namespace

int main() {
  const saddle::QuadraticProgram lp{.q = saddle::Vector{{8, 11, 6, 4}},
                                    .A = saddle::Matrix{{5, 7, 4, 3}, {2, 1, 3, 1}}.sparseView(),
                                    .u = saddle::Vector{{14, 6}},
                                    .sense = saddle::Sense::maximize};
  saddle::Solver solver(lp, {.method = saddle::Method::simplex});
  const double best = search(solver, saddle::Vector::Zero(4), saddle::Vector::Ones(4), 0);
  std::cout << "The best choice is worth " << best << "\n";
  return std::abs(best - 21) < 1e-9 ? 0 : 1;
}
