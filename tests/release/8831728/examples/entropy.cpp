// The distribution of greatest entropy on a die's faces that has a given mean.
#include <cmath>
#include <iostream>
#include <saddle/cone_program.hpp>
#include <saddle/solver.hpp>
#include <vector>

int main() {
  // The answer is known to be geometric, so the mean is taken from such a distribution.
  constexpr int faces = 6;
  const saddle::Vector spots = saddle::Vector::LinSpaced(faces, 1, faces);
  saddle::Vector expected = (0.4 * spots).array().exp();
  expected /= expected.sum();

  // The variables are p and then t. t ≤ −p·log p says that (t, p, 1) is in the exponential cone.
  saddle::ConeProgram problem{.sense = saddle::Sense::maximize};
  saddle::Matrix A = saddle::Matrix::Zero(2, 2 * faces);
  problem.q.setZero(2 * faces);
  problem.G.resize(3 * faces, 2 * faces);
  problem.h.setZero(3 * faces);
  for (int i = 0; i < faces; ++i) {
    A.col(i) << 1, spots[i];
    problem.q[faces + i] = 1;
    problem.G.insert(3 * i, faces + i) = 1;
    problem.G.insert(3 * i + 1, i) = 1;
    problem.h[3 * i + 2] = 1;
    problem.cones.push_back(saddle::Cone::exponential());
  }
  problem.A = A.sparseView();
  problem.l = problem.u = saddle::Vector{{1, spots.dot(expected)}};

  const saddle::Result result = saddle::solve(problem);
  std::cout << "p " << result.x.head(faces).transpose() << "\nentropy " << result.objective << '\n';
  const double entropy = -(expected.array() * expected.array().log()).sum();
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(result.objective - entropy) < 1e-6 &&
                     (result.x.head(faces) - expected).norm() < 1e-3;
  return right ? 0 : 1;
}
