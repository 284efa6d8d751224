// Goemans and Williamson's bound on the largest cut of a graph: maximize ⟨L, X⟩/4 over the positive
// semidefinite X with a unit diagonal. For an odd cycle it is n(1 + cos(π/n))/2.
#include <cmath>
#include <iostream>
#include <numbers>
#include <saddle/cone_program.hpp>
#include <saddle/solver.hpp>

int main() {
  constexpr int n = 51;
  saddle::Matrix laplacian = 2 * saddle::Matrix::Identity(n, n);
  for (int i = 0; i < n; ++i) laplacian(i, (i + 1) % n) = laplacian((i + 1) % n, i) = -1;

  const saddle::Cone cone = saddle::Cone::semidefinite(n);
  saddle::ConeProgram relaxation{.q = saddle::pack_symmetric(laplacian / 4),
                                 .A = saddle::SparseMatrix(n, cone.size),
                                 .l = saddle::Vector::Ones(n),
                                 .u = saddle::Vector::Ones(n),
                                 .G = saddle::SparseMatrix(cone.size, cone.size),
                                 .cones = {cone},
                                 .sense = saddle::Sense::maximize};
  relaxation.G.setIdentity();
  for (int i = 0; i < n; ++i) relaxation.A.insert(i, saddle::packed_index(i, i)) = 1;

  const saddle::Result result = saddle::solve(relaxation);
  const saddle::Matrix X = saddle::unpack_symmetric(result.x);

  std::cout << "at most " << result.objective << " of " << n << " edges can be cut\n";
  const double cosine = std::cos(std::numbers::pi / n);
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(result.objective - n * (1 + cosine) / 2) < 1e-4 &&
                     std::abs(X(0, 1) + cosine) < 1e-4;
  return right ? 0 : 1;
}
