#pragma once

#include "solver/convex/pipeline.hpp"

namespace saddle::internal {

/// Whether the solve goes on, and lacks what another run of a method could give it.
[[nodiscard]] bool needs_another_run(Monitor& monitor);

/// The way from a lowered convex program to a verdict: presolve, the pipeline, and what is tried
/// when the method stalls. The form and the context outlive it.
class Road {
 public:
  /// A road that is `kept` for a Solver values its analysis above a small reduction.
  Road(const ConicForm& form, Context& context, bool kept);

  /// The form has changed in place: its vectors, and more if `matrices`.
  void reload(bool matrices);

  /// Takes and offers points in the form's terms. Unless it is `persistent`, a stall ends it.
  void solve(const Point* start, Monitor& monitor, bool persistent = true);

  /// The one for the form as it stands, without presolve.
  [[nodiscard]] Pipeline& pipeline();

 private:
  [[nodiscard]] bool try_shortcuts(const Point* start, Monitor& monitor);
  void solve_on_face(int depth, Monitor& monitor);
  [[nodiscard]] std::optional<Point> solve_presolved(Monitor& monitor);
  void guess_active_set(const Point& start, Monitor& monitor);
  void recover(Monitor& monitor);
  void finish(Monitor& monitor);
  void seek_certificates(Monitor& monitor);

  const ConicForm& form_;
  Context& context_;
  bool kept_;
  std::optional<Pipeline> pipeline_;
  int guesses_to_skip_ = 0;
  int next_skip_ = 0;
};

}  // namespace saddle::internal
