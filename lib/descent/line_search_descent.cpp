#include "descent/descent.hpp"
#include "descent/directions.hpp"
#include "descent/offer_schedule.hpp"

namespace saddle::internal {
namespace {

class LineSearchDescent final : public NonlinearMethod {
 public:
  LineSearchDescent(Method method, Evaluator& evaluator, Context& context)
      : method_(method), evaluator_(evaluator), context_(context) {}

  void run(const Point& start, Monitor& monitor) override {
    evaluator_.require_finite(start.x);
    point_ = start;
    PlainObjective objective(evaluator_);
    const auto direction = make_direction(method_, evaluator_.variables(), context_);
    Minimizer minimizer(objective, *direction, evaluator_.box(), line_search());
    minimizer.start(start.x);

    monitor.allow_iterations(descent_iterations);
    monitor.guard([&] { iterate(minimizer, monitor); });
    if (monitor.status() != Status::optimal && monitor.offer(point(minimizer))) return;
    monitor.stop(Status::inaccurate,
                 std::string(diverges(minimizer.x()) ? divergence_message : stall_message));
  }

 private:
  void iterate(Minimizer& minimizer, Monitor& monitor) {
    OfferSchedule schedule(context_.tolerance());
    do {
      if (schedule.due(minimizer.stationarity()) && monitor.offer(point(minimizer))) return;
      if (diverges(minimizer.x())) {
        monitor.offer_ray({.x = minimizer.last_step()});
        return;
      }
    } while (monitor.proceed({.objective = minimizer.value(),
                              .residuals = {0, minimizer.stationarity(), 0},
                              .step = minimizer.step_length(),
                              .point = monitor.wants_point() ? &point(minimizer) : nullptr}) &&
             minimizer.step());
  }

  [[nodiscard]] LineSearch line_search() const {
    const LineSearch chosen = context_.options().descent.line_search;
    if (chosen != LineSearch::automatic) return chosen;
    return method_ == Method::gradient_descent ? LineSearch::backtracking
                                               : LineSearch::strong_wolfe;
  }

  const Point& point(const Minimizer& minimizer) {
    point_.x = minimizer.x();
    evaluator_.box().multipliers(point_.x, minimizer.gradient(), point_.z);
    return point_;
  }

  Method method_;
  Evaluator& evaluator_;
  Context& context_;
  Point point_;
};

}  // namespace

std::unique_ptr<NonlinearMethod> make_line_search_descent(Method method, Evaluator& evaluator,
                                                          Context& context) {
  return std::make_unique<LineSearchDescent>(method, evaluator, context);
}

}  // namespace saddle::internal
