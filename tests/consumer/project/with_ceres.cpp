// Saddle beside a prebuilt library that uses Eigen. Ceres allocates the vectors, and this program
// hands them to Saddle and frees them, so all three must agree on how Eigen allocates. Through the
// C interface, Saddle's own alignment does not matter.
#include <ceres/ceres.h>
#include <ceres/gradient_checker.h>

#ifdef THROUGH_C
#include <saddle/saddle.h>
#else
#include <saddle/saddle.hpp>
#endif

namespace {

// The least cᵀx with 1 ≤ x ≤ 2.
double least_cost(Eigen::VectorXd cost) {
  const Eigen::VectorXd lb = Eigen::VectorXd::Ones(cost.size()), ub = 2 * lb;
#ifdef THROUGH_C
  const int n = static_cast<int>(cost.size());
  saddle_solver* solver = saddle_create(n);
  saddle_set_vector(solver, SADDLE_Q, n, cost.data());
  saddle_set_vector(solver, SADDLE_LB, n, lb.data());
  saddle_set_vector(solver, SADDLE_UB, n, ub.data());
  saddle_solve(solver);
  const double least = saddle_get_objective(solver);
  saddle_destroy(solver);
  return least;
#else
  return saddle::solve(saddle::QuadraticProgram{.q = std::move(cost), .lb = lb, .ub = ub})
      .objective;
#endif
}

struct Residual {
  template <class T>
  bool operator()(const T* x, T* residual) const {
    residual[0] = x[0] * x[0];
    residual[1] = -5.0 * x[0];
    return true;
  }
};

}  // namespace

int main() {
  const ceres::AutoDiffCostFunction<Residual, 2, 1> function(new Residual);
  const std::vector<const ceres::Manifold*>* flat = nullptr;
  const ceres::GradientChecker checker(&function, flat, {});
  for (int k = 1; k <= 40; ++k) {
    const double x = k;
    const double* parameters = &x;
    ceres::GradientChecker::ProbeResults probe;
    checker.Probe(&parameters, 1e-6, &probe);
    const double error = least_cost(std::move(probe.residuals)) - (x * x - 10 * x);
    if (!(std::abs(error) <= 1e-7 * (1 + x * x + 10 * x))) return 1;
  }
}
