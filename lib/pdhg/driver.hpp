#pragma once

#include <memory>

#include "optimality/convex_method.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal {

/// The matrix-free method, for a program with no cones. With a `budget` of modelled nanoseconds, a
/// run gives up once it has spent that.
[[nodiscard]] std::unique_ptr<ConvexMethod> make_pdhg(const ScaledProgram& program,
                                                      Context& context, double budget);
[[nodiscard]] inline std::unique_ptr<ConvexMethod> make_pdhg(const ScaledProgram& program,
                                                             Context& context) {
  return make_pdhg(program, context, infinity);
}

/// Whether the matrix is so large that PDHG should do with as few copies of it as it can.
[[nodiscard]] bool pdhg_must_save_memory(const QuadraticProgram& problem, const Options& options);

/// The modelled nanoseconds of one of its iterations.
[[nodiscard]] double pdhg_iteration_cost(const QuadraticProgram& problem);

}  // namespace saddle::internal
