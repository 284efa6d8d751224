// The problem as the interior-point method sees it.
//
// Write v = (x, Ax). Each finite bound that is not an equality has a slack s and a multiplier z,
// both kept positive:
//
//     side × (v[index] − value) = s,      side = +1 at a lower bound and −1 at an upper one.
//
// So one formula serves lower and upper bounds, on variables and on rows.
//
// Across ranks, each has the bounds of what it owns (see core/partition.hpp). All hold the shared
// entries of x and y. A residual or right side is zero in the copies. Every number that a decision
// rests on is reduced over the team, so the ranks stay in step.
#pragma once

#include <limits>
#include <vector>

#include "core/context.hpp"
#include "core/partition.hpp"
#include "linalg/long_columns.hpp"
#include "linalg/passes.hpp"
#include "presolve/scaling.hpp"

namespace saddle::internal::quadratic {

using Array = Eigen::ArrayXd;

struct Bounds {
  explicit Bounds(const ConicForm& problem);

  /// Takes the values again; which bounds there are must not have changed.
  void reload(const QuadraticProgram& problem);

  [[nodiscard]] Index count() const { return side.size(); }

  /// Whether bound k is the upper one of a pair.
  [[nodiscard]] bool follows_twin(Index k) const {
    return k > 0 && k < count() && index[k] == index[k - 1];
  }

  /// Consecutive entries of v, and their bounds. Several passes over one stay in the cache.
  struct Block {
    Index begin, end;
    Index first_bound, end_bound;
    bool of_rows;
  };

  /// Calls body(block) on each in parallel, and adds up what they return, in a fixed order.
  template <class Body>
  auto sum_over_blocks(int threads, const Body& body) const {
    const auto some = [&](Index begin, Index end) {
      decltype(body(blocks[0])) total{};
      for (Index k = begin; k < end; ++k) total = total + body(blocks[k]);
      return total;
    };
    return parallel_reduce(threads, std::ssize(blocks), blocks_for_a_thread, some, std::plus{});
  }

  template <class Body>
  void for_each_block(int threads, const Body& body) const {
    parallel_tiles(threads, std::ssize(blocks), blocks_for_a_thread, [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) body(blocks[k]);
    });
  }

  static constexpr Index block_size = 1024;
  static constexpr Index blocks_for_a_thread = 2;

  const Partition& partition;
  double count_in_team = 0;
  double variables_in_team = 0;

  std::vector<Block> blocks;
  std::vector<int> index;  ///< increasing
  Eigen::ArrayXf side;
  Array value;
  Index on_variables = 0;  ///< how many of them; they come first

  std::vector<int> fixed_variables;
  std::vector<int> equality_rows;
};

/// An iterate, or a direction from one.
struct Iterate {
  Iterate(const QuadraticProgram& problem, const Bounds& bounds);

  [[nodiscard]] auto x() { return xy.head(variables); }
  [[nodiscard]] auto x() const { return xy.head(variables); }
  [[nodiscard]] auto y() { return xy.tail(xy.size() - variables); }
  [[nodiscard]] auto y() const { return xy.tail(xy.size() - variables); }

  /// The mean complementarity product, μ.
  [[nodiscard]] double barrier(const Bounds& bounds) const {
    return bounds.partition.sum((s * z).sum()) / std::max(bounds.count_in_team, 1.0);
  }

  void advance(const Iterate& direction, double primal_step, double dual_step, int threads);

  Index variables;
  Vector xy;  ///< as the KKT system has them
  Array s;
  Array z;
};

/// How far an iterate is from solving the scaled problem.
class Evaluation {
 public:
  /// The rows of A are read from the KKT matrix's upper triangle. All three outlive it.
  Evaluation(const ScaledProgram& program, const Bounds& bounds, const SparseMatrix& kkt);

  /// Evaluates the iterate, first making y on inequality rows agree with z.
  void update(Iterate& iterate, const Context& context);

  /// The share of the caller's tolerances that it allows: all, until the verifier asks for more.
  Residuals strictness{1, 1, 1};

  [[nodiscard]] const Vector& activity() const { return activity_; }

  Point point;  ///< the iterate, with the interface's signs
  Vector linear;  ///< ∇L for each variable, then Ax − b for each equality row and 0 for the others
  Array slack;     ///< side × (v − value) − s
  Vector allowed;  ///< for each variable and row, the residual that the tolerances allow

  double objective = 0;        ///< unscaled
  double complementarity = 0;  ///< sᵀz
  double allowed_gap = 0;

  /// Of x, and of y with the bounds' multipliers.
  struct Size {
    double largest = 0;  ///< of x or y alone
    double squares = 0;
    double gap_share = 0;  ///< what residuals at their allowance would add to the gap
  };
  Size primal_size;
  Size dual_size;

  /// Each is the worst residual over what is allowed, so all at most 1 is optimal.
  Residuals excess;

 private:
  struct Totals;
  void take_point(Iterate& iterate, int threads);
  [[nodiscard]] Totals evaluate_rows(int threads);
  [[nodiscard]] double primal_allowance(double scale, double terms) const;
  void note_row(Index i, const Eigen::Array2d& sums, Totals& totals);
  [[nodiscard]] Eigen::Array2d row_sums(Index i, int begin = 0,
                                        int end = std::numeric_limits<int>::max()) const;
  void evaluate_shared_rows(Totals& totals);
  void gather_shared_pull();
  [[nodiscard]] Totals evaluate_bounds(const Iterate& iterate, const Bounds::Block& block);
  [[nodiscard]] Totals evaluate_columns(Index begin, Index end);

  const ScaledProgram& program_;
  const Bounds& bounds_;
  Tolerance tolerance_;
  double extent_ = 1;
  const SparseMatrix& kkt_;
  LongColumns<Eigen::Array2d> long_rows_;  // their activities and terms
  Vector activity_;
  Eigen::Matrix2Xd shared_sums_;  // of each shared row or column: its product, and the terms
};

}  // namespace saddle::internal::quadratic
