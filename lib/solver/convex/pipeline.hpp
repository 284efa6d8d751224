#pragma once

#include <memory>
#include <optional>

#include "active_set/polish.hpp"
#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"
#include "solver/convex/head_start.hpp"

namespace saddle::internal {

/// A method behind its scaling. It takes points and offers them in the terms of its form, which
/// outlives it.
class Pipeline {
 public:
  Pipeline(const ConicForm& form, Method method, Context& context);

  /// The form has changed in place: its vectors, and more if `matrices`.
  void reload(bool matrices);

  /// Opens a head start for the next run, which has the same `start`, if the problem suits one.
  /// That may end the solve.
  void prepare(const Point* start, Monitor& monitor);

  /// Does serial work, while a spare thread goes on with the head start.
  void meanwhile(const std::function<void()>& work);

  /// Runs the method, until the monitor ends the solve or the method stalls.
  void run(const Point* start, Monitor& monitor, int variant = 0);
  [[nodiscard]] int variants() const { return method_->variants(); }

  /// It has the method analyze the problem.
  [[nodiscard]] IterationCost iteration_cost();

  /// Where the last run ended, or null.
  [[nodiscard]] const Point* last_iterate();

  /// Each scales the form afresh for another run, and returns whether that differs enough to be
  /// worth one. They go by the shape of the cones at the last iterate, by the size of its x, and by
  /// the data alone.
  [[nodiscard]] bool reshape_cones();
  [[nodiscard]] bool resize_variables();
  [[nodiscard]] bool scale_geometrically();

  /// Seeks the exact active set near a point, with about this many factorizations, and offers what
  /// it finds. Returns whether that is optimal. The form has no cones.
  bool polish(const Point& point, double factorizations, Monitor& monitor);

 private:
  [[nodiscard]] ScaleFactors usual_factors() const;
  [[nodiscard]] bool is_matrix_free() const { return choice_ == Method::pdhg; }
  [[nodiscard]] bool saves_memory() const;
  [[nodiscard]] bool may_choose() const;
  [[nodiscard]] bool fits_in_memory(const std::function<void()>& step) const;
  [[nodiscard]] bool try_analysis();
  [[nodiscard]] bool try_to_finish_set_up();
  void set_up();
  void stand_in();
  [[nodiscard]] bool run_from_head_start(bool warm, Monitor& monitor);
  void take(Change change);

  const ConicForm& form_;
  Method choice_;
  Context& context_;
  ScaledProgram scaled_;
  std::unique_ptr<ConvexMethod> method_;
  std::optional<Polisher> polisher_;
  std::optional<HeadStart> head_start_;
  bool geometric_ = false;
};

}  // namespace saddle::internal
