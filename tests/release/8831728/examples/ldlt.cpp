// The KKT engine alone: the step of an equality-constrained Newton method.
#include <saddle/ldlt.hpp>

int main() {
  saddle::SparseMatrix K = saddle::Matrix{{4, 1, 1}, {1, 3, 2}, {1, 2, 0}}.sparseView();
  const saddle::Vector right{{1, -2, 0.5}};

  saddle::Ldlt ldlt({.signs = {1, 1, -1}});
  ldlt.factor(K);
  const bool is_minimum = ldlt.inertia() == saddle::Inertia{.positive = 2, .negative = 1};

  K.coeffRef(0, 0) = 6;
  ldlt.refactor(K);  // keeps the analysis
  const saddle::Vector step = ldlt.solve(right);

  return is_minimum && (K * step - right).norm() < 1e-14 ? 0 : 1;
}
