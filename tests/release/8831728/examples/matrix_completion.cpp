// Fills in a matrix of low rank from half its entries, with a block function of one's own.
#include <iostream>
#include <saddle/functions.hpp>
#include <saddle/separable.hpp>

int main() {
  using namespace saddle;
  constexpr Index rows = 40;
  constexpr Index columns = 50;
  constexpr Index rank = 3;

  const Matrix truth = Matrix::Random(rows, rank).eval() * Matrix::Random(rank, columns).eval();
  const Eigen::ArrayX<bool> observed = Vector::Random(rows * columns).array() > 0;
  const Vector entries = observed.select(truth.reshaped(), 0);

  const Function agrees = functions::indicator(
      [=](ConstVectorView v, VectorView x) { x = observed.select(entries, v); });
  if (const ProxCheck check = check_prox(agrees, rows * columns); !check.passed) {
    std::cerr << check.message << '\n';
    return 1;
  }

  const SplitProblem problem{.f = functions::nuclear_norm(rows, columns), .g = agrees};
  const Result result = solve(problem, {.abs_tol = 1e-6, .rel_tol = 1e-6});

  const double error = (result.x.reshaped(rows, columns) - truth).norm() / truth.norm();
  std::cout << "relative error " << error << " after " << result.iterations << " iterations\n";
  return result.status == Status::optimal && error < 1e-4 ? 0 : 1;
}
