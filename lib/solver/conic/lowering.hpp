#pragma once

#include <vector>

#include "core/cone_validation.hpp"
#include "core/conic_form.hpp"
#include "core/transformation.hpp"
#include "solver/quadratic_update.hpp"

namespace saddle::internal {

/// Restates a cone program, which must outlive it, as a ConicForm.
///
/// Polyhedral cones become linear rows. A semidefinite cone whose data is block diagonal becomes
/// one cone for each block. The constraint ½‖Fx‖² + qᵀx ≤ u becomes ((u − qᵀx)/c, c, Fx) in a
/// rotated cone.
class Lowering final : public Transformation {
 public:
  /// Refuses a quadratic constraint that is not convex.
  explicit Lowering(const CheckedConeProgram& problem);

  [[nodiscard]] const ConicForm& form() const { return form_; }

  /// Takes the problem again, but for its quadratic constraints, and says what that changed.
  Change reload();

  /// A solution of the cone program, in the form's terms.
  [[nodiscard]] Point transform(const Point& point) const;

  [[nodiscard]] const Point& restore(const Point& point, Claim claim) override;

 private:
  struct Lifted {
    SparseMatrix F;
    double balance = 1;  // c
    Index row = -1;      // its first in the form, if it has a bound

    [[nodiscard]] bool is_linear() const { return F.rows() == 0; }
  };

  void lay_out_rows(ConicForm& form);
  void fill_rows(ConicForm& form) const;
  void find_common_tangent_point(const Vector& y);

  const CheckedConeProgram& problem_;
  std::vector<Lifted> lifted_;
  std::vector<int> row_of_;  // for each row of G; −1 if it is always zero, between blocks
  ConicForm form_;
  Point restored_;
};

}  // namespace saddle::internal
