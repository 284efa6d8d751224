// What the tests of ADMM, the augmented Lagrangian method and the polish share.
#pragma once

#include <doctest/doctest.h>

#include <string>

#include "saddle/solver.hpp"
#include "support/random.hpp"

namespace qp_methods_test {

using namespace saddle;
using doctest::Approx;

/// Calls test(options) for each method. ADMM runs bare too, so that its polish can hide no fault.
template <class Test>
void for_each_method(const Test& test) {
  for (const Options& options : {
           Options{.method = Method::augmented_lagrangian},
           Options{.method = Method::admm, .abs_tol = 1e-7, .rel_tol = 1e-7},
           Options{.method = Method::admm, .abs_tol = 1e-7, .rel_tol = 1e-7, .polish = false},
       }) {
    INFO(std::string(to_string(options.method)), ", polish ", options.polish.value_or(true));
    test(options);
  }
}

/// Strictly convex, and with more variables than active constraints, so that its optimum is unique.
inline testing::PlantedProgram strictly_convex(int seed, Index variables = 60) {
  testing::Random random(seed);
  testing::PlantedProgram planted = testing::planted_program(random, variables, variables / 4, 10);
  const Vector curvature = random.vector(variables, 0.2, 3);
  const Vector pull = curvature.cwiseProduct(planted.optimum.x);
  planted.problem.P += SparseMatrix(curvature.asDiagonal());
  planted.problem.q -= pull;
  planted.objective -= pull.dot(planted.optimum.x) / 2;
  return planted;
}

/// A q under which x stays optimal, and every multiplier grows by this share.
inline Vector nudged_costs(const testing::PlantedProgram& planted, double share) {
  const Point& optimum = planted.optimum;
  return planted.problem.q - share * (planted.problem.A.transpose() * optimum.y + optimum.z);
}

inline double distance(const Vector& a, const Vector& b) {
  return (a - b).lpNorm<Eigen::Infinity>();
}

}  // namespace qp_methods_test
