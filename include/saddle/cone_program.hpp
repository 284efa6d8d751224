#pragma once

#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "saddle/quadratic_program.hpp"
#include "saddle/types.hpp"

namespace saddle {

enum class ConeKind {
  zero,                  ///< s = 0
  nonnegative,           ///< s ≥ 0
  second_order,          ///< (t, s): ‖s‖ ≤ t
  rotated_second_order,  ///< (t, u, s): ‖s‖² ≤ 2tu, with t, u ≥ 0
  exponential,           ///< (x, y, z): y·exp(x/y) ≤ z, with y > 0, and its closure
  power,                 ///< (x, y, z): |z| ≤ xᵃy¹⁻ᵃ, with x, y ≥ 0
  semidefinite,          ///< a positive semidefinite matrix, as `pack_symmetric` lays it out
};

/// One factor of the cone K. It takes the next `size` rows of Gx + h.
struct Cone {
  ConeKind kind = ConeKind::nonnegative;
  Index size = 0;
  double exponent = 0;  ///< a, in (0, 1); power cones only

  static constexpr Cone zero(Index size) { return {ConeKind::zero, size}; }
  static constexpr Cone nonnegative(Index size) { return {ConeKind::nonnegative, size}; }
  static constexpr Cone second_order(Index size) { return {ConeKind::second_order, size}; }
  static constexpr Cone rotated_second_order(Index size) {
    return {ConeKind::rotated_second_order, size};
  }
  static constexpr Cone exponential() { return {ConeKind::exponential, 3}; }
  static constexpr Cone power(double exponent) { return {ConeKind::power, 3, exponent}; }
  /// Matrices with `order` rows and columns.
  static constexpr Cone semidefinite(Index order) {
    return {ConeKind::semidefinite, order * (order + 1) / 2};
  }

  bool operator==(const Cone&) const = default;
};

/// ½xᵀPx + qᵀx ≤ u, with P positive semidefinite and stored as the program's `P_storage` says.
struct QuadraticConstraint {
  SparseMatrix P{};
  Vector q{};
  double u = 0;
  std::string name{};

  /// If not empty, P and q are of these variables alone, in this order. A constraint on a few of
  /// many variables then costs only its own entries.
  std::vector<Index> variables{};

  /// A structured binding names the first four fields: `auto& [P, q, u, name] = constraint`.
  template <std::size_t k>
  [[nodiscard]] auto& get() & {
    return std::get<k>(std::tie(P, q, u, name));
  }
  template <std::size_t k>
  [[nodiscard]] const auto& get() const& {
    return std::get<k>(std::tie(P, q, u, name));
  }
  template <std::size_t k>
  [[nodiscard]] auto&& get() && {
    return std::move(get<k>());
  }
};

/// A QuadraticProgram with, besides, Gx + h ∈ K and convex quadratic constraints.
struct ConeProgram {
  SparseMatrix P{};
  Vector q{};
  double r = 0;
  SparseMatrix A{};
  Vector l{};
  Vector u{};
  Vector lb{};
  Vector ub{};
  SparseMatrix G{};
  Vector h{};
  std::vector<Cone> cones{};  ///< K, in the order of G's rows
  std::vector<QuadraticConstraint> quadratic_constraints{};
  Sense sense = Sense::minimize;
  Storage P_storage = Storage::full;
  Names names{};
};

/// The upper triangle by columns, off-diagonals times √2, so that inner products are kept.
[[nodiscard]] Vector pack_symmetric(const Matrix& matrix);
[[nodiscard]] Matrix unpack_symmetric(ConstVectorView packed);

/// Where entry (row, column) of a symmetric matrix, or its mirror image, lies once packed.
[[nodiscard]] constexpr Index packed_index(Index row, Index column) {
  return row <= column ? column * (column + 1) / 2 + row : row * (row + 1) / 2 + column;
}

}  // namespace saddle

template <>
struct std::tuple_size<saddle::QuadraticConstraint> : std::integral_constant<std::size_t, 4> {};
template <std::size_t k>
struct std::tuple_element<k, saddle::QuadraticConstraint>
    : std::tuple_element<k, std::tuple<saddle::SparseMatrix, saddle::Vector, double, std::string>> {
};
