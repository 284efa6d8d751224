#pragma once

#include "solver/blocks/bundle.hpp"

namespace saddle::internal::by_blocks {

/// A form dealt into bundles, which are solved side by side, and the point that their answers make.
///
/// Vectors hold this member's interfaces, end to end, unless they are said to be by slot. In an
/// *agreement* the copies of a variable are equal, and the terms of a row have a sum within its
/// bounds. All members of a team make each call together.
class Bundles {
 public:
  /// Both outlive it.
  Bundles(const ConicForm& form, Context& context);
  Bundles(const Bundles&) = delete;
  Bundles& operator=(const Bundles&) = delete;
  ~Bundles() = default;

  [[nodiscard]] const Links& links() const { return links_; }

  /// Of each entry of the interfaces.
  [[nodiscard]] const std::vector<int>& slots() const { return slots_; }

  /// By slot, over all bundles of the team.
  [[nodiscard]] Vector means(const Vector& values) const;

  [[nodiscard]] Vector nearest_agreement(const Vector& values) const;

  /// Sets x to the bundles' minimizers near the targets. False if one has none.
  [[nodiscard]] bool prox(const Vector& targets, const Vector& penalties, Vector& x);

  /// The sum of the sizes of their objectives.
  [[nodiscard]] double objective_size() const;

  /// Takes the answers of that `prox` into the point, with these prices for the linking rows.
  void assemble(const Vector& x, const Vector& prices);

  /// Each solves the bundles with no penalty, and if all are optimal, replaces one side of the
  /// point. The first holds them to an agreement near x, so its variables are feasible. The second
  /// charges them the prices, so its multipliers leave no residual.
  [[nodiscard]] bool recover_variables(const Vector& x);
  [[nodiscard]] bool recover_multipliers(const Vector& prices);

  [[nodiscard]] const Point& point() const { return point_; }

 private:
  [[nodiscard]] Vector totals(const Vector& values) const;
  [[nodiscard]] Vector rations(const Vector& x, const Vector& row_bounds) const;
  [[nodiscard]] Options inner_options() const;
  [[nodiscard]] auto interface(Index bundle) const {
    return Eigen::seqN(starts_[bundle], starts_[bundle + 1] - starts_[bundle]);
  }
  template <class Solve>
  [[nodiscard]] std::vector<Result> solve_afresh(const Solve& solve);
  template <class AnswerOf>
  void take_multipliers(const AnswerOf& answer_of, const Vector& prices);

  const ConicForm& form_;
  const Partition& partition_;
  Context& context_;
  Links links_;
  std::vector<Bundle> bundles_;
  std::vector<int> slots_;
  std::vector<Index> starts_{0};  // of each bundle's interface
  Vector holders_;                // how many bundles have each slot
  Point point_;
};

}  // namespace saddle::internal::by_blocks
