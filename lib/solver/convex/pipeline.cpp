#include "solver/convex/pipeline.hpp"

#include "core/partition.hpp"
#include "pdhg/driver.hpp"
#include "presolve/scale_factors.hpp"
#include "solver/convex/methods.hpp"

namespace saddle::internal {
namespace {

// Factoring is very dear at so many modelled nanoseconds, if they would also buy so many steps of
// PDHG. That then gets this share of them.
constexpr double dear_cost = 1e10;
constexpr double dear_in_pdhg_iterations = 1e4;
constexpr double trial_share = 0.4;

}  // namespace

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
  if (change == Change::structure) {
    method_.reset();
    polisher_.reset();
  }
  if (method_) method_->reload(change == Change::matrices);
  if (polisher_) polisher_->reload(change == Change::matrices);
}

void Pipeline::run(const Point* start, Monitor& monitor, int variant) {
  const Monitor::Scope scope(monitor, scaled_);
  if (!method_) set_up();
  const Point* from = start != nullptr ? &scaled_.transform(*start) : nullptr;
  if (std::exchange(is_untried_, false) && try_pdhg(from, monitor)) return;
  if (is_matrix_free()) context_.choices.method = choice_;
  method_->run(from, monitor, variant);
}

bool Pipeline::may_choose() const {
  return context_.options().method == Method::automatic && form_.cones.empty() &&
         form_.partition == nullptr;
}

// By default, PDHG stands in for a factor that does not fit.
void Pipeline::set_up() {
  try {
    method_ = make_convex_method(choice_, scaled_, context_);
  } catch (const Interruption& interruption) {
    if (!may_choose() || interruption.status != Status::out_of_memory) throw;
    context_.log("The factor would not fit in memory; using the matrix-free method, pdhg.");
    choice_ = Method::pdhg;
    if (saves_memory()) {
      polisher_.reset();
      scaled_.defer();
    }
    method_ = make_convex_method(choice_, scaled_, context_);
  }
  is_untried_ = true;
}

double Pipeline::expected_cost() {
  if (!method_) set_up();
  return method_->expected_cost();
}

// By default, PDHG has a short trial before a factor that is very dear. Returns whether that has
// ended the solve.
bool Pipeline::try_pdhg(const Point* start, Monitor& monitor) {
  const double cost = method_->expected_cost(), iterations = cost / pdhg_iteration_cost(form_);
  if (!may_choose() || cost < dear_cost || iterations < dear_in_pdhg_iterations) return false;
  context_.log(
      fmt::format("Factoring would cost as much as {:.0e} iterations of the matrix-free method; "
                  "trying pdhg first.",
                  iterations));
  context_.choices.method = Method::pdhg;
  make_pdhg(scaled_, context_, trial_share * cost)->run(start, monitor, 0);
  if (monitor.settle() || !monitor.resume()) return true;
  context_.log("Going on with the interior-point method.");
  context_.choices.method = choice_;
  return false;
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
