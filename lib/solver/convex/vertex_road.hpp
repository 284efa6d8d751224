#pragma once

#include <memory>
#include <optional>

#include "presolve/reductions/postsolve.hpp"
#include "simplex/simplex.hpp"

namespace saddle::internal {

/// The way from an LP to a vertex, by the simplex method or by crossover, and the basis that is
/// kept for the next solve. The form and the context outlive it.
///
/// Whatever is done on a presolved LP, the basis is mapped back and confirmed on the LP itself.
class VertexRoad {
 public:
  VertexRoad(const ConicForm& lp, Context& context) : lp_(lp), context_(context) {}

  /// The form has changed in place: its vectors, and more if `matrices`.
  void reload(bool matrices);

  /// Runs the simplex method from a basis in the options that it has not yet used; else from its
  /// last basis, if the options allow; else from `start`. Returns false if there is none of them.
  bool solve_warm(const Point* start, Monitor& monitor);

  /// Runs it from nothing. `way_back` leads from the presolved LP, or is null.
  void solve_cold(Postsolve* way_back, Monitor& monitor);

  /// The work that it is worth, before an interior-point method whose factorizations take so many
  /// modelled nanoseconds each: none, unless counts say that it may win.
  [[nodiscard]] double trial_budget(double factor_cost, const Postsolve* way_back) const;

  /// Runs it from nothing, for at most that much work.
  void try_simplex(double budget, Postsolve* way_back, Monitor& monitor);

  /// Moves an optimum to a vertex: one of the presolved LP, or else of the LP itself.
  void cross_over(const Point& optimum, Postsolve* way_back, Monitor& monitor);

  /// Offers the last vertex again, once the doubt about it has been dismissed.
  void offer_again(Monitor& monitor);

  /// Whether the monitor has accepted a vertex since `begin_solve`.
  [[nodiscard]] bool found() const { return found_; }
  void begin_solve() { found_ = false; }

 private:
  [[nodiscard]] std::unique_ptr<simplex::Simplex> new_simplex(const ConicForm& lp);
  void start_from(const Basis& basis);
  void start_near(const Point& point, const Basis& guess);
  void solve_presolved(simplex::Simplex& presolved, Postsolve& way_back, Monitor& monitor,
                       double budget = infinity);

  const ConicForm& lp_;
  Context& context_;
  std::unique_ptr<simplex::Simplex> simplex_;  // of the LP itself; null unless it has a basis
  std::optional<Basis> basis_of_old_matrix_;
  Basis used_start_basis_;
  bool found_ = false;
};

}  // namespace saddle::internal
