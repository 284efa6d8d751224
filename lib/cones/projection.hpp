#pragma once

#include <vector>

#include "linalg/dense.hpp"
#include "saddle/cone_program.hpp"

namespace saddle::internal {

/// The Euclidean projection onto a product of cones of any kinds. Projecting allocates nothing.
class ConeProjection {
 public:
  explicit ConeProjection(std::vector<Cone> cones);

  /// Overwrites v with the nearest point of K. What is taken away lies in the polar cone, −K*.
  void project(VectorView v, int threads = 1);

 private:
  struct Block {
    Block(Index first, Index order);
    void project(VectorView v, int threads);

    Index first_row;
    Matrix vectors;
    Matrix product;
    Vector values;
    dense::SymmetricEigen eigen;
  };

  std::vector<Cone> cones_;
  std::vector<Index> first_rows_;
  std::vector<Block> blocks_;  // of the semidefinite cones
};

}  // namespace saddle::internal
