// Recovers a sparse signal from few measurements: minimize ‖x‖₁ subject to Ax = b.
#include <iostream>
#include <saddle/functions.hpp>
#include <saddle/separable.hpp>

int main() {
  using namespace saddle;
  constexpr Index length = 300;
  constexpr Index measurements = 80;

  Vector signal = Vector::Zero(length);
  for (Index j = 7; j < length; j += 31) signal[j] = j % 2 == 0 ? 1.5 : -0.01 * j;
  const SparseMatrix A = Matrix::Random(measurements, length).eval().sparseView();
  const Vector b = A * signal;

  const SplitProblem problem{.f = functions::affine_set(A, b), .g = functions::l1()};
  const Result result = solve(problem, {.abs_tol = 1e-8, .rel_tol = 1e-8});

  const double error = (result.z - signal).norm();
  std::cout << "recovered " << signal.count() << " spikes to within " << error << '\n';
  return result.status == Status::optimal && error < 1e-6 ? 0 : 1;
}
