#include "linalg/factorization.hpp"

#include "core/partition.hpp"
#include "linalg/cholmod_factorization.hpp"
#include "linalg/plan.hpp"
#include "linalg/scalar_ldlt.hpp"
#include "linalg/supernodal/supernodal_ldlt.hpp"

namespace saddle::internal {

std::unique_ptr<Factorization> analyze(const SparseMatrix& upper, const Signs& signs,
                                       int expected_factorizations, Context& context) {
  return analyze(upper, signs, expected_factorizations, context, uncut());
}

std::unique_ptr<Factorization> analyze(const SparseMatrix& upper, const Signs& signs,
                                       int expected_factorizations, Context& context,
                                       const Partition& partition) {
  const ScopedTimer timer(context.statistics.analysis_seconds);
  ++context.statistics.analyses;
  const FactorPlan plan =
      plan_factorization(upper, signs, expected_factorizations, context, partition.border());
  context.require_memory(sizeof(double) * static_cast<double>(plan.tree.nonzeros), "The factor");

  const Factorizer kind = plan.summary.choices.factorizer;
  const auto make = [&](const SparseMatrix& triangle, const Signs& its_signs,
                        const EliminationTree& tree) {
    context.checkpoint();
    if (kind == Factorizer::scalar) return make_scalar_ldlt(triangle, its_signs, tree, context);
    if (kind == Factorizer::supernodal) {
      return make_supernodal_ldlt(triangle, its_signs, tree, context, partition.team());
    }
    return make_cholmod_factorization(triangle, its_signs, tree,
                                      kind == Factorizer::cholmod_supernodal, context);
  };
  std::unique_ptr<Factorization> factorization =
      plan.fringe.empty()
          ? make(upper, signs, plan.tree)
          : make_fringe_factorization(upper, signs, plan.tree, plan.fringe, make, context);
  factorization->summary = plan.summary;
  return factorization;
}

}  // namespace saddle::internal
