// Minimize log Σ exp(aᵢᵀx + bᵢ), the form that every geometric program takes in logarithms. Here:
// the open box of volume 4 with the least area, uv + 2·4/u + 2·4/v, which is 12 at u = v = 2.
#include <cmath>
#include <iostream>
#include <saddle/cone_program.hpp>
#include <saddle/solver.hpp>
#include <vector>

int main() {
  const saddle::Matrix a{{1, 1}, {-1, 0}, {0, -1}};
  const saddle::Vector b{{0, std::log(8), std::log(8)}};

  // The variables are x, t and one share s for each term: Σs ≤ 1, and exp(aᵀx + b − t) ≤ s.
  constexpr int t = 2, terms = 3, size = 6;
  saddle::Matrix G = saddle::Matrix::Zero(3 * terms, size);
  saddle::Vector h(3 * terms);
  for (int i = 0; i < terms; ++i) {
    G.row(3 * i).head(3) << a.row(i), -1;
    G(3 * i + 2, t + 1 + i) = 1;
    h.segment(3 * i, 3) << b[i], 1, 0;
  }
  const saddle::Result result =
      saddle::solve(saddle::ConeProgram{.q = saddle::Vector::Unit(size, t),
                                        .A = saddle::Matrix{{0, 0, 0, 1, 1, 1}}.sparseView(),
                                        .u = saddle::Vector{{1}},
                                        .G = G.sparseView(),
                                        .h = h,
                                        .cones = std::vector(terms, saddle::Cone::exponential())});

  const saddle::Vector sides = result.x.head(2).array().exp();
  std::cout << "base " << sides.transpose() << "\narea " << std::exp(result.objective) << '\n';
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(result.objective - std::log(12)) < 1e-6 &&
                     (sides.array() - 2).abs().maxCoeff() < 1e-2;
  return right ? 0 : 1;
}
