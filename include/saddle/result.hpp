#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "saddle/basis.hpp"
#include "saddle/method.hpp"
#include "saddle/options/factorization.hpp"
#include "saddle/point.hpp"

namespace saddle {

/// How a solve ended. The first three are checked on the caller's own data, outside every method.
enum class Status {
  optimal,             ///< Every condition holds to the tolerances; variable bounds hold exactly.
  infeasible,          ///< The multipliers are a Farkas proof.
  unbounded,           ///< x is an improving ray, and `feasible_x` a feasible point.
  inaccurate,          ///< The method could get no closer. The best point seen is returned,
  iteration_limit,     ///< as it is here,
  time_limit,          ///< here,
  cancelled,           ///< and here.
  nonconvex,           ///< The method needs convexity, and the problem lacks it.
  locally_infeasible,  ///< The violation of nonlinear constraints has a local minimum above zero.
  out_of_memory,       ///< The message gives the size, and what to try.
};

/// The enumerator's own name: "time_limit".
[[nodiscard]] std::string_view to_string(Status status);

/// What Saddle chose, where the options left it a choice.
struct Choices {
  Method method = Method::automatic;
  double abs_tol = 0;
  double rel_tol = 0;
  int threads = 1;
  FactorizationOptions factorization{};  ///< stays `automatic` if nothing was factored
};

/// How much work a solve took. Times are wall-clock seconds.
struct Statistics {
  double setup_seconds = 0;     ///< validation, presolve, scaling and assembly
  double analysis_seconds = 0;  ///< ordering and symbolic factorization
  double factor_seconds = 0;    ///< numeric factorizations
  double solve_seconds = 0;     ///< triangular solves and their refinement
  double verify_seconds = 0;    ///< checking claims
  std::int64_t analyses = 0;
  std::int64_t factorizations = 0;
  std::int64_t solves = 0;
  std::int64_t factor_nonzeros = 0;  ///< of the largest factor
  double factor_flops = 0;           ///< to compute that factor once
};

/// The answer. It is a Point, so it can be the start of another solve.
struct Result : Point {
  Status status = Status::inaccurate;
  std::string message{};  ///< why the solve ended, in a sentence
  /// At x, with the constant and in the problem's sense. ±infinity if infeasible or unbounded.
  double objective = std::numeric_limits<double>::quiet_NaN();
  Residuals residuals{};
  std::int64_t iterations = 0;
  double seconds = 0;  ///< from the problem in memory to this result
  Choices choices{};
  Statistics statistics{};

  /// For `unbounded`: a feasible point, from which the ray x leads. Otherwise empty.
  Vector feasible_x{};

  /// For an optimal vertex, from the simplex method or crossover. Otherwise empty.
  Basis basis{};
};

}  // namespace saddle
