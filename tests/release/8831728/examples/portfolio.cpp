// A Markowitz portfolio: the greatest expected return at a limited risk, with no short sales.
#include <cmath>
#include <iostream>
#include <saddle/cone_program.hpp>
#include <saddle/solver.hpp>

int main() {
  const saddle::Vector returns{{0.12, 0.08, 0.05, 0.02}};
  const saddle::Matrix covariance{{0.0625, 0.0120, 0.0020, 0.0060},
                                  {0.0120, 0.0225, 0.0015, 0.0050},
                                  {0.0020, 0.0015, 0.0064, 0.0040},
                                  {0.0060, 0.0050, 0.0040, 0.0100}};
  const double deviation = 0.11;

  const saddle::ConeProgram portfolio{
      .q = returns,
      .A = saddle::Matrix::Ones(1, 4).sparseView(),
      .l = saddle::Vector{{1}},
      .u = saddle::Vector{{1}},
      .lb = saddle::Vector::Zero(4),
      .quadratic_constraints = {{.P = covariance.sparseView(), .u = deviation * deviation / 2}},
      .sense = saddle::Sense::maximize};
  const saddle::Result result = saddle::solve(portfolio);
  std::cout << "weights " << result.x.transpose() << "\nprice of risk " << result.v[0] << '\n';

  // Net of the price of its risk, each asset held earns the same, and the one left out earns less.
  const saddle::Vector net = returns - result.v[0] * covariance * result.x;
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(std::sqrt(result.x.dot(covariance * result.x)) - deviation) < 1e-5 &&
                     net.head(3).maxCoeff() - net.head(3).minCoeff() < 1e-5 && net[3] < net[0] &&
                     result.x[3] < 1e-5;
  return right ? 0 : 1;
}
