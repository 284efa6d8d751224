// Mini-batch stochastic gradient with reshuffling, plain or as proximal SVRG (Xiao and Zhang,
// 2014). One iteration is one pass over the terms.
#include <numeric>
#include <random>

#include "descent/descent.hpp"
#include "descent/proximal_step.hpp"
#include "linalg/csc.hpp"
#include "smooth/line_search.hpp"
#include "smooth/safeguards.hpp"

namespace saddle::internal {
namespace {

constexpr std::int64_t stochastic_passes = 1000;

// The first step is the inverse of the largest curvature that a few batches show.
constexpr int probed_batches = 8;
constexpr int probe_refinements = 4;
constexpr double probe_length = 1e-4;

// A pass that raises the objective is undone, and halves the step. After one that lowers it the
// step grows, but only with variance reduction: noise would never die out otherwise.
constexpr double pass_growth = 1.1;
constexpr int most_idle_passes = 60;

// A proximal step this short does little but move the start into the regularizer's domain.
constexpr double vanishing_step = 1e-8;

class StochasticGradient final : public NonlinearMethod {
 public:
  StochasticGradient(Evaluator& evaluator, Context& context)
      : evaluator_(evaluator),
        context_(context),
        proximal_(evaluator),
        order_(evaluator.problem().terms),
        estimate_(evaluator.variables()),
        at_anchor_(evaluator.variables()) {}

  void run(const Point& start, Monitor& monitor) override {
    evaluator_.require_finite(start.x);
    point_ = start;
    if (monitor.offer(point_)) return;
    engine_.seed(options().seed);
    std::iota(order_.begin(), order_.end(), Index{0});
    anchor_ = start.x;
    proximal_.take(start.x, Vector::Zero(anchor_.size()), vanishing_step, anchor_);
    anchor_value_ = evaluator_.objective(anchor_) + proximal_.penalty(anchor_);
    full_gradient_ = evaluator_.gradient(anchor_);
    step_ = options().step ? *options().step : estimate_step();

    StallWatch progress = smooth_stall_watch(most_idle_passes);
    monitor.allow_iterations(stochastic_passes);
    while (!progress.stalled() && !diverges(anchor_)) {
      const Assessment& last = monitor.last();
      if (!monitor.proceed({.objective = last.objective,
                            .residuals = last.residuals,
                            .step = step_,
                            .point = &point_})) {
        return;
      }
      pass_over_terms();
      if (keep_if_better() && monitor.offer(certified_point())) return;
      progress.record({last.excess}, anchor_value_);
    }
    monitor.stop(Status::inaccurate,
                 std::string(diverges(anchor_) ? divergence_message : stall_message));
  }

 private:
  [[nodiscard]] const DescentOptions& options() const { return context_.options().descent; }

  // std::shuffle differs between standard libraries.
  void shuffle() {
    for (std::size_t k = order_.size(); k > 1; --k) std::swap(order_[k - 1], order_[engine_() % k]);
  }

  // The batches differ in size by one at most, since a short last one would be noisy.
  [[nodiscard]] Index batches() const {
    return (std::ssize(order_) + options().batch_size - 1) / options().batch_size;
  }
  [[nodiscard]] std::span<const Index> batch(Index k) const {
    const auto begin = [&](Index b) { return order_.data() + std::ssize(order_) * b / batches(); };
    return {begin(k), begin(k + 1)};
  }

  double estimate_step() {
    shuffle();
    const double length = probe_length * (1 + anchor_.norm());
    double curvature = 0;
    for (Index k = 0; k < std::min<Index>(probed_batches, batches()); ++k) {
      evaluator_.batch_gradient(anchor_, batch(k), at_anchor_);
      estimate_ = at_anchor_;
      for (int count = 0; count < probe_refinements && estimate_.norm() > 0; ++count) {
        x_ = anchor_ - length * estimate_.normalized();
        evaluator_.box().project(x_);
        evaluator_.batch_gradient(x_, batch(k), estimate_);
        estimate_ = at_anchor_ - estimate_;
        if (!std::isfinite(estimate_.sum()) || x_ == anchor_) break;
        curvature = std::max(curvature, estimate_.norm() / (x_ - anchor_).norm());
      }
    }
    return curvature > 0 ? 1 / curvature : 1;
  }

  void pass_over_terms() {
    shuffle();
    x_ = anchor_;
    for (Index k = 0; k < batches() && std::isfinite(x_.sum()); ++k) {
      context_.checkpoint();
      evaluator_.batch_gradient(x_, batch(k), estimate_);
      if (options().variance_reduction) {
        evaluator_.batch_gradient(anchor_, batch(k), at_anchor_);
        estimate_ += full_gradient_ - at_anchor_;
      }
      if (std::isfinite(estimate_.sum())) {
        proximal_.take(x_, estimate_, step_, x_);
      } else {
        x_ = estimate_;
      }
    }
  }

  bool keep_if_better() {
    const double value =
        std::isfinite(x_.sum()) ? evaluator_.objective(x_) + proximal_.penalty(x_) : infinity;
    if (!std::isfinite(value) || value > anchor_value_ + value_noise(anchor_value_) ||
        !evaluator_.is_differentiable(x_)) {
      step_ /= 2;
      return false;
    }
    if (options().variance_reduction) step_ *= pass_growth;
    anchor_.swap(x_);
    anchor_value_ = value;
    full_gradient_ = evaluator_.gradient(anchor_);
    return true;
  }

  /// One exact step on from the anchor, which yields the subgradient that a check needs.
  const Point& certified_point() {
    proximal_.take(anchor_, full_gradient_, step_, point_.x);
    proximal_.subgradient(point_.x, point_.z);
    return point_;
  }

  Evaluator& evaluator_;
  Context& context_;
  ProximalStep proximal_;
  std::mt19937_64 engine_;
  std::vector<Index> order_;
  Point point_;
  Vector x_, anchor_, full_gradient_, estimate_, at_anchor_;
  double anchor_value_ = 0;
  double step_ = 0;
};

}  // namespace

std::unique_ptr<NonlinearMethod> make_stochastic_gradient(Evaluator& evaluator, Context& context) {
  return std::make_unique<StochasticGradient>(evaluator, context);
}

}  // namespace saddle::internal
