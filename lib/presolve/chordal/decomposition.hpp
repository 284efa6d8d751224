#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/context.hpp"
#include "presolve/chordal/merging.hpp"
#include "presolve/lowering.hpp"

namespace saddle::internal::chordal {

/// Lowers a cone program, with each sparse semidefinite block split into its cliques.
///
/// A matrix with a chordal pattern is positive semidefinite exactly if it is a sum of such
/// matrices, one on each clique (Agler, Helton, McCullough and Rodman, 1988). Each entry of the
/// data goes to one clique, and each entry of a separator gets a free variable, which moves it
/// between the clique and its parent. Those variables' equations make the cliques' multipliers
/// agree where they overlap, so that they can be completed to one matrix. See Kim, Kojima, Mevissen
/// and Yamashita, Math. Program. 129 (2011).
class Decomposition final : public Restatement {
 public:
  /// Null if no block is to be split, by `Options::chordal`. The arguments outlive the result.
  [[nodiscard]] static std::unique_ptr<Decomposition> of(const ConvexProgram& problem,
                                                         const Context& context);

  struct Block {
    Index first_row;  ///< in G
    Split split;
    std::vector<Index> clique_rows{};  ///< the first of each in the divided G, and the end
  };

  Decomposition(const ConvexProgram& problem, const Context& context, std::vector<Block> blocks);

  bool reload(bool matrices) override;

  /// The overlaps' variables start from where they last were.
  [[nodiscard]] Point transform(const Point& point) const override;
  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

  /// Whether the undivided problem is worth an attempt, should this one stall.
  [[nodiscard]] bool is_optional() const;

  /// A sentence for the log.
  [[nodiscard]] std::string summary() const;

 private:
  // Rows of cones that stay as they are.
  struct Run {
    Index first_row;
    Index new_row;
    Index size;
  };

  void lay_out_cones();
  void divide();
  [[nodiscard]] Index new_row_of(Index row) const;
  [[nodiscard]] Index add_overlaps(std::vector<Eigen::Triplet<double>>& entries) const;

  const ConvexProgram& problem_;
  const Context& context_;
  std::vector<Block> blocks_;
  std::vector<Run> runs_;
  ConvexProgram divided_;
  std::optional<Lowering> lowering_;
  Vector overlaps_;
};

}  // namespace saddle::internal::chordal
