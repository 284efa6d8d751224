#include "solver/active_set_guess.hpp"

#include <algorithm>

namespace saddle::internal {

ActiveSetGuess::ActiveSetGuess(const QuadraticProgram& problem, Context& context)
    : scaled_(problem), polisher_(scaled_.problem(), context) {}

void ActiveSetGuess::reload(bool matrices) {
  scaled_.reload(matrices);
  polisher_.reload(matrices);
}

void ActiveSetGuess::attempt(const Point& start, Monitor& monitor) {
  constexpr double most_factorizations = 5;  // about what a warm interior-point run takes
  constexpr int longest_rest = 32;
  if (rest_ > 0) {
    --rest_;
    return;
  }
  scaled_.transform(start, start_);
  const Monitor::Scope scope(monitor, scaled_);
  const Point* found = polisher_.polish(start_, most_factorizations);
  if (found != nullptr && monitor.offer(*found)) {
    next_rest_ = 0;
    return;
  }
  rest_ = next_rest_;
  next_rest_ = std::min(2 * next_rest_ + 1, longest_rest);
}

}  // namespace saddle::internal
