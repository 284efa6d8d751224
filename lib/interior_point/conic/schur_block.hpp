#pragma once

#include <vector>

#include "cones/semidefinite/group.hpp"
#include "core/packing.hpp"
#include "interior_point/conic/dense_system.hpp"
#include "kkt/symmetric_system.hpp"
#include "linalg/wide_vectors.hpp"

namespace saddle::internal::conic {

/// The dense block that a semidefinite cone adds to the Newton system: ⟨Fᵢ, M(Fⱼ)⟩ for each pair of
/// unknowns, where Fᵢ is the matrix by which unknown i moves the cone.
///
/// As in Fujisawa, Kojima and Nakata, "Exploiting sparsity in primal-dual interior-point methods
/// for semidefinite programming" (1997), each F meets only those sparser than itself. M(F) is
/// needed only at the *places* where those have entries, and is found there in the cheapest of
/// three ways.
class SchurBlock {
 public:
  /// Column i of Tt holds the unknowns that move row i. The cone has the rows from `first_row`.
  SchurBlock(const SparseMatrix& Tt, Index first_row, Index order, const Context& context);

  /// The modelled time that it takes to form.
  [[nodiscard]] double nanoseconds() const;

  /// In ascending order. The system has an entry for each pair.
  [[nodiscard]] const std::vector<int>& unknowns() const { return unknowns_; }

  void add_to(SymmetricSystem& system, MatrixScaling M, double sign);

  /// The same in two parts, so that many small blocks can take the first side by side. `entries` is
  /// the block's upper triangle, by columns.
  [[nodiscard]] bool is_small() const;
  [[nodiscard]] Index entry_count() const { return packed_index(0, std::ssize(unknowns_)); }
  void evaluate(MatrixScaling M, double sign, double* entries);
  void add_to(SymmetricSystem& system, const double* entries) const;

  void add_to(DenseSystem& system, MatrixScaling M, double sign);

 private:
  // weight·(eₐe_bᵀ + e_beₐᵀ)/2, for a = `hub` and b = `other`.
  struct Entry {
    int hub;
    int other;
    double weight;
  };

  // One F. Its entries are sorted by hub, and the number of hubs bounds half its rank.
  struct Term {
    int position = 0;  // in unknowns_
    Index begin = 0;
    Index end = 0;
    Index hubs = 0;
    Index support = 0;  // its rows that have entries
    Index places = 0;   // those of this term and the earlier ones come first

    [[nodiscard]] Index rank(bool congruence) const {
      return congruence ? hubs : std::min(2 * hubs, support);
    }
  };

  // From pairs of entries; from the rows of M(F)'s low-rank factors; from their whole product.
  enum class Way { entries, rows, product };
  struct Plan {
    Way way;
    double nanoseconds;
  };

  struct Workspace {
    Vector values;           // of 2M(F) at each place
    Eigen::Matrix4Xd batch;  // those of several terms
    std::vector<int> slot;   // of each row in a term's support, or −1
    Matrix left;             // 2M(F) = left·rightᵀ + right·leftᵀ
    Matrix right;
    Matrix product;
    Matrix block;    // F on its support
    Matrix columns;  // those of the right scaling
    Vector rows;
  };

  void choose_hubs(Term& term, std::vector<int>& degree);
  void list_places();
  [[nodiscard]] Plan plan(const Term& term, bool congruence) const;
  void evaluate_by_entries(const Term& term, MatrixScaling M, Workspace& work) const;
  void evaluate_by_rows(const Term& term, MatrixScaling M, Workspace& work) const;
  void evaluate_by_product(const Term& term, MatrixScaling M, Workspace& work) const;
  Index find_factors(const Term& term, MatrixScaling M, Workspace& work) const;
  void multiply_support(const Term& term, MatrixScaling M, Workspace& work) const;
  void multiply_hubs(const Term& term, const Matrix& U, dense::MatrixView UH, dense::MatrixView UY,
                     Matrix& scratch) const;
  [[nodiscard]] double evaluate_term(const Term& term, MatrixScaling M, Workspace& work) const;
  void meet(const Term& partner, const double* batch, Quad& sums) const;
  template <class Add>
  void for_each_pair(MatrixScaling M, const Add& add);

  const Context& context_;
  Index order_;
  std::vector<int> unknowns_;
  std::vector<Entry> entries_;
  std::vector<double>
      weights_;  // of the entries, and their places, laid out for the innermost loop
  std::vector<int> place_of_entry_;
  std::vector<std::pair<int, int>> places_;
  std::vector<Term> terms_;  // the sparsest first
  double nanoseconds_ = 0;
  std::vector<Workspace> workspaces_;
};

}  // namespace saddle::internal::conic
