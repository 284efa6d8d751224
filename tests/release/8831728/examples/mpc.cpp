// Model predictive control: brings a cart to rest at the origin with a limited force, by solving
// the same QP at every step from a new state.
#include <iostream>
#include <saddle/quadratic_program.hpp>
#include <saddle/solver.hpp>

namespace {

constexpr int stages = 20;
constexpr double dt = 0.2;
constexpr double top_force = 1;
constexpr double top_speed = 1.5;

// The state is a position and a speed: x⁺ = Ax + Bu.
const Eigen::Matrix2d A{{1, dt}, {0, 1}};
const Eigen::Vector2d B{dt * dt / 2, dt};

// The variables are (u₀, x₁, u₁, x₂, …), and the rows are xₖ₊₁ − Axₖ − Buₖ = 0. The present state
// x₀ appears only in the bounds of the first two rows.
saddle::QuadraticProgram horizon_problem() {
  saddle::Matrix rows = saddle::Matrix::Zero(2 * stages, 3 * stages);
  for (int k = 0; k < stages; ++k) {
    rows.block<2, 1>(2 * k, 3 * k) = -B;
    rows.block<2, 2>(2 * k, 3 * k + 1).setIdentity();
    if (k > 0) rows.block<2, 2>(2 * k, 3 * k - 2) = -A;
  }
  const saddle::Vector weights = Eigen::Vector3d(0.1, 4, 1).replicate(stages, 1);
  const saddle::Vector limits =
      Eigen::Vector3d(top_force, saddle::infinity, top_speed).replicate(stages, 1);
  return {.P = saddle::SparseMatrix(weights.asDiagonal()),
          .A = rows.sparseView(),
          .l = saddle::Vector::Zero(2 * stages),
          .u = saddle::Vector::Zero(2 * stages),
          .lb = -limits,
          .ub = limits};
}

}  // namespace

int main() {
  Eigen::Vector2d state{-8, 0};
  double fastest = 0;

  saddle::Solver solver(horizon_problem());
  saddle::Vector b = saddle::Vector::Zero(2 * stages);
  for (int step = 0; step < 80; ++step) {
    b.head<2>() = A * state;
    solver.update({.l = b, .u = b});
    const saddle::Result plan = solver.solve();  // starts from the last plan
    if (plan.status != saddle::Status::optimal) return 1;
    state = A * state + B * plan.x[0];
    fastest = std::max(fastest, state[1]);
  }

  // From so far away, the cart must reach its top speed and no more.
  std::cout << "top speed " << fastest << ", final state " << state.transpose() << '\n';
  return std::abs(fastest - top_speed) < 1e-5 && state.norm() < 1e-4 ? 0 : 1;
}
