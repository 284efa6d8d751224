// A two-stage stochastic QP, one block for each scenario: progressive hedging.
//
// Capacity for each product is bought before its demand is known. Then sales are limited by the
// capacity, by the demand, and by one warehouse that all products pass through.
#include <cmath>
#include <iostream>
#include <numeric>
#include <saddle/functions.hpp>
#include <saddle/separable.hpp>

using namespace saddle;

constexpr Index products = 5;
constexpr Index scenarios = 12;

// Over the capacities and then the sales, weighted by the scenario's probability.
QuadraticProgram scenario_program(Index scenario) {
  const Vector index = Vector::LinSpaced(products, 1, products);
  const Vector demand = 10 + 6 * (static_cast<double>(scenario + 1) * index).array().sin();
  Matrix rows = Matrix::Zero(products + 1, 2 * products);
  rows.topLeftCorner(products, products).diagonal().fill(-1);
  rows.topRightCorner(products, products).diagonal().fill(1);
  rows.bottomRightCorner(1, products).fill(1);

  QuadraticProgram qp{
      .P = (0.1 / scenarios * Matrix::Identity(2 * products, 2 * products)).sparseView(),
      .q = Vector(2 * products),
      .A = rows.sparseView(),
      .u = 40 * Vector::Unit(products + 1, products),
      .lb = Vector::Zero(2 * products),
      .ub = Vector::Constant(2 * products, infinity)};
  qp.q << index / scenarios, -(3 + 2 * index.array()) / scenarios;
  qp.ub.tail(products) = demand;
  return qp;
}

// Every scenario sees the same capacities, and sales of its own.
std::vector<Index> variables_of(Index scenario) {
  std::vector<Index> variables(2 * products);
  std::iota(variables.begin(), variables.begin() + products, 0);
  std::iota(variables.begin() + products, variables.end(), (scenario + 1) * products);
  return variables;
}

// All scenarios as one program, to compare with.
QuadraticProgram extensive_form() {
  constexpr Index n = (scenarios + 1) * products;
  constexpr Index m = products + 1;
  Matrix A = Matrix::Zero(scenarios * m, n);
  Matrix P = Matrix::Zero(n, n);
  QuadraticProgram whole{
      .q = Vector::Zero(n), .u = Vector(scenarios * m), .lb = Vector::Zero(n), .ub = Vector(n)};
  for (Index s = 0; s < scenarios; ++s) {
    const QuadraticProgram part = scenario_program(s);
    const std::vector<Index> seen = variables_of(s);
    P(seen, seen) += Matrix(part.P);
    A(Eigen::seqN(s * m, m), seen) = Matrix(part.A);
    whole.q(seen) += part.q;
    whole.ub(seen) = part.ub;
    whole.u.segment(s * m, m) = part.u;
  }
  whole.P = P.sparseView();
  whole.A = A.sparseView();
  return whole;
}

int main() {
  ConsensusProblem problem;
  for (Index s = 0; s < scenarios; ++s) {
    problem.blocks.push_back(
        {.f = functions::quadratic_program(scenario_program(s)), .variables = variables_of(s)});
  }
  const Result result = solve(problem, {.abs_tol = 1e-6, .rel_tol = 1e-6});

  std::cout << "expected profit " << -result.objective << " from the capacities "
            << result.x.head(products).transpose() << '\n';
  const double central = solve(extensive_form()).objective;
  return result.status == Status::optimal && std::abs(result.objective / central - 1) < 1e-5 ? 0
                                                                                             : 1;
}
