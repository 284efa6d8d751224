// Most pivots of a KKT matrix have short columns, and lie at the bottom of the elimination tree. As
// supernodes they would be all overhead. So this *fringe* is eliminated first, one level of the
// tree at a time, and what it leaves goes to another factorization:
//
//     ⎡ F  Bᵀ ⎤   leaves   S = C − B F⁻¹ Bᵀ.
//     ⎣ B  C  ⎦
//
// For an LP, the first level is its variables, and forms the normal equations.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "linalg/factorization.hpp"
#include "linalg/ordering/elimination_tree.hpp"

namespace saddle::internal {

/// The height of each pivot in the tree, or −1 if it is not in the fringe.
using FringeLevels = std::vector<signed char>;

/// The pivots that cost less a column at a time than in supernodes.
[[nodiscard]] FringeLevels choose_fringe(const EliminationTree& tree);

/// Makes the factorization of S, given its strict lower triangle, its signs and its tree.
using InnerMaker = std::function<std::unique_ptr<Factorization>(const SparseMatrix&, const Signs&,
                                                                const EliminationTree&)>;

[[nodiscard]] std::unique_ptr<Factorization> make_fringe_factorization(
    const SparseMatrix& upper, const Signs& signs, const EliminationTree& tree,
    const FringeLevels& levels, const InnerMaker& make_inner, const Context& context);

}  // namespace saddle::internal
