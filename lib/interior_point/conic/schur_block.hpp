#pragma once

#include <vector>

#include "core/context.hpp"
#include "kkt/symmetric_system.hpp"

namespace saddle::internal::conic {

/// The dense block that a semidefinite cone adds to the Newton system: ⟨Fᵢ, UFⱼU⟩ for each pair of
/// unknowns, where Fᵢ is the matrix by which unknown i moves the cone.
///
/// As in Fujisawa, Kojima and Nakata, "Exploiting sparsity in primal-dual interior-point methods
/// for semidefinite programming" (1997), each F meets only those sparser than itself, and by the
/// cheaper of two ways: entry by entry, or through the whole of UFU, made by BLAS at low rank.
class SchurBlock {
 public:
  /// Column i of Tt holds the unknowns that move row i. The cone has the rows from `first_row`.
  SchurBlock(const SparseMatrix& Tt, Index first_row, Index order, const Context& context);

  /// In ascending order. The system has an entry for each pair.
  [[nodiscard]] const std::vector<int>& unknowns() const { return unknowns_; }

  void add_to(SymmetricSystem& system, const Matrix& U, double sign);

 private:
  // weight·(eₐe_bᵀ + e_beₐᵀ)/2, for a = `hub` and b = `other`.
  struct Entry {
    int hub;
    int other;
    double weight;
  };

  // One F. Its entries are sorted by hub, and the number of hubs bounds half its rank.
  struct Term {
    int place = 0;  // in unknowns_
    Index begin = 0;
    Index end = 0;
    Index hubs = 0;
    bool by_blas = false;
  };

  struct Workspace {
    Vector values;  // of 2UFU at each entry
    Matrix hub_columns;
    Matrix other_columns;
    Matrix product;
  };

  void choose_hubs(Term& term, std::vector<int>& degree);
  void reserve_workspaces(Index count);
  void evaluate_by_entries(const Term& term, const Matrix& U, Workspace& work) const;
  void evaluate_by_blas(const Term& term, const Matrix& U, Workspace& work) const;
  void scatter_product(Index t, double sign, SymmetricSystem& system, Matrix& half) const;
  template <class Value>
  void scatter(Index t, double sign, SymmetricSystem& system, const Value& value) const;

  const Context& context_;
  Index order_;
  std::vector<int> unknowns_;
  std::vector<Entry> entries_;
  std::vector<double> weights_;    // of the entries, and their places in a dense matrix,
  std::vector<unsigned> offsets_;  // laid out for the innermost loop
  std::vector<Term> terms_;        // the sparsest first
  Index most_hubs_ = 0;
  double nanoseconds_ = 0;
  std::vector<Workspace> workspaces_;
};

}  // namespace saddle::internal::conic
