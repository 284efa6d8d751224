#pragma once

#include <vector>

#include "core/convex_program.hpp"
#include "presolve/restatement.hpp"

namespace saddle::internal {

/// Restates a cone program, which must outlive it, as a ConicForm.
///
/// Polyhedral cones become linear rows. A semidefinite cone whose data is block diagonal becomes
/// one cone for each block. The constraint ½‖Fx‖² + qᵀx ≤ u becomes ((u − qᵀx)/c, c, Fx) in a
/// rotated cone.
class Lowering final : public Restatement {
 public:
  /// Refuses a quadratic constraint that is not convex.
  explicit Lowering(const ConvexProgram& problem);

  /// The quadratic constraints must be as they were.
  bool reload(bool matrices) override;

  [[nodiscard]] Point transform(const Point& point) const override;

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

  const ConvexProgram& problem_;
  std::vector<Lifted> lifted_;
  std::vector<int> row_of_;  // for each row of G; −1 if it is always zero, between blocks
};

/// Throws the InputError for quadratic constraint k.
[[noreturn]] void refuse_nonconvex(const QuadraticConstraint& constraint, Index k);

}  // namespace saddle::internal
