#pragma once

#include <vector>

#include "core/conic_form.hpp"
#include "saddle/point.hpp"

namespace saddle::internal::conic {

/// A variable that is alone in a row of a semidefinite cone, and is eliminated with that row.
struct OwnedVariable {
  int variable;
  int row;
  double coefficient;
};

/// minimize ½xᵀPx + qᵀx  subject to  Cx − b = s ∈ K,  with multipliers z and Px + q = Cᵀz.
///
/// Each finite side of a row or a bound is one row of C. The rows are in the order that the Newton
/// system wants: first those that it *keeps*, equalities before all, and then those that it *folds*
/// into the variables' block. A bound, for one, folds into the diagonal and costs no row.
class SlackForm {
 public:
  /// `form` must outlive this.
  explicit SlackForm(const ConicForm& form);

  [[nodiscard]] Index variables() const { return C.cols(); }
  [[nodiscard]] Index rows() const { return C.rows(); }

  void reload_vectors();

  /// Sets the point's y and z to factor·z, in the QP's terms.
  void export_multipliers(const Vector& z, double factor, Point& point) const;

  /// The inverse. Both sides of a range get the multiplier, each with its own sign.
  void import_multipliers(const Point& point, Vector& z) const;

  const QuadraticProgram& qp;
  SparseMatrix C;
  SparseMatrix Ct;
  Vector b;
  std::vector<Cone> cones;
  Index equalities = 0;
  Index kept_rows = 0;
  std::vector<OwnedVariable> owned;
  std::vector<std::pair<Index, Vector>> centers;  ///< the form's, packed, each with its first row

 private:
  // Sources are the rows of A, and then the variables.
  struct Side {
    int source;
    int sign;  // +1 for a lower bound, −1 for an upper one
  };

  [[nodiscard]] double bound(Side side) const;
  void add_inequalities(const std::vector<Side>& sides);
  void copy_rows(const SparseMatrix& At);

  std::vector<Side> sides_;
};

}  // namespace saddle::internal::conic
