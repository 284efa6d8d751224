#include "solver/convex/pipeline.hpp"

#include "presolve/scale_factors.hpp"
#include "solver/convex/methods.hpp"

namespace saddle::internal {

Pipeline::Pipeline(const ConicForm& form, Method method, Context& context)
    : form_(form), choice_(method), context_(context), scaled_(form, usual_factors()) {}

ScaleFactors Pipeline::usual_factors() const {
  const ScopedTimer timer(context_.statistics.setup_seconds);
  return is_convex_method(choice_) ? equilibrating_factors(form_) : unit_factors(form_);
}

void Pipeline::reload(bool matrices) {
  geometric_ = false;
  take(matrices ? scaled_.reload(usual_factors()) : scaled_.reload_vectors());
}

void Pipeline::take(Change change) {
  if (change == Change::structure) {
    method_.reset();
    polisher_.reset();
  }
  if (method_) method_->reload(change == Change::matrices);
  if (polisher_) polisher_->reload(change == Change::matrices);
}

void Pipeline::run(const Point* start, Monitor& monitor, int variant) {
  if (!method_) method_ = make_convex_method(choice_, scaled_, context_);
  const Monitor::Scope scope(monitor, scaled_);
  method_->run(start != nullptr ? &scaled_.transform(*start) : nullptr, monitor, variant);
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
  const Point* iterate = method_->last_iterate();
  auto factors = iterate != nullptr ? factors_for_size(scaled_, iterate->x) : std::nullopt;
  if (factors) take(scaled_.reload(std::move(*factors)));
  return factors.has_value();
}

bool Pipeline::scale_geometrically() {
  if (std::exchange(geometric_, true)) return false;
  take(scaled_.reload(geometric_factors(form_, unit_factors(form_))));
  return true;
}

bool Pipeline::polish(const Point& point, double factorizations, Monitor& monitor) {
  if (!polisher_) polisher_.emplace(scaled_, context_);
  const Monitor::Scope scope(monitor, scaled_);
  const Point* found = polisher_->polish(scaled_.transform(point), factorizations);
  return found != nullptr && monitor.offer(*found);
}

}  // namespace saddle::internal
