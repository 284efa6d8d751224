// The rows and bounds of a problem as one list of inequalities, and questions about parts of it.
#pragma once

#include <span>
#include <vector>

#include "core/context.hpp"
#include "saddle/explain.hpp"

namespace saddle::internal::explanation {

/// sign·aᵀx ≤ sign·bound, where a is a row of A, or a unit vector.
struct Inequality {
  Index row = 0;  ///< of A stacked on the identity
  double sign = 1;
  double bound = 0;

  bool operator==(const Inequality&) const = default;
};

using Inequalities = std::vector<Inequality>;

class InequalitySystem {
 public:
  /// The problem is in standard form.
  explicit InequalitySystem(const QuadraticProgram& problem);

  /// One for each finite bound, in the order of the rows.
  [[nodiscard]] const Inequalities& all() const { return all_; }

  /// Column i is row i of A stacked on the identity.
  [[nodiscard]] const SparseMatrix& normals() const { return normals_; }

  /// The largest magnitude in the normal, or 1 if it is zero.
  [[nodiscard]] double scale(const Inequality& inequality) const { return scales_[inequality.row]; }

  /// The inequality's part, from 0 up, of a point's multipliers.
  [[nodiscard]] double multiplier(const Inequality& inequality, const Point& point) const;

  /// A problem with no objective that has only these inequalities, and only their variables.
  [[nodiscard]] QuadraticProgram restricted_to(std::span<const Inequality> members) const;

  /// As the caller sees it, but without a name.
  [[nodiscard]] Explanation::Constraint constraint(const Inequality& inequality) const;

 private:
  Index rows_;
  SparseMatrix normals_;
  Vector scales_;
  Inequalities all_;
};

/// Solves one of the LPs that an explanation needs, within what is left of the context's time.
[[nodiscard]] Result solve_auxiliary(const QuadraticProgram& problem, const Context& context,
                                     std::optional<double> tolerance = {});

/// The LPs whose solutions should be sparse are solved to this, so that zeros stand out.
inline constexpr double sparse_solution_tolerance = 1e-9;

/// A number in [0, 1) that follows no pattern in k. Costs that differ by such amounts leave an LP
/// one optimal vertex, where an interior-point method would otherwise return a blend of all the
/// tied ones.
[[nodiscard]] double tie_breaker(Index k);

}  // namespace saddle::internal::explanation
