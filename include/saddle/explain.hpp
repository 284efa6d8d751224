// Why a problem is infeasible or unbounded, or what holds its optimum in place.
#pragma once

#include <string>
#include <vector>

#include "saddle/cone_program.hpp"
#include "saddle/constraint.hpp"
#include "saddle/options.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/result.hpp"

namespace saddle {

/// The lists that do not apply to the result's status are empty.
struct Explanation {
  /// A bound of a row or of a variable, a cone, or a quadratic constraint.
  struct Constraint {
    ConstraintKind kind = ConstraintKind::row;
    Index index = 0;                   ///< among those of its kind
    BoundSide side = BoundSide::both;  ///< `both` for a cone, and for an equality that binds
    double bound = 0;
    std::string name{};  ///< empty if the problem has none for it
  };

  struct BoundChange {
    Constraint constraint{};
    double new_bound = 0;
  };

  struct Runaway {
    Index variable = 0;
    double rate = 0;  ///< along the ray; the fastest is ±1
    std::string name{};
  };

  struct Binding {
    Constraint constraint{};
    /// The change of the optimal objective for each unit by which the bound rises. For a cone, the
    /// most that it changes for each unit by which that cone's part of h moves.
    double shadow_price = 0;
  };

  /// The magnitudes in one part of the data, zeros and infinities aside.
  struct Range {
    std::string part{};
    double smallest = 0;
    double largest = 0;
  };

  /// While one cost stays in its range and nothing else changes, the vertex stays optimal.
  struct CostRange {
    Index variable = 0;
    double cost = 0;
    double lowest = 0;
    double highest = 0;
    std::string name{};
  };

  /// While one bound of a row stays in its range and nothing else changes, the basis stays optimal,
  /// and so the shadow prices hold.
  struct BoundRange {
    Constraint constraint{};
    double lowest = 0;
    double highest = 0;
  };

  /// The solve that is explained.
  Result result{};

  /// Constraints that cannot all hold. For a cone program, those that the proof uses.
  std::vector<Constraint> conflict{};
  /// Whether it was verified that the rest of the conflict can hold without any one member.
  bool irreducible = false;
  /// New bounds that were verified to make an LP or QP feasible, with the least total change.
  /// Empty if none were found in time.
  std::vector<BoundChange> repair{};

  /// The variables that move along an improving ray, the fastest first.
  std::vector<Runaway> runaways{};

  /// At an optimum, the dearest first.
  std::vector<Binding> binding{};

  std::vector<Range> ranges{};
  /// Where the ranges endanger accuracy, and what could not be finished.
  std::vector<std::string> warnings{};

  /// For a result with a basis: each variable, and each finite bound of a row, in their order.
  std::vector<CostRange> cost_ranges{};
  std::vector<BoundRange> bound_ranges{};
};

/// Solves the problem and explains the result. A conflict takes many further solves: the time limit
/// and the stop token cover them all, and end the search with the smallest conflict so far.
[[nodiscard]] Explanation explain(const QuadraticProgram& problem, const Options& options = {});
[[nodiscard]] Explanation explain(const ConeProgram& problem, const Options& options = {});

/// "row 'demand' >= 40", "variable 3 <= 1", "cone 2".
[[nodiscard]] std::string to_string(const Explanation::Constraint& constraint);

}  // namespace saddle
