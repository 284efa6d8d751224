#include "linalg/factorization.hpp"

#include "linalg/cholmod_factorization.hpp"
#include "linalg/plan.hpp"
#include "linalg/scalar_ldlt.hpp"
#include "linalg/supernodal/supernodal_ldlt.hpp"

namespace saddle::internal {

std::unique_ptr<Factorization> make_factorization(const FactorPlan& plan, const SparseMatrix& upper,
                                                  const Signs& signs, Context& context,
                                                  Team& team) {
  const Factorizer kind = plan.summary.choices.factorizer;
  const auto make = [&](const SparseMatrix& triangle, const Signs& its_signs,
                        const EliminationTree& tree) {
    context.checkpoint();
    if (kind == Factorizer::scalar) return make_scalar_ldlt(triangle, its_signs, tree, context);
    if (kind == Factorizer::supernodal) {
      return make_supernodal_ldlt(triangle, its_signs, tree, context, team);
    }
    return make_cholmod_factorization(triangle, its_signs, tree,
                                      kind == Factorizer::cholmod_supernodal, context);
  };
  if (plan.fringe.empty()) return make(upper, signs, plan.tree);
  return make_fringe_factorization(upper, signs, plan.tree, plan.fringe, make, context);
}

}  // namespace saddle::internal
