#include "solver/convex/road.hpp"

#include "pdhg/driver.hpp"
#include "presolve/faces/facial_reduction.hpp"
#include "presolve/presolve.hpp"
#include "solver/blocks/decomposition.hpp"
#include "solver/convex/certificate_search.hpp"
#include "solver/convex/first_order_attempt.hpp"
#include "solver/convex/methods.hpp"

namespace saddle::internal {
namespace {

// A smaller problem must lack this share of the rows and columns to be worth building. A Solver
// pays for it with a second analysis, so it asks for more, and for a problem of some size.
constexpr double least_removed_share = 0.02;
constexpr double least_removed_share_if_kept = 0.1;
constexpr Index least_entries_if_kept = 1000;

// A presolved answer that misses the tolerances by less than this factor is finished on the
// original problem, and not thrown away.
constexpr double near_miss = 1e5;

// An iterate shows only so many orders of magnitude of a cone's tilt, or of the solution.
constexpr int most_rescalings = 4;

// Each face within a face takes the way back farther out, until rounding ends it.
constexpr int most_nested_faces = 8;

// In factorizations: about what a warm interior-point run takes.
constexpr double guess_budget = 5;
constexpr int longest_skip = 32;

// A provisional optimum counts for nothing here: a lopsided cone is what would hide its error.
void run_while_lopsided(Pipeline& pipeline, const Context& context, Monitor& monitor) {
  for (int count = 0; count < most_rescalings; ++count) {
    if (monitor.has_ray() || !monitor.resume() || !pipeline.reshape_cones()) return;
    context.log("Starting again, with the cones scaled to the last iterate.");
    pipeline.run(nullptr, monitor);
  }
}

}  // namespace

Road::Road(const ConicForm& form, Context& context, bool kept)
    : form_(form), context_(context), kept_(kept), vertices_(form, context) {}

void Road::reload(bool matrices) {
  if (pipeline_) pipeline_->reload(matrices);
  vertices_.reload(matrices);
}

Pipeline& Road::pipeline() {
  if (!pipeline_) pipeline_.emplace(form_, context_.choices.method, context_);
  return *pipeline_;
}

void Road::solve(const Point* start, Monitor& monitor, bool persistent) {
  vertices_.begin_solve();
  if (context_.choices.method == Method::simplex) return solve_by_simplex(start, monitor);
  const Options& options = context_.options();
  const bool convex_method = is_convex_method(context_.choices.method);
  if (!form_.cones.empty() && !try_shortcuts(start, monitor)) return finish(monitor);
  std::optional<Point> nearly_optimal;
  bool was_presolved = false;
  if (start == nullptr && options.presolve && convex_method && !pipeline_) {
    const std::unique_ptr<Postsolve> way_back = presolved();
    was_presolved = way_back != nullptr;
    if (was_presolved) nearly_optimal = solve_presolved(*way_back, monitor);
    if (nearly_optimal) start = &*nearly_optimal;
  } else if (start != nullptr && kept_ && options.method == Method::automatic) {
    guess_active_set(*start, monitor);
  }

  if (!was_presolved && needs_another_run(monitor)) pipeline().prepare(start, monitor);
  if (start != nullptr && needs_another_run(monitor)) pipeline().run(start, monitor);
  if (start == nullptr && !was_presolved) try_simplex(pipeline(), nullptr, monitor);
  if ((start == nullptr || convex_method) && needs_another_run(monitor)) {
    pipeline().run(nullptr, monitor);
    run_while_lopsided(*pipeline_, context_, monitor);
  }
  if (persistent && convex_method && needs_another_run(monitor)) recover(monitor);
  finish(monitor);
}

void Road::finish(Monitor& monitor) {
  if (monitor.has_ray() || (monitor.best().optimal() && !monitor.settle()))
    seek_certificates(monitor);
}

void Road::solve_by_simplex(const Point* start, Monitor& monitor) {
  const bool was_warm = vertices_.solve_warm(start, monitor);
  if (needs_another_run(monitor)) {
    const bool presolves = context_.options().presolve && !was_warm;
    vertices_.solve_cold(presolves ? presolved().get() : nullptr, monitor);
  }
  if (vertices_.found() || !monitor.resume()) return;
  seek_certificates(monitor);
  if (monitor.settle()) vertices_.offer_again(monitor);
}

// A Solver keeps to one method, and a limit on iterations was meant for the usual one.
void Road::try_simplex(Pipeline& pipeline, Postsolve* way_back, Monitor& monitor) {
  const Options& options = context_.options();
  if (options.method != Method::automatic || kept_ || options.max_iterations ||
      form_.partition != nullptr || !is_linear_program(form_) || !needs_another_run(monitor)) {
    return;
  }
  const double budget = vertices_.trial_budget(pipeline.iteration_cost().factoring, way_back);
  if (budget > 0) pipeline.meanwhile([&] { vertices_.try_simplex(budget, way_back, monitor); });
}

void Road::cross_over(const Point& optimum, Monitor& monitor) {
  monitor.guard([&] { vertices_.cross_over(optimum, nullptr, monitor); });
  if (!vertices_.found() && monitor.settle()) {
    monitor.note("Crossover was stopped, or failed, before it reached a vertex.");
  }
}

// Returns whether the usual way is still needed.
bool Road::try_shortcuts(const Point* start, Monitor& monitor) {
  attempt_first_order(form_, start, context_, monitor);
  if (context_.options().presolve && needs_another_run(monitor)) solve_on_face(0, monitor);
  return needs_another_run(monitor);
}

// Makes one attempt, on the innermost face that can be found. This form is `depth` faces deep.
void Road::solve_on_face(int depth, Monitor& monitor) {
  const auto face =
      depth < most_nested_faces ? faces::FacialReduction::of(form_, context_) : nullptr;
  if (face) {
    context_.log(fmt::format("Facial reduction leaves {} of {} rows in the cones.",
                             face->form().cone_rows, form_.cone_rows));
    const Monitor::Scope scope(monitor, *face);
    Road(face->form(), context_, false).solve_on_face(depth + 1, monitor);
    const std::string caveat = depth == 0 && monitor.best().optimal() ? face->caveat() : "";
    if (!caveat.empty()) monitor.note(caveat);
  } else if (depth > 0) {
    const std::int64_t before = monitor.iterations();
    if (const auto way_back = presolved()) std::ignore = solve_presolved(*way_back, monitor);
    if (monitor.iterations() == before && needs_another_run(monitor))
      pipeline().run(nullptr, monitor);
  }
}

std::unique_ptr<Postsolve> Road::presolved() {
  if (kept_ && form_.A.nonZeros() < least_entries_if_kept) return nullptr;
  if (partition_of(form_).shared()) return nullptr;
  if (context_.choices.method == Method::pdhg && pdhg_must_save_memory(form_, context_.options()) &&
      plainly_removable_share(form_) < least_removed_share) {
    return nullptr;
  }
  std::unique_ptr<Postsolve> way_back;
  {
    const ScopedTimer timer(context_.statistics.setup_seconds);
    way_back = presolve(form_, kept_ ? least_removed_share_if_kept : least_removed_share, context_);
  }
  if (!way_back) return nullptr;
  const ConicForm& reduced = way_back->reduced;
  context_.log(fmt::format(
      "Presolve leaves {} of {} variables and {} of {} rows, with {} nonzeros.", reduced.q.size(),
      form_.q.size(), reduced.l.size(), form_.l.size(), reduced.A.nonZeros()));
  return way_back;
}

// Returns the answer if it is nearly optimal, but not quite.
std::optional<Point> Road::solve_presolved(Postsolve& way_back, Monitor& monitor) {
  const Partition blocks =
      form_.partition != nullptr ? by_blocks::narrowed(*form_.partition, way_back) : Partition();
  if (form_.partition != nullptr) way_back.reduced.partition = &blocks;
  Pipeline pipeline(way_back.reduced, context_.choices.method, context_);
  {
    const Monitor::Scope scope(monitor, way_back);
    pipeline.prepare(nullptr, monitor);
  }
  try_simplex(pipeline, &way_back, monitor);
  if (!needs_another_run(monitor)) return std::nullopt;
  {
    const Monitor::Scope scope(monitor, way_back);
    pipeline.run(nullptr, monitor);
    run_while_lopsided(pipeline, context_, monitor);
  }
  if (context_.options().crossover && monitor.settle()) {
    if (const Point* optimum = pipeline.last_iterate()) {
      monitor.guard([&] { vertices_.cross_over(*optimum, &way_back, monitor); });
    }
    return std::nullopt;
  }

  const Point* last = monitor.finished() ? nullptr : pipeline.last_iterate();
  if (last == nullptr || !(monitor.last().excess < near_miss)) return std::nullopt;
  return way_back.restore(*last, Claim::solution);
}

// After a small update the active set seldom changes much, and then this takes one or two solves
// where an interior-point method needs several iterations however well it starts. After each
// failure in a row it sits out twice as many solves.
void Road::guess_active_set(const Point& start, Monitor& monitor) {
  if (!form_.cones.empty() || guesses_to_skip_-- > 0) return;
  const bool found = pipeline().polish(start, guess_budget, monitor);
  guesses_to_skip_ = found ? 0 : next_skip_;
  next_skip_ = found ? 0 : std::min(2 * next_skip_ + 1, longest_skip);
}

// The embedding of a cone program finds its own certificates, so for that they come last.
void Road::recover(Monitor& monitor) {
  if (form_.cones.empty()) seek_certificates(monitor);
  for (int count = 0;
       count < most_rescalings && needs_another_run(monitor) && pipeline_->resize_variables();
       ++count) {
    context_.log("Starting again, with the variables scaled to the last iterate.");
    pipeline_->run(nullptr, monitor);
  }
  for (int variant = 1; variant < pipeline_->variants() && needs_another_run(monitor); ++variant) {
    context_.log("Starting again, from another point or with another regularization.");
    pipeline_->run(nullptr, monitor, variant);
  }
  if (needs_another_run(monitor) && pipeline_->scale_geometrically()) {
    context_.log("Starting again, with geometric scaling.");
    pipeline_->run(nullptr, monitor);
  }
  if (!form_.cones.empty() && needs_another_run(monitor) && !monitor.has_witness())
    seek_certificates(monitor);
}

// A point that is feasible within the tolerances does not show that any is exactly.
void Road::seek_certificates(Monitor& monitor) {
  const bool had_ray = monitor.has_ray();
  if (monitor.resume()) seek_least_violation(form_, context_, monitor);
  if (!had_ray && monitor.resume()) seek_ray(form_, context_, monitor);
  if (monitor.resume()) monitor.dismiss_doubt();
}

}  // namespace saddle::internal
