// Chooses the form, the ordering and the factorizer, from operation counts alone.
#include "linalg/factorization.hpp"

#include <algorithm>
#include <limits>

#include "linalg/cholmod_factorization.hpp"
#include "linalg/condensation.hpp"
#include "linalg/ordering.hpp"
#include "linalg/scalar_ldlt.hpp"
#include "linalg/supernodal/supernodal_ldlt.hpp"

namespace saddle::internal {
namespace {

// Condensing must remove this share of the pivots to be worth a layer of its own.
constexpr double least_condensed_share = 0.2;

// No ordering saves anything on a definite matrix with this share of its entries present.
constexpr double dense_share = 0.9;

// Supernodes pay from this many operations for each entry of the factor.
constexpr double supernodal_intensity = 16;

// Nanoseconds that an ordering takes for each entry of the triangle.
constexpr double amd_cost_per_entry = 100;
constexpr double dissection_cost_per_entry = 1200;

// The share of the numeric work that another form, or another ordering, can be hoped to save.
constexpr double hoped_from_form = 0.1;
constexpr double hoped_from_dissection = 0.3;

constexpr double solves_per_factorization = 5;

bool suits_supernodes(const EliminationTree& tree) {
  return tree.flops > supernodal_intensity * static_cast<double>(tree.nonzeros);
}

// Modelled nanoseconds.
FactorSummary summarize(const EliminationTree& tree, bool supernodal) {
  const auto size = static_cast<double>(tree.order.size());
  const auto entries = static_cast<double>(tree.nonzeros);
  return {.choices = {.ordering = tree.ordering, .form = KktForm::full},
          .nonzeros = tree.nonzeros,
          .flops = tree.flops,
          .factor_cost = supernodal ? 0.03 * tree.flops + 6 * entries + 30 * size
                                    : 0.4 * tree.flops + 4 * entries + 5 * size,
          .solve_cost = supernodal ? 0.7 * entries + 15 * size : 1.5 * entries + 5 * size};
}

// One way to factor the matrix.
struct Plan {
  std::unique_ptr<Condensation> condensation;
  EliminationTree tree;

  [[nodiscard]] const SparseMatrix& matrix(const SparseMatrix& upper) const {
    return condensation ? condensation->complement() : upper;
  }

  // Of one factorization and its solves, without and with the condensation.
  [[nodiscard]] double inner_cost() const {
    const FactorSummary summary = summarize(tree, suits_supernodes(tree));
    return summary.factor_cost + solves_per_factorization * summary.solve_cost;
  }
  [[nodiscard]] double cost() const {
    if (!condensation) return inner_cost();
    return inner_cost() + condensation->factor_cost() +
           solves_per_factorization * condensation->solve_cost();
  }
};

std::unique_ptr<Condensation> condense(const SparseMatrix& upper, const Signs& signs,
                                       const FactorizationOptions& options) {
  if (options.form == KktForm::full) return nullptr;
  const bool must_be_definite = options.factorizer == Factorizer::cholmod_supernodal;
  std::vector<int> pivots = Condensation::candidates(
      upper, signs, must_be_definite ? std::numeric_limits<int>::max() : most_condensed_neighbors);
  const bool required = must_be_definite || options.form == KktForm::condensed;
  const double least = required ? 0 : least_condensed_share * static_cast<double>(upper.cols());
  if (static_cast<double>(pivots.size()) <= least) return nullptr;
  return std::make_unique<Condensation>(upper, signs, std::move(pivots));
}

Plan choose_plan(const SparseMatrix& upper, const Signs& signs, int factorizations,
                 const Context& context) {
  const FactorizationOptions& options = context.options().factorization;
  const bool any_ordering = options.ordering == Ordering::automatic;
  const Ordering first = any_ordering ? Ordering::amd : options.ordering;
  const auto repays = [&](double saving, double cost_per_entry, const SparseMatrix& matrix) {
    context.checkpoint();
    return saving * factorizations > cost_per_entry * static_cast<double>(matrix.nonZeros());
  };

  const auto size = static_cast<double>(upper.cols());
  if (any_ordering && static_cast<double>(upper.nonZeros()) > dense_share * size * (size + 1) / 2 &&
      options.form != KktForm::condensed && std::ranges::count(signs, 1) % upper.cols() == 0) {
    return {nullptr, order_pivots(upper, Ordering::natural)};
  }

  Plan plan{condense(upper, signs, options), {}};
  plan.tree = order_pivots(plan.matrix(upper), first);

  if (plan.condensation && options.form == KktForm::automatic &&
      options.factorizer != Factorizer::cholmod_supernodal &&
      repays(hoped_from_form * plan.inner_cost(), amd_cost_per_entry, upper)) {
    Plan full{nullptr, order_pivots(upper, first)};
    if (full.cost() < (1 - hoped_from_form) * plan.cost()) plan = std::move(full);
  }
  const double arithmetic = summarize(plan.tree, true).factor_cost;
  if (any_ordering && suits_supernodes(plan.tree) &&
      repays(hoped_from_dissection * arithmetic, dissection_cost_per_entry, plan.matrix(upper))) {
    const double cost = plan.cost();
    EliminationTree other = order_pivots(plan.matrix(upper), Ordering::nested_dissection);
    std::swap(plan.tree, other);
    if (plan.cost() >= cost) std::swap(plan.tree, other);
  }
  return plan;
}

std::unique_ptr<Factorization> make_factorization(const SparseMatrix& upper, const Signs& signs,
                                                  const EliminationTree& tree,
                                                  const Context& context) {
  Factorizer kind = context.options().factorization.factorizer;
  if (kind == Factorizer::automatic || upper.cols() == 0) {
    kind = suits_supernodes(tree) ? Factorizer::supernodal : Factorizer::scalar;
  }
  std::unique_ptr<Factorization> factorization;
  if (kind == Factorizer::supernodal) {
    factorization = make_supernodal_ldlt(upper, signs, tree, context);
  } else if (kind == Factorizer::scalar) {
    factorization = make_scalar_ldlt(upper, signs, tree, context);
  } else {
    factorization = make_cholmod_factorization(upper, signs, tree,
                                               kind == Factorizer::cholmod_supernodal, context);
  }
  const bool blocked = kind == Factorizer::supernodal || kind == Factorizer::cholmod_supernodal;
  factorization->summary = summarize(tree, blocked);
  factorization->summary.choices.factorizer = kind;
  return factorization;
}

}  // namespace

std::unique_ptr<Factorization> analyze(const SparseMatrix& upper, const Signs& signs,
                                       int expected_factorizations, Context& context) {
  const ScopedTimer timer(context.statistics.analysis_seconds);
  ++context.statistics.analyses;
  Plan plan = choose_plan(upper, signs, expected_factorizations, context);
  if (!plan.condensation) return make_factorization(upper, signs, plan.tree, context);
  auto inner = make_factorization(plan.condensation->complement(),
                                  plan.condensation->complement_signs(), plan.tree, context);
  return Condensation::around(std::move(*plan.condensation), std::move(inner), context);
}

}  // namespace saddle::internal
