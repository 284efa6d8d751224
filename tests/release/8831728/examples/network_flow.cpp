// The cheapest way to send five units from node 0 to node 3, through arcs of limited capacity.
#include <cmath>
#include <iostream>
#include <saddle/quadratic_program.hpp>
#include <saddle/solver.hpp>
#include <vector>

int main() {
  struct Arc {
    int from, to;
    double capacity, cost;
  };
  const std::vector<Arc> arcs{{0, 1, 4, 1}, {0, 2, 3, 4}, {1, 2, 1, 1}, {1, 3, 2, 5}, {2, 3, 5, 2}};
  const saddle::Vector supply{{5, 0, 0, -5}};

  // Each node's row says that what leaves it, less what enters, is its supply.
  const auto n = std::ssize(arcs);
  saddle::QuadraticProgram flow{.q = saddle::Vector(n),
                                .A = saddle::SparseMatrix(supply.size(), n),
                                .l = supply,
                                .u = supply,
                                .lb = saddle::Vector::Zero(n),
                                .ub = saddle::Vector(n)};
  for (int j = 0; j < n; ++j) {
    flow.A.insert(arcs[j].from, j) = 1;
    flow.A.insert(arcs[j].to, j) = -1;
    flow.q[j] = arcs[j].cost;
    flow.ub[j] = arcs[j].capacity;
  }
  const saddle::Result result = saddle::solve(flow);
  std::cout << "flows " << result.x.transpose() << "\ncost " << result.objective << '\n';

  // One unit takes 0-1-2-3 at a cost of 4. Every other path costs 6, and so would one more unit.
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(result.objective - 28) < 1e-5 &&
                     std::abs(result.y[3] - result.y[0] - 6) < 1e-5;
  return right ? 0 : 1;
}
