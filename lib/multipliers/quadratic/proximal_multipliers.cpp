#include "multipliers/quadratic/proximal_multipliers.hpp"

#include "kkt/proximal_iteration.hpp"
#include "optimality/drift.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {
namespace {

class ProximalMultipliers final : public QuadraticMethod {
 public:
  ProximalMultipliers(const QuadraticProgram& standard, Context& context)
      : scaled_(standard),
        iteration_(scaled_.problem(), context),
        drift_(scaled_.problem()),
        start_(iteration_.point()) {}

  void run(const Point* start, Monitor& monitor) override {
    const Monitor::Scope scope(monitor, scaled_);
    monitor.allow_iterations(default_iterations);
    begin(start);
    monitor.guard([&] {
      while (monitor.proceed(report(monitor))) {
        if (!iteration_.newton_step()) continue;
        if (settled(monitor)) return;
        iteration_.update_multipliers();
      }
    });
    if (monitor.status() != Status::optimal) monitor.offer(iteration_.point());
  }

  void reload(bool matrices) override {
    scaled_.reload(matrices);
    iteration_.reload(matrices);
  }

 private:
  /// Like the simplex method, this one may change the active set a few constraints at a time.
  static constexpr std::int64_t default_iterations = 100'000;

  /// After this many updates of the multipliers with no gain, rounding error has the last word.
  static constexpr int most_idle_updates = 300;

  void begin(const Point* start) {
    least_error_ = infinity;
    idle_updates_ = 0;
    if (start == nullptr) {
      iteration_.start_cold();
    } else {
      scaled_.transform(*start, start_);
      iteration_.start_near(start_);
    }
  }

  /// Whether the solved subproblem ends the solve.
  bool settled(Monitor& monitor) {
    if (monitor.offer(iteration_.point())) return true;
    const double error = iteration_.error();
    if (error < least_error_ / 2) {
      least_error_ = error;
      idle_updates_ = 0;
      return false;
    }
    return drift_.offer(iteration_.subproblem().center(), iteration_.point(), monitor) ||
           ++idle_updates_ > most_idle_updates;
  }

  [[nodiscard]] Iteration report(const Monitor& monitor) const {
    return {.objective = iteration_.subproblem().objective(),
            .residuals = {iteration_.errors().primal, iteration_.errors().dual,
                          monitor.last().residuals.gap},
            .step = iteration_.step_length(),
            .penalty = iteration_.penalty(),
            .point = &iteration_.point()};
  }

  ScaledProgram scaled_;
  ProximalIteration iteration_;
  Drift drift_;
  Point start_;
  double least_error_ = infinity;
  int idle_updates_ = 0;
};

}  // namespace

std::unique_ptr<QuadraticMethod> make_proximal_multipliers(const QuadraticProgram& standard,
                                                           Context& context) {
  return std::make_unique<ProximalMultipliers>(standard, context);
}

}  // namespace saddle::internal
