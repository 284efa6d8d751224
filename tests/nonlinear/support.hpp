#pragma once

#include <doctest/doctest.h>

#include <numbers>
#include <string>

#include "nonlinear/formula.hpp"
#include "saddle/error.hpp"
#include "saddle/solver.hpp"

namespace saddle::testing {

inline double distance(const Vector& a, const Vector& b) {
  return (a - b).lpNorm<Eigen::Infinity>();
}

inline SparseMatrix sparse_rows(Index rows, const std::vector<double>& by_rows) {
  const Index columns = std::ssize(by_rows) / rows;
  return Eigen::Map<const Matrix>(by_rows.data(), columns, rows).transpose().sparseView();
}

inline Result solve_from(const NonlinearProgram& problem, const std::vector<double>& start,
                         Method method = Method::automatic) {
  return solve(problem, {.method = method, .start = {.x = vec(start)}});
}

inline void check_optimum(const Result& result, const Vector& x, double tolerance = 1e-6) {
  CAPTURE(std::string(to_string(result.choices.method)));
  CAPTURE(result.message);
  CHECK(result.status == Status::optimal);
  CHECK(distance(result.x, x) <= tolerance);
}

/// Whether `action` throws an InputError whose message holds `words`.
inline bool refuses(const std::function<void()>& action, std::string_view words) {
  try {
    action();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) return true;
    MESSAGE(std::string(error.what()));
  }
  return false;
}

inline NonlinearProgram rosenbrock() {
  return from_formulas(
      2, 0, [](Variables x) { return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1])}; });
}

inline constexpr Method constrained_methods[] = {Method::interior_point,
                                                 Method::augmented_lagrangian};
inline constexpr Method line_search_methods[] = {
    Method::lbfgs, Method::bfgs, Method::dfp, Method::conjugate_gradient, Method::gradient_descent};
inline constexpr Method unconstrained_methods[] = {Method::interior_point,
                                                   Method::augmented_lagrangian,
                                                   Method::newton,
                                                   Method::lbfgs,
                                                   Method::bfgs,
                                                   Method::dfp,
                                                   Method::conjugate_gradient,
                                                   Method::gradient_descent,
                                                   Method::proximal_gradient};

}  // namespace saddle::testing
