#include "multipliers/quadratic/proximal_multipliers.hpp"

#include "active_set/proximal_iteration.hpp"
#include "core/stall.hpp"
#include "optimality/convex/drift.hpp"

namespace saddle::internal {
namespace {

class ProximalMultipliers final : public ConvexMethod {
 public:
  ProximalMultipliers(const ScaledProgram& program, Context& context)
      : program_(program), iteration_(program, context), drift_(program.form()) {}

  void run(const Point* start, Monitor& monitor, int /*variant*/) override {
    monitor.allow_iterations(default_iterations);
    watch_.reset();
    start != nullptr ? iteration_.start_near(*start) : iteration_.start_cold();
    monitor.guard([&] {
      while (monitor.proceed(report(monitor))) {
        if (!iteration_.newton_step()) continue;
        if (settled(monitor)) return;
        iteration_.update_multipliers();
      }
    });
    if (monitor.status() != Status::optimal) monitor.offer(iteration_.point());
  }

  void reload(bool matrices) override { iteration_.reload(matrices); }

 private:
  /// Like the simplex method, this one may change the active set a few constraints at a time.
  static constexpr std::int64_t default_iterations = 100'000;

  /// After this many updates of the multipliers with no gain, rounding error has the last word.
  static constexpr int most_idle_updates = 300;

  /// Whether the solved subproblem ends the solve.
  bool settled(Monitor& monitor) {
    if (monitor.offer(iteration_.point())) return true;
    if (watch_.record({iteration_.error()})) return false;
    return drift_.offer(iteration_.subproblem().center(), iteration_.point(), monitor) ||
           watch_.stalled();
  }

  [[nodiscard]] Iteration report(const Monitor& monitor) const {
    return {.objective = iteration_.subproblem().objective() / program_.factors().cost,
            .residuals = {iteration_.errors().primal, iteration_.errors().dual,
                          monitor.last().residuals.gap},
            .step = iteration_.step_length(),
            .penalty = iteration_.penalty(),
            .point = &iteration_.point()};
  }

  const ScaledProgram& program_;
  ProximalIteration iteration_;
  Drift drift_;
  StallWatch watch_{most_idle_updates};
};

}  // namespace

std::unique_ptr<ConvexMethod> make_proximal_multipliers(const ScaledProgram& program,
                                                        Context& context) {
  return std::make_unique<ProximalMultipliers>(program, context);
}

}  // namespace saddle::internal
