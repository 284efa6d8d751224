// The shortest x on the plane aᵀx = 1, in the 2-norm and in the 3-norm. By Hölder's inequality its
// length is 1/‖a‖ in the dual norm.
#include <cmath>
#include <iostream>
#include <saddle/cone_program.hpp>
#include <saddle/solver.hpp>
#include <vector>

int main() {
  const saddle::Vector a{{3, -1, 2}};

  // The variables are (t, x), and ‖x‖₂ ≤ t.
  const saddle::ConeProgram euclidean{.q = saddle::Vector::Unit(4, 0),
                                      .A = saddle::Matrix{{0, a[0], a[1], a[2]}}.sparseView(),
                                      .l = saddle::Vector{{1}},
                                      .u = saddle::Vector{{1}},
                                      .G = saddle::Matrix::Identity(4, 4).sparseView(),
                                      .cones = {saddle::Cone::second_order(4)}};
  const saddle::Result second = saddle::solve(euclidean);

  // The variables are (t, x, r). ‖x‖₃ ≤ t says that Σr = t, and each |x| ≤ r^⅓·t^⅔.
  saddle::SparseMatrix G(9, 7);
  for (int i = 0; i < 3; ++i) {
    G.insert(3 * i, 4 + i) = 1;
    G.insert(3 * i + 1, 0) = 1;
    G.insert(3 * i + 2, 1 + i) = 1;
  }
  const saddle::Result third = saddle::solve(saddle::ConeProgram{
      .q = saddle::Vector::Unit(7, 0),
      .A = saddle::Matrix{{0, a[0], a[1], a[2], 0, 0, 0}, {-1, 0, 0, 0, 1, 1, 1}}.sparseView(),
      .l = saddle::Vector{{1, 0}},
      .u = saddle::Vector{{1, 0}},
      .G = G,
      .cones = std::vector(3, saddle::Cone::power(1.0 / 3))});

  std::cout << "2-norm " << second.objective << "\n3-norm " << third.objective << '\n';
  const double dual_norm = std::pow(a.array().abs().pow(1.5).sum(), 1 / 1.5);
  const bool right = second.status == saddle::Status::optimal &&
                     third.status == saddle::Status::optimal &&
                     std::abs(second.objective - 1 / a.norm()) < 1e-6 &&
                     std::abs(third.objective - 1 / dual_norm) < 1e-6;
  return right ? 0 : 1;
}
