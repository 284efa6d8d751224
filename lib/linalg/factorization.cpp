// Chooses the form, the ordering and the factorizer, from operation counts alone.
#include "linalg/factorization.hpp"

#include <algorithm>
#include <limits>
#include <optional>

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

// A complement with this many times the matrix's entries may not be worth ordering.
constexpr Index swollen_complement = 3;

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

double cost_with_solves(const FactorSummary& summary) {
  return summary.factor_cost + solves_per_factorization * summary.solve_cost;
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
    return cost_with_solves(summarize(tree, suits_supernodes(tree)));
  }
  [[nodiscard]] double cost() const { return inner_cost() + condensation_cost(); }

  // What no ordering of the complement can beat: a factor with no fill and no arithmetic.
  [[nodiscard]] double least_cost() const {
    EliminationTree ideal;
    ideal.nonzeros = condensation->complement().nonZeros();
    return cost_with_solves(summarize(ideal, true)) + condensation_cost();
  }

  [[nodiscard]] double condensation_cost() const {
    if (!condensation) return 0;
    return condensation->factor_cost() + solves_per_factorization * condensation->solve_cost();
  }
};

std::vector<int> pivots_to_condense(const SparseMatrix& upper, const Signs& signs,
                                    bool must_be_definite) {
  auto [positive, negative] = Condensation::candidates(
      upper, signs, must_be_definite ? std::numeric_limits<int>::max() : most_condensed_neighbors);
  if (must_be_definite) {
    if (std::ssize(positive) < std::ranges::count(signs, 1)) positive.clear();
    if (std::ssize(negative) < std::ranges::count(signs, -1)) negative.clear();
  }
  // An equality row's pivot is only its regularization, so a near tie goes to the variables.
  constexpr double clearly_more = 1.05;
  return std::move(negative.size() > clearly_more * positive.size() ? negative : positive);
}

std::unique_ptr<Condensation> condense(const SparseMatrix& upper, const Signs& signs,
                                       const FactorizationOptions& options) {
  if (options.form == KktForm::full) return nullptr;
  const bool must_be_definite = options.factorizer == Factorizer::cholmod_supernodal;
  std::vector<int> pivots = pivots_to_condense(upper, signs, must_be_definite);
  const bool required = must_be_definite || options.form == KktForm::condensed;
  const double least = required ? 0 : least_condensed_share * static_cast<double>(upper.cols());
  if (static_cast<double>(pivots.size()) <= least) return nullptr;
  return std::make_unique<Condensation>(upper, signs, std::move(pivots));
}

bool repays_ordering(double saving, double cost_per_entry, const SparseMatrix& matrix,
                     const Context& context) {
  context.checkpoint();
  return saving > cost_per_entry * static_cast<double>(matrix.nonZeros());
}

Plan choose_form(const SparseMatrix& upper, const Signs& signs, Ordering ordering,
                 int factorizations, const Context& context) {
  const FactorizationOptions& options = context.options().factorization;
  Plan plan{condense(upper, signs, options), {}};
  const bool either_form = plan.condensation && options.form == KktForm::automatic &&
                           options.factorizer != Factorizer::cholmod_supernodal;
  std::optional<Plan> full;
  const auto full_beats = [&](double cost) {
    if (!full) full = Plan{nullptr, order_pivots(upper, ordering)};
    return full->cost() < (1 - hoped_from_form) * cost;
  };

  if (either_form && plan.matrix(upper).nonZeros() > swollen_complement * upper.nonZeros() &&
      full_beats(plan.least_cost())) {
    return std::move(*full);
  }
  plan.tree = order_pivots(plan.matrix(upper), ordering);
  const double hoped = hoped_from_form * plan.inner_cost() * factorizations;
  if (either_form && (full || repays_ordering(hoped, amd_cost_per_entry, upper, context)) &&
      full_beats(plan.cost())) {
    return std::move(*full);
  }
  return plan;
}

Plan choose_plan(const SparseMatrix& upper, const Signs& signs, int factorizations,
                 const Context& context) {
  const FactorizationOptions& options = context.options().factorization;
  const bool any_ordering = options.ordering == Ordering::automatic;
  const auto size = static_cast<double>(upper.cols());
  if (any_ordering && static_cast<double>(upper.nonZeros()) > dense_share * size * (size + 1) / 2 &&
      options.form != KktForm::condensed && std::ranges::count(signs, 1) % upper.cols() == 0) {
    return {nullptr, order_pivots(upper, Ordering::natural)};
  }

  Plan plan = choose_form(upper, signs, any_ordering ? Ordering::amd : options.ordering,
                          factorizations, context);
  const double hoped =
      hoped_from_dissection * summarize(plan.tree, true).factor_cost * factorizations;
  if (any_ordering && suits_supernodes(plan.tree) &&
      repays_ordering(hoped, dissection_cost_per_entry, plan.matrix(upper), context)) {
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
