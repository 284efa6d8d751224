#include "explain/multipliers.hpp"

#include <algorithm>
#include <cmath>

namespace saddle::internal::explanation {
namespace {

// A term of a proof that is this much smaller than the largest is below the accuracy of the proof.
constexpr double negligible_share = 1e-7;

Explanation::Constraint quadratic_constraint(const ConvexProgram& problem, Index k) {
  return {ConstraintKind::quadratic, k, BoundSide::upper, problem.quadratic_constraints[k].u};
}

/// For each cone, the norm of its part of a vector.
std::vector<double> cone_norms(const std::vector<Cone>& cones, const Vector& values) {
  std::vector<double> norms;
  Index first = 0;
  for (const Cone& cone : cones) {
    norms.push_back(values.segment(first, cone.size).norm());
    first += cone.size;
  }
  return norms;
}

/// An interior-point method leaves neither a slack nor its multiplier at zero, only their product
/// near the tolerance. So a constraint binds if its slack is within the tolerance, or is fairly
/// small and the smaller of the two. Both are relative to the sizes of their own equations.
bool binds(double slack, double multiplier, double tolerance) {
  return slack <= tolerance || slack <= std::min(multiplier, std::sqrt(tolerance));
}

}  // namespace

std::vector<Explanation::Binding> binding_constraints(const ConvexProgram& problem,
                                                      const InequalitySystem& system, Sense sense,
                                                      const Result& optimum) {
  const Vector& x = optimum.x;
  const double tolerance = std::max(optimum.choices.abs_tol, optimum.choices.rel_tol);
  const double gradient = 1 + (problem.qp.P * x + problem.qp.q).lpNorm<Eigen::Infinity>();
  const double to_price = sense == Sense::minimize ? -1 : 1;
  std::vector<Explanation::Binding> binding;

  const Inequalities& all = system.all();
  for (std::size_t k = 0; k < all.size(); ++k) {
    const auto [row, sign, bound] = all[k];
    Explanation::Constraint constraint = system.constraint(all[k]);
    double multiplier = sign * system.multiplier(all[k], optimum);
    if (k + 1 < all.size() && all[k + 1].row == row && all[k + 1].bound == bound) {
      constraint.side = BoundSide::both;
      multiplier += system.multiplier(all[++k], optimum);
    }
    const double slack = sign * (bound - system.normals().col(row).dot(x)) / (1 + std::abs(bound));
    if (constraint.side == BoundSide::both ||
        binds(slack, std::abs(multiplier) * system.scale(all[k]) / gradient, tolerance)) {
      binding.push_back({constraint, to_price * multiplier + 0.0});
    }
  }

  for (Index k = 0; k < std::ssize(problem.quadratic_constraints); ++k) {
    const double u = problem.quadratic_constraints[k].u;
    double room = u, squares = 0;
    for_each_slope(problem.quadratic_constraints[k], x,
                   [&](Index j, double curvature, double, double q) {
                     room -= x[j] * (curvature / 2 + q);
                     squares += (curvature + q) * (curvature + q);
                   });
    if (binds(room / (1 + std::abs(u)), optimum.v[k] * std::sqrt(squares) / gradient, tolerance)) {
      binding.push_back({quadratic_constraint(problem, k), to_price * optimum.v[k]});
    }
  }

  const std::vector<double> norms = cone_norms(problem.cones, optimum.w);
  for (Index k = 0; k < std::ssize(norms); ++k) {
    if (norms[k] > std::sqrt(tolerance) * gradient)
      binding.push_back({{ConstraintKind::cone, k}, norms[k]});
  }
  std::ranges::stable_sort(binding, std::greater{},
                           [](const auto& b) { return std::abs(b.shadow_price); });
  return binding;
}

std::vector<Explanation::Constraint> proof_support(const ConvexProgram& problem,
                                                   const InequalitySystem& system,
                                                   const Point& proof) {
  std::vector<std::pair<double, Explanation::Constraint>> terms;
  for (const Inequality& inequality : system.all()) {
    const double size = std::max(system.scale(inequality), std::abs(inequality.bound));
    terms.emplace_back(system.multiplier(inequality, proof) * size, system.constraint(inequality));
  }
  if (proof.w.size() == problem.h.size()) {
    const Vector sizes =
        problem.G.cwiseAbs() * Vector::Ones(problem.G.cols()) + problem.h.cwiseAbs();
    const std::vector<double> norms = cone_norms(problem.cones, sizes.cwiseProduct(proof.w));
    for (Index k = 0; k < std::ssize(norms); ++k)
      terms.push_back({norms[k], {ConstraintKind::cone, k}});
  }
  for (Index k = 0; k < proof.v.size(); ++k) {
    const auto& [P, q, u, name] = problem.quadratic_constraints[k];
    terms.emplace_back(proof.v[k] * (P.norm() + q.norm() + std::abs(u)),
                       quadratic_constraint(problem, k));
  }

  double largest = 0;
  for (const auto& [size, constraint] : terms) largest = std::fmax(largest, size);
  std::vector<Explanation::Constraint> support;
  for (const auto& [size, constraint] : terms) {
    if (size > negligible_share * largest) support.push_back(constraint);
  }
  return support;
}

}  // namespace saddle::internal::explanation
