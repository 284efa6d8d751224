// Four scalable sparse nonlinear programs, each with about the given number of variables.
#pragma once

#include "saddle/nonlinear_program.hpp"

namespace saddle::bench {

/// Every derivative and every bound is given, and A is not used.
struct Instance {
  NonlinearProgram problem;
  Vector start;
};

/// Lukšan and Vlček's problem 5.1: the chained Rosenbrock function on trigonometric equalities.
Instance chained_rosenbrock(Index variables);

/// Steers a Van der Pol oscillator to rest with a bounded control, under a limit on its power.
Instance oscillator_control(Index variables);

/// Tracks a target with the solution of −Δy + y³ = u on a square, with bounds on y and u.
Instance elliptic_control(Index variables);

/// The surface of least area over a square frame and a round obstacle.
Instance minimal_surface(Index variables);

}  // namespace saddle::bench
