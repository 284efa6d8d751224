#pragma once

#include <vector>

#include "core/conic_form.hpp"
#include "core/transformation.hpp"

namespace saddle::internal {

/// Substitutes variables that only carry an affine expression into a cone.
///
/// Models often say "t ∈ K, t = Bx + c" for "Bx + c ∈ K". A free variable that is alone in one row
/// of a cone, and appears otherwise in just one equality, leaves together with that equality. This
/// adds no entry to the matrix, and takes two rows out of the Newton system.
class SlackElimination final : public Transformation {
 public:
  /// The original must outlive it.
  explicit SlackElimination(const ConicForm& original);

  [[nodiscard]] const ConicForm& form() const { return reduced_; }

  /// Takes the original's vectors again.
  void reload_vectors();

  /// A solution of the original, in the reduced problem's terms.
  [[nodiscard]] Point transform(const Point& point) const;

  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

 private:
  struct Slack {
    int variable;
    int equality;
    int cone_row;
    double in_equality;  // the variable's coefficients
    double in_cone;
  };

  void find_slacks();
  void reduce_matrices();

  const ConicForm& original_;
  std::vector<Slack> slacks_;
  std::vector<int> kept_variables_;
  std::vector<int> kept_rows_;
  ConicForm reduced_;
  Point restored_;
  Vector activity_;
};

}  // namespace saddle::internal
