#include <algorithm>

#include "models/fit/methods.hpp"
#include "prox/loss/minimizer.hpp"

namespace saddle::internal::fit {
namespace {

constexpr std::int64_t most_newton_iterations = 2'000;
constexpr std::int64_t most_coordinate_iterations = 100'000;

}  // namespace

void fit_directly(const Task& task, Method method, const Point& start, double unit,
                  Context& context, Monitor& monitor) {
  loss::Minimizer minimizer({task.X, task.labels, task.loss(), task.settings.intercept}, method);
  loss::Problem& problem = minimizer.problem;
  problem.weight = task.weight();
  problem.l1 = task.settings.l1;
  problem.ridge = task.settings.l2;
  problem.context = &context;
  minimizer.iterate.x.head(task.variables()) = start.x;
  minimizer.iterate.slopes = start.y;
  minimizer.refresh();

  Point point = start;
  const auto current = [&]() -> const Point& {
    point.x = minimizer.iterate.x.head(task.variables());
    point.y = minimizer.iterate.slopes;
    return point;
  };

  const Tolerance aim{unit * context.tolerance().absolute, context.tolerance().relative};
  monitor.allow_iterations(method == Method::coordinate_descent ? most_coordinate_iterations
                                                                : most_newton_iterations);
  monitor.guard([&] {
    for (bool progressing = true; progressing;) {
      const auto [objective, gap] = minimizer.estimate();
      double target = aim.allowed(objective);
      if (gap <= target) {
        if (monitor.offer(current())) return;
        target = 0.1 * gap;  // the estimate was too hopeful
      }
      if (!monitor.proceed({.objective = objective,
                            .residuals = {.primal = 0, .dual = 0, .gap = gap / (1 + objective)},
                            .point = monitor.wants_point() ? &current() : nullptr})) {
        return;
      }
      progressing = minimizer.step(target);
    }
  });
  if (monitor.status() != Status::optimal) monitor.offer(current());
  context.choices.method = minimizer.method();
}

}  // namespace saddle::internal::fit
