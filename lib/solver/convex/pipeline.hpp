#pragma once

#include <memory>
#include <optional>

#include "active_set/polish.hpp"
#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// A method behind its scaling. It takes points and offers them in the terms of its form, which
/// outlives it.
class Pipeline {
 public:
  Pipeline(const ConicForm& form, Method method, Context& context);

  /// The form has changed in place: its vectors, and more if `matrices`.
  void reload(bool matrices);

  /// Runs the method, until the monitor ends the solve or the method stalls.
  void run(const Point* start, Monitor& monitor, int variant = 0);
  [[nodiscard]] int variants() const { return method_->variants(); }

  /// The modelled nanoseconds of a run, or 0 if they are not known. It sets the method up.
  [[nodiscard]] double expected_cost();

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
  void set_up();
  [[nodiscard]] bool try_pdhg(const Point* start, Monitor& monitor);
  void take(Change change);

  const ConicForm& form_;
  Method choice_;
  Context& context_;
  ScaledProgram scaled_;
  std::unique_ptr<ConvexMethod> method_;
  std::optional<Polisher> polisher_;
  bool is_untried_ = false;  // the method has been set up, and has not run
  bool geometric_ = false;
};

}  // namespace saddle::internal
