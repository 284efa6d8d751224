// What the data of a problem says about the size of its solution.
#pragma once

#include <bitset>

#include "core/conic_form.hpp"

namespace saddle::internal {

/// The largest magnitude in each row.
[[nodiscard]] Vector row_norms_of(const SparseMatrix& A);

/// The same for the rows of a form, which a team may share.
[[nodiscard]] Vector joint_row_norms(const ConicForm& form);

/// The size of x that a problem's bounds and right-hand sides account for.
class Extent {
 public:
  Extent() = default;

  /// Of the bounds and rows of a form, given the largest magnitude in each row.
  Extent(const ConicForm& form, const Vector& row_norms);
  explicit Extent(const ConicForm& form) : Extent(form, joint_row_norms(form)) {}

  /// Takes in lower ≤ aᵀx ≤ upper, where ‖a‖∞ = norm.
  void add(double lower, double upper, double norm);

  /// Takes in what the other members of a team have.
  void join(const Partition& partition);

  /// The most that any one constraint forces ‖x‖ to be. One that the origin satisfies, however
  /// distant, forces nothing, and counts only up to 1.
  [[nodiscard]] double size() const;

  /// A bound on x from here on stands for infinity: it is far beyond all the rest of the data.
  [[nodiscard]] double remote() const;

 private:
  double forced_ = 0;
  double largest_ = 0;
  std::bitset<128> exponents_;  // binary, of the bounds from 1 up
};

/// A guess, from the data of an equilibrated problem, at the size of its multipliers over that of
/// its variables. Penalties and proximal weights have this unit.
[[nodiscard]] double natural_penalty(const QuadraticProgram& problem, double remote);

}  // namespace saddle::internal
