#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string_view>

#include "saddle/basis.hpp"
#include "saddle/method.hpp"
#include "saddle/options/admm.hpp"
#include "saddle/options/augmented_lagrangian.hpp"
#include "saddle/options/decomposition.hpp"
#include "saddle/options/descent.hpp"
#include "saddle/options/factorization.hpp"
#include "saddle/options/interior_point.hpp"
#include "saddle/options/newton.hpp"
#include "saddle/options/uzawa.hpp"
#include "saddle/point.hpp"

namespace saddle {

/// One iteration, as the method itself measures it. Only a Result is verified.
struct Iteration {
  std::int64_t number = 0;
  double seconds = 0;
  double objective = 0;
  Residuals residuals{};
  double step = 0;               ///< the length of the step that led here, where there is one
  double barrier = 0;            ///< μ, in interior-point methods
  double penalty = 0;            ///< ρ, in ADMM and the augmented Lagrangian method
  double decrement = 0;          ///< the Newton decrement, in Newton's method
  const Point* point = nullptr;  ///< the iterate, in the caller's terms; valid during the callback
  double shift = 0;              ///< added to the Hessian in that step, to correct the inertia
  bool restoring = false;        ///< the step sought only feasibility
};

struct Options {
  Method method = Method::automatic;

  /// Each condition must hold to abs_tol + rel_tol × the size of its own terms; less where the data
  /// is tiny, or the terms dwarf it. docs/statuses.md has the formulas.
  /// Both default to 1e-7, and to 1e-4 for first-order methods.
  std::optional<double> abs_tol{};
  std::optional<double> rel_tol{};

  double time_limit = infinity;                  ///< seconds, afresh for each solve
  std::optional<std::int64_t> max_iterations{};  ///< each method has its own default
  double memory_limit = infinity;                ///< bytes that a factor may take

  /// The most threads to use; 0 is OpenMP's default. The answer does not depend on it.
  int threads = 0;

  /// Receives the iteration log, a line at a time with no newline. Without it nothing is printed.
  std::function<void(std::string_view)> log{};

  /// Called at each iteration. Returning false ends the solve as `cancelled`.
  std::function<bool(const Iteration&)> on_iteration{};

  /// A stop request, from any thread, ends the solve as `cancelled`.
  std::stop_token stop{};

  /// Where to start. Any part may be omitted.
  Point start{};

  /// Whether a Solver starts from its last answer, when it has one, in place of `start`.
  bool warm_start = true;

  /// Whether a cold start first removes what an LP, QP or cone program does not need. A Solver does
  /// only before its first warm start, since an update could make any part matter again.
  bool presolve = true;

  /// Whether to seek the exact active set of an LP or QP, or to center a cone program's answer. The
  /// result is kept only if it is better. By default ADMM does, and so do small cone programs.
  std::optional<bool> polish{};

  FactorizationOptions factorization{};
  InteriorPointOptions interior_point{};
  AdmmOptions admm{};
  NewtonOptions newton{};
  AugmentedLagrangianOptions augmented_lagrangian{};
  UzawaOptions uzawa{};
  DescentOptions descent{};

  /// Whether to move an LP's answer to a vertex, and give its basis.
  bool crossover = false;

  /// A basis from which the simplex method starts. It may be singular, or have too few or too many
  /// basic entries.
  Basis start_basis{};

  /// Whether to solve an LP or QP block by block, if it has blocks.
  bool decompose = false;
  DecompositionOptions decomposition{};

  /// Whether to split sparse semidefinite blocks into their cliques. By default, where that pays.
  std::optional<bool> chordal{};
};

/// Sets an option from text, as the command line does: ("admm.relaxation", "1.5"), ("tol", "1e-6").
/// An unknown name, or a value of the wrong form, throws InputError.
void set_option(Options& options, std::string_view name, std::string_view value);

}  // namespace saddle
