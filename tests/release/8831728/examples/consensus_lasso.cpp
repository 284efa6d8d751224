// A lasso whose samples are held in four parts: minimize Σ ½‖Aᵢx − bᵢ‖² + λ‖x‖₁.
#include <iostream>
#include <saddle/functions.hpp>
#include <saddle/separable.hpp>

int main() {
  using namespace saddle;
  constexpr Index parts = 4;
  constexpr Index samples = 50;
  constexpr Index features = 120;
  constexpr double lambda = 2;

  Vector truth = Vector::Zero(features);
  truth.head(5) << 2, -1.5, 1, 3, -2;
  const Matrix A = Matrix::Random(parts * samples, features);
  const Vector b = A * truth + 0.1 * Vector::Random(parts * samples);

  ConsensusProblem problem{.g = functions::l1(lambda)};
  for (Index first = 0; first < A.rows(); first += samples) {
    const SparseMatrix rows = A.middleRows(first, samples).sparseView();
    problem.blocks.push_back({.f = functions::least_squares(rows, b.segment(first, samples))});
  }
  const Result result = solve(problem, {.abs_tol = 1e-7, .rel_tol = 1e-7});

  std::cout << to_string(result.status) << " after " << result.iterations << " iterations, with "
            << result.x.count() << " nonzero weights\n";

  // At the optimum, a gradient step and a soft threshold lead back to the same point.
  const Vector stepped = result.x - A.transpose() * (A * result.x - b);
  const Vector back = stepped - stepped.cwiseMax(-lambda).cwiseMin(lambda);
  return result.status == Status::optimal && (back - result.x).norm() < 1e-4 ? 0 : 1;
}
