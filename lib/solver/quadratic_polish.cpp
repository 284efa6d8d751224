#include "solver/quadratic_polish.hpp"

#include "kkt/polish.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

std::optional<Point> polish(const QuadraticProgram& standard, const Point& point,
                            Context& context) {
  // Most polishes take a few. One that is asked for may cost several interior-point solves.
  constexpr double most_factorizations = 100;

  ScaledProgram scaled(standard);
  Point start;
  scaled.transform(point, start);
  Polisher polisher(scaled.problem(), context);
  const Point* polished = polisher.polish(start, most_factorizations);
  if (polished == nullptr) return std::nullopt;
  return scaled.restore(*polished, Claim::solution);
}

}  // namespace saddle::internal
