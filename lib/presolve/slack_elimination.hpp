#pragma once

#include "presolve/restatement.hpp"

#include <vector>

namespace saddle::internal {

/// Substitutes variables that only carry an affine expression into a cone.
///
/// Models often say "t ∈ K, t = Bx + c" for "Bx + c ∈ K". A free variable that is alone in one row
/// of a cone, and appears otherwise in just one equality, leaves together with that equality. This
/// adds no entry to the matrix, and takes two rows out of the Newton system.
class SlackElimination final : public Restatement {
 public:
  /// Null if there is no such variable. The original must outlive it.
  [[nodiscard]] static std::unique_ptr<SlackElimination> of(const ConicForm& original);

  bool reload(bool matrices) override;
  [[nodiscard]] Point transform(const Point& point) const override;
  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

 private:
  explicit SlackElimination(const ConicForm& original) : original_(original) {}

  struct Slack {
    int variable;
    int equality;
    int cone_row;
    double in_equality;  // the variable's coefficients
    double in_cone;
  };

  [[nodiscard]] bool is_possible(int variable, int equality) const;
  void find_slacks();
  void reduce_matrices();
  void reduce_vectors();

  const ConicForm& original_;
  std::vector<Slack> slacks_;
  std::vector<int> kept_variables_;
  std::vector<int> kept_rows_;
  Vector activity_;
};

}  // namespace saddle::internal
