#pragma once

#include "solver/convex/pipeline.hpp"
#include "solver/convex/vertex_road.hpp"

namespace saddle::internal {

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

  /// Moves the optimum of an LP to a vertex, if `solve` has not ended at one.
  void cross_over(const Point& optimum, Monitor& monitor);
  [[nodiscard]] bool found_vertex() const { return vertices_.found(); }

  /// The one for the form as it stands, without presolve.
  [[nodiscard]] Pipeline& pipeline();

 private:
  void solve_by_simplex(const Point* start, Monitor& monitor);
  [[nodiscard]] std::unique_ptr<Postsolve> presolved();
  [[nodiscard]] std::optional<Point> solve_presolved(Postsolve& way_back, Monitor& monitor);
  void try_simplex(Pipeline& pipeline, Postsolve* way_back, Monitor& monitor);
  [[nodiscard]] bool try_shortcuts(const Point* start, Monitor& monitor);
  void solve_on_face(int depth, Monitor& monitor);
  void guess_active_set(const Point& start, Monitor& monitor);
  void recover(Monitor& monitor);
  void finish(Monitor& monitor);
  void seek_certificates(Monitor& monitor);

  const ConicForm& form_;
  Context& context_;
  bool kept_;
  std::optional<Pipeline> pipeline_;
  VertexRoad vertices_;
  int guesses_to_skip_ = 0;
  int next_skip_ = 0;
};

}  // namespace saddle::internal
