#pragma once

#include "linalg/factorization.hpp"
#include "linalg/lists.hpp"

namespace saddle::internal {

/// A pivot with more neighbors than this is dense: the ordering decides when to eliminate it.
inline constexpr int most_condensed_neighbors = 40;

/// DenseBlock elimination of pivots that do not touch one another:
///
///     ⎡ E  Bᵀ ⎤   leaves   S = C − B E⁻¹ Bᵀ,   with E diagonal.
///     ⎣ B  C  ⎦
///
/// For an LP's variables S is the normal equations; for inequality rows it is P + AᵀWA.
class Condensation {
 public:
  struct Candidates {
    std::vector<int> positive;
    std::vector<int> negative;
  };

  /// The pivots that touch only the other sign, and have at most `most_neighbors` each. Denser ones
  /// would fill S, and stay in it. Either set can be eliminated.
  [[nodiscard]] static Candidates candidates(const SparseMatrix& upper, const Signs& signs,
                                             int most_neighbors);

  /// Lays out S. `eliminated` is increasing.
  Condensation(const SparseMatrix& upper, const Signs& signs, std::vector<int> eliminated);

  [[nodiscard]] const SparseMatrix& complement() const { return complement_; }
  [[nodiscard]] const Signs& complement_signs() const { return kept_signs_; }

  /// Modelled nanoseconds to form S, and to pass a right-hand side through B and back.
  [[nodiscard]] double factor_cost() const;
  [[nodiscard]] double solve_cost() const;

  /// A factorization of the whole matrix, given one of S.
  [[nodiscard]] static std::unique_ptr<Factorization> around(Condensation&& condensation,
                                                             std::unique_ptr<Factorization> inner,
                                                             const Context& context);

 private:
  friend class CondensedFactorization;

  struct Coupling {
    int pivot;  // among the eliminated
    int entry;  // of B
  };
  struct Copy {
    int source;
    int target;
  };

  void lay_out_complement(const SparseMatrix& upper, const std::vector<int>& kept_number);

  std::vector<int> eliminated_;
  std::vector<int> kept_;
  Signs eliminated_signs_;
  Signs kept_signs_;

  std::vector<int> pivot_source_;     // in the matrix, of each entry of E
  SparseMatrix coupling_;             // B
  std::vector<int> coupling_source_;  // in the matrix, of each entry of B
  Lists<Coupling> coupling_rows_;

  SparseMatrix complement_;
  Lists<Copy> copies_;  // of C into each column of S
  Lists<int> targets_;  // in each column of S, of its products in the order they are formed
};

}  // namespace saddle::internal
