// Problems made of blocks, which `saddle::solve` takes apart by ADMM.
//
// An omitted function is zero. Sizes follow from the functions and matrices; `size` is needed only
// where none of them has one.
#pragma once

#include <vector>

#include "saddle/function.hpp"
#include "saddle/solver.hpp"
#include "saddle/types.hpp"

namespace saddle {

/// minimize f(x) + g(z)  subject to  Ax + Bz = c.
///
/// By default A = I, B = −I and c = 0, which minimizes f(x) + g(x). A Point holds x, z and the
/// multiplier y, with −Aᵀy ∈ ∂f(x) and −Bᵀy ∈ ∂g(z).
struct SplitProblem {
  Function f{};
  Function g{};
  SparseMatrix A{};
  SparseMatrix B{};
  Vector c{};
  Index size = 0;  ///< of c
};

struct ConsensusBlock {
  Function f{};
  std::vector<Index> variables{};  ///< the entries of x that f sees, in its order; by default all
};

/// minimize Σ fᵢ(x) + g(x), where each fᵢ may see only some of x.
///
/// A Point holds x; in y, block after block, the multipliers yᵢ with −yᵢ ∈ ∂fᵢ(x); and their sum
/// z ∈ ∂g(x).
struct ConsensusProblem {
  std::vector<ConsensusBlock> blocks{};
  Function g{};
  Index size = 0;  ///< of x
};

struct SharingBlock {
  Function f{};
  SparseMatrix A{};  ///< by default the identity
};

/// minimize Σ fᵢ(xᵢ) + g(Σ Aᵢxᵢ). With g = functions::equal_to(b) it is an exchange problem.
///
/// A Point holds the xᵢ, block after block, in x; the total z = Σ Aᵢxᵢ; and its price y ∈ ∂g(z),
/// with −Aᵢᵀy ∈ ∂fᵢ(xᵢ).
struct SharingProblem {
  std::vector<SharingBlock> blocks{};
  Function g{};
  Index size = 0;  ///< of the total
};

}  // namespace saddle
