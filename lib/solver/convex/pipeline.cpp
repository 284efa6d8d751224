#include "solver/convex/pipeline.hpp"

#include <new>

#include "core/partition.hpp"
#include "pdhg/driver.hpp"
#include "presolve/scale_factors.hpp"
#include "solver/convex/methods.hpp"

namespace saddle::internal {

Pipeline::Pipeline(const ConicForm& form, Method method, Context& context)
    : form_(form),
      choice_(method),
      context_(context),
      scaled_(form, usual_factors(), saves_memory()) {}

// The members of a team must have the shared rows in one scale.
bool Pipeline::saves_memory() const {
  return is_matrix_free() &&
         partition_of(form_).any(pdhg_must_save_memory(form_, context_.options()));
}

ScaleFactors Pipeline::usual_factors() const {
  const ScopedTimer timer(context_.statistics.setup_seconds);
  return is_convex_method(choice_) ? equilibrating_factors(form_) : unit_factors(form_);
}

void Pipeline::reload(bool matrices) {
  geometric_ = false;
  take(matrices ? scaled_.reload(usual_factors()) : scaled_.reload_vectors());
}

void Pipeline::take(Change change) {
  head_start_.reset();
  if (change == Change::structure) {
    method_.reset();
    polisher_.reset();
  }
  if (method_) method_->reload(change == Change::matrices);
  if (polisher_) polisher_->reload(change == Change::matrices);
}

void Pipeline::prepare(const Point* start, Monitor& monitor) {
  const Options& options = context_.options();
  head_start_.reset();
  const bool may_finish = may_choose() && !options.max_iterations && !options.crossover;
  if (choice_ != Method::interior_point || !HeadStart::suits(form_, options)) return;
  // A warm run needs no estimate, so it gains only if PDHG finishes. That is tried once.
  if (start != nullptr && (!may_finish || method_)) return;
  const Monitor::Scope scope(monitor, scaled_);
  head_start_.emplace(scaled_, context_, start != nullptr ? &scaled_.transform(*start) : nullptr,
                      may_finish);
  bool fits = true;
  const bool goes_on = head_start_->open([&] { fits = try_analysis(); }, monitor);
  if (goes_on && fits) return head_start_->plan(method_->iteration_cost());
  head_start_.reset();
  if (goes_on) stand_in();
}

void Pipeline::meanwhile(const std::function<void()>& work) {
  head_start_ ? head_start_->beside(work) : work();
}

void Pipeline::run(const Point* start, Monitor& monitor, int variant) {
  const Monitor::Scope scope(monitor, scaled_);
  if (head_start_ && !run_from_head_start(start != nullptr, monitor)) return;
  set_up();
  if (is_matrix_free()) context_.choices.method = choice_;
  method_->run(start != nullptr ? &scaled_.transform(*start) : nullptr, monitor, variant);
}

// Returns whether the method's usual run is still needed.
bool Pipeline::run_from_head_start(bool warm, Monitor& monitor) {
  // The steps may yet end the solve, so one thread does better to wait. For the same reason a lack
  // of memory counts only when `set_up` meets it again.
  const auto set_up_early = [&] {
    try {
      return try_to_finish_set_up();
    } catch (const std::bad_alloc&) {
      return false;
    }
  };
  if (context_.threads() > 1 && head_start_->wants_more()) head_start_->beside(set_up_early);
  const bool goes_on = head_start_->complete(monitor);
  std::optional<Point> estimate;
  const std::int64_t steps = head_start_->steps();
  if (goes_on && !warm && steps > 0) estimate = head_start_->estimate();
  head_start_.reset();
  if (!goes_on) return false;
  set_up();
  if (is_matrix_free()) return true;
  if (std::exchange(context_.choices.method, choice_) != choice_) {
    context_.log("Going on with the interior-point method.");
  }
  if (!estimate) return true;
  context_.log(fmt::format("The starting point is from {} steps of pdhg.", steps));
  method_->run_from_estimate(*estimate, monitor);
  if (!needs_another_run(monitor)) return false;
  context_.log("Starting again, from Mehrotra's point.");
  return true;
}

bool Pipeline::may_choose() const {
  return context_.options().method == Method::automatic && form_.cones.empty() &&
         form_.partition == nullptr;
}

// Returns false if the factor does not fit, and another method may be chosen.
bool Pipeline::fits_in_memory(const std::function<void()>& step) const {
  try {
    step();
    return true;
  } catch (const Interruption& interruption) {
    if (!may_choose() || interruption.status != Status::out_of_memory) throw;
    return false;
  }
}

bool Pipeline::try_analysis() {
  return method_ ||
         fits_in_memory([&] { method_ = make_convex_method(choice_, scaled_, context_); });
}

bool Pipeline::try_to_finish_set_up() {
  return fits_in_memory([&] { method_->finish_set_up(); });
}

void Pipeline::set_up() {
  if (!try_analysis() || !try_to_finish_set_up()) stand_in();
}

void Pipeline::stand_in() {
  context_.log("The factor would not fit in memory; using the matrix-free method, pdhg.");
  choice_ = Method::pdhg;
  method_.reset();
  if (saves_memory()) {
    polisher_.reset();
    scaled_.defer();
  }
  method_ = make_convex_method(choice_, scaled_, context_);
}

IterationCost Pipeline::iteration_cost() {
  if (!try_analysis()) stand_in();
  return method_->iteration_cost();
}

const Point* Pipeline::last_iterate() {
  const Point* iterate = method_ ? method_->last_iterate() : nullptr;
  return iterate != nullptr ? &scaled_.restore(*iterate, Claim::solution) : nullptr;
}

bool Pipeline::reshape_cones() {
  const Point* iterate = form_.cones.empty() ? nullptr : last_iterate();
  if (iterate == nullptr) return false;
  const auto shape = cone_shapes_at(form_, *iterate, scaled_.factors());
  if (!shape) return false;
  take(scaled_.reload(geometric_factors(form_, *shape)));
  return geometric_ = true;
}

bool Pipeline::resize_variables() {
  if (partition_of(form_).shared() || scaled_.is_deferred()) return false;
  const Point* iterate = method_->last_iterate();
  auto factors = iterate != nullptr ? factors_for_size(scaled_, iterate->x) : std::nullopt;
  if (factors) take(scaled_.reload(std::move(*factors)));
  return factors.has_value();
}

bool Pipeline::scale_geometrically() {
  if (partition_of(form_).shared() || std::exchange(geometric_, true)) return false;
  take(scaled_.reload(geometric_factors(form_, unit_factors(form_))));
  return true;
}

bool Pipeline::polish(const Point& point, double factorizations, Monitor& monitor) {
  if (is_matrix_free() && !context_.options().polish.value_or(false)) return false;
  if (!polisher_) polisher_.emplace(scaled_, context_);
  const Monitor::Scope scope(monitor, scaled_);
  const Point* found = polisher_->polish(scaled_.transform(point), factorizations);
  return found != nullptr && monitor.offer(*found);
}

}  // namespace saddle::internal
