// Generators share out a day's demand at least cost. The multipliers are the hourly prices.
#include <array>
#include <cmath>
#include <iostream>
#include <saddle/functions.hpp>
#include <saddle/separable.hpp>

struct Generator {
  double capacity;  // MW
  double price;     // of its first MWh
  double slope;     // how that price rises with each MW

  [[nodiscard]] double supply_at(double offer) const {
    return std::clamp((offer - price) / slope, 0.0, capacity);
  }
};

int main() {
  using namespace saddle;
  constexpr Index hours = 24;
  constexpr std::array<Generator, 4> generators{
      {{600, 12, 0.01}, {400, 21, 0.03}, {250, 30, 0.08}, {150, 55, 0.2}}};
  const Vector demand = 900 - 400 * (Vector::LinSpaced(hours, 0, 6).array()).cos();

  SharingProblem problem{.g = functions::equal_to(demand)};
  for (const auto& [capacity, price, slope] : generators) {
    const Function limits = functions::box(0, capacity);
    problem.blocks.push_back(
        {.f = functions::plus_quadratic(limits, Vector::Constant(hours, price), slope)});
  }
  const Result result = solve(problem, {.abs_tol = 1e-7, .rel_tol = 1e-7});
  const Vector prices = -result.y;

  std::cout << "cost " << result.objective << ", prices from " << prices.minCoeff() << " to "
            << prices.maxCoeff() << '\n';

  // Offered those prices, generators that look only to their own profit meet the demand.
  bool clears = result.status == Status::optimal;
  for (Index hour = 0; hour < hours; ++hour) {
    double supply = 0;
    for (const Generator& generator : generators) supply += generator.supply_at(prices[hour]);
    clears = clears && std::abs(supply - demand[hour]) < 0.01;
  }
  return clears ? 0 : 1;
}
