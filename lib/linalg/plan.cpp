#include "linalg/plan.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>

#include "core/speculation.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal {
namespace {

// Condensing, or a fringe, must take this share of the pivots to be worth the trouble.
constexpr double least_pivot_share = 0.2;

// No ordering saves anything on a definite matrix with this share of its entries present.
constexpr double dense_share = 0.9;

// Supernodes pay from this many operations for each entry of the factor.
constexpr double supernodal_intensity = 16;

// A pivot with more neighbors is dense.
constexpr double most_condensed_neighbors = 100;

// The share of the numeric work that another form, or another ordering, can be hoped to save.
constexpr double hoped_from_form = 0.1;
constexpr double hoped_from_dissection = 0.2;

// A smaller graph is ordered before a second thread, or a thought about which form comes first,
// would be of help.
constexpr std::size_t least_edges_of_large_graph = 20'000;

// Such a graph's problem takes few iterations, and its analysis finds the caches cold.
constexpr double small_graph_surcharge = 3;

// A smaller factor is quicker in one piece.
constexpr std::int64_t least_entries_with_fringe = 1500;

constexpr double solves_per_factorization = 4;

// Counts of a set of pivots.
struct Tally {
  void add(double count) {
    ++pivots;
    entries += count;
    flops += count * count;
  }
  double pivots = 0, entries = 0, flops = 0;
};

double cost_with_solves(const FactorSummary& summary) {
  return summary.factor_cost + solves_per_factorization * summary.solve_cost;
}

// A near tie goes to the condensed form.
double handicapped_cost(const FactorSummary& summary) {
  const bool condensed = summary.choices.form == KktForm::condensed;
  return (condensed ? 1 - hoped_from_form : 1) * cost_with_solves(summary);
}

// The graph of a matrix, and the one to order: that without the edges of the border.
class BorderedGraph {
 public:
  BorderedGraph(const SparseMatrix& upper, const std::vector<int>& border)
      : whole_(upper), border_(border), in_border_(border.empty() ? 0 : whole_.size()) {
    if (border.empty()) return;
    for (const int node : border) in_border_[node] = true;
    interior_.build(whole_.size(), [&](const auto& add) {
      for (int node = 0; node < whole_.size(); ++node) {
        for (const int other : whole_[node]) {
          if (!in_border_[node] && !in_border_[other]) add(node, other);
        }
      }
    });
  }

  [[nodiscard]] const Graph& interior() const { return border_.empty() ? whole_ : interior_; }

  void drop_border(std::vector<int>& nodes) const {
    if (!border_.empty()) std::erase_if(nodes, [&](int node) { return in_border_[node]; });
  }

  [[nodiscard]] EliminationTree tree(std::vector<int> order) const {
    drop_border(order);
    order.insert(order.end(), border_.begin(), border_.end());
    return bordered_tree(whole_, order, static_cast<int>(border_.size()));
  }

 private:
  Graph whole_;
  const std::vector<int>& border_;
  std::vector<bool> in_border_;
  Graph interior_;
};

// One form of the matrix: the pivots that go first, and the graph that they leave.
class Form {
 public:
  Form(const BorderedGraph& whole, std::vector<int> condensed, Factorizer factorizer)
      : whole_(&whole), factorizer_(factorizer), condensed_(std::move(condensed)) {}

  [[nodiscard]] const Graph& graph(const Context& context) {
    if (condensed_.empty()) return whole_->interior();
    if (!rest_) rest_ = whole_->interior().without(condensed_, kept_, context);
    return *rest_;
  }

  [[nodiscard]] FactorPlan plan(Ordering ordering, const Context& context) {
    std::vector<int> order = order_nodes(graph(context), ordering, context);
    if (!condensed_.empty()) {
      for (int& node : order) node = kept_[node];
      order.insert(order.begin(), condensed_.begin(), condensed_.end());
    }
    context.checkpoint();
    FactorPlan plan{whole_->tree(std::move(order)), {}, {}};
    const Factorizer asked = plan.tree.border > 0 ? Factorizer::supernodal : factorizer_;
    plan.fringe = fringe_of(plan.tree, asked);
    plan.summary = summarize(plan, asked);
    plan.summary.choices.ordering = ordering;
    plan.summary.choices.form = condensed_.empty() ? KktForm::full : KktForm::condensed;
    return plan;
  }

 private:
  // CHOLMOD gets all that the form leaves.
  [[nodiscard]] FringeLevels fringe_of(const EliminationTree& tree, Factorizer asked) const {
    if (asked == Factorizer::cholmod_simplicial || asked == Factorizer::cholmod_supernodal) {
      if (condensed_.empty()) return {};
      FringeLevels of_row(tree.size(), -1), levels;
      for (const int row : condensed_) of_row[row] = 0;
      for (const int row : tree.order) levels.push_back(of_row[row]);
      return levels;
    }
    if (tree.nonzeros < least_entries_with_fringe) return {};
    FringeLevels levels = choose_fringe(tree);
    const auto outside = static_cast<double>(std::ranges::count(levels, -1));
    return outside < (1 - least_pivot_share) * tree.size() ? levels : FringeLevels{};
  }

  // Modelled nanoseconds.
  [[nodiscard]] static FactorSummary summarize(const FactorPlan& plan, Factorizer kind) {
    Tally fringe, rest;
    for (int k = 0; k < plan.tree.size(); ++k) {
      (!plan.fringe.empty() && plan.fringe[k] >= 0 ? fringe : rest).add(plan.tree.count[k]);
    }
    if (kind == Factorizer::automatic || rest.pivots == 0) {
      const bool intense = rest.flops > supernodal_intensity * rest.entries;
      kind = intense ? Factorizer::supernodal : Factorizer::scalar;
    }
    const bool blocked = kind == Factorizer::supernodal || kind == Factorizer::cholmod_supernodal;
    const double factoring = blocked ? 0.03 * rest.flops + 6 * rest.entries + 30 * rest.pivots
                                     : 0.4 * rest.flops + 4 * rest.entries + 5 * rest.pivots;
    const double solving =
        blocked ? 0.9 * rest.entries + 15 * rest.pivots : 1.5 * rest.entries + 5 * rest.pivots;
    return {.choices = {.factorizer = kind},
            .nonzeros = plan.tree.nonzeros,
            .flops = plan.tree.flops,
            .factor_cost = factoring + 0.4 * fringe.flops + 3 * fringe.entries,
            .solve_cost = solving + 1.5 * fringe.entries + 2 * fringe.pivots};
  }

  const BorderedGraph* whole_;
  Factorizer factorizer_;
  std::vector<int> condensed_;
  std::vector<int> kept_;
  std::optional<Graph> rest_;
};

// The pivots of one sign that touch only the other. Each joins its neighbors to one another, so
// the ordering decides when to take a dense one.
std::vector<int> pivots_to_condense(const Graph& graph, const Signs& signs, bool must_be_definite) {
  std::vector<int> positive, negative;
  const double most_neighbors = must_be_definite ? infinity : most_condensed_neighbors;
  for (int j = 0; j < graph.size(); ++j) {
    const auto has_own_sign = [&](int i) { return signs[i] == signs[j]; };
    if (graph.degree(j) > most_neighbors || std::ranges::any_of(graph[j], has_own_sign)) continue;
    (signs[j] > 0 ? positive : negative).push_back(j);
  }
  if (must_be_definite) {
    if (std::ssize(positive) < std::ranges::count(signs, 1)) positive.clear();
    if (std::ssize(negative) < std::ranges::count(signs, -1)) negative.clear();
  }
  // An equality row's pivot is only its regularization, so a near tie goes to the variables.
  constexpr double clearly_more = 1.05;
  return std::move(negative.size() > clearly_more * positive.size() ? negative : positive);
}

// What the degrees alone say about condensing some pivots.
struct Condensation {
  Condensation(const Graph& graph, const std::vector<int>& pivots) {
    double edges = 0, pairs = 0, outdone = 0;
    for (const int j : pivots) {
      const auto is_sparser = [&](int i) { return graph.degree(i) < graph.degree(j); };
      edges += graph.degree(j);
      pairs += graph.degree(j) * (graph.degree(j) - 1.0) / 2;
      outdone += std::ranges::any_of(graph[j], is_sparser) ? 1 : 0;
    }
    const auto count = static_cast<double>(pivots.size()), rest = graph.size() - count;
    is_what_greed_would_do = pairs <= 1.5 * edges && outdone < 0.03 * count;
    leaves_little = rest < graph.size() / 4.5;
    ordering_cost = 6 * pairs + 100 * std::min(pairs, rest * rest / 2);
  }

  bool is_what_greed_would_do;  // they are short, and few have a neighbor that should go first
  bool leaves_little;           // then its small graph gets the better ordering
  double ordering_cost;         // of what they leave, in modelled nanoseconds
};

bool is_dense_and_definite(const SparseMatrix& upper, const Signs& signs) {
  const auto size = static_cast<double>(upper.cols());
  return static_cast<double>(upper.nonZeros()) > dense_share * size * (size + 1) / 2 &&
         std::ranges::count(signs, 1) % upper.cols() == 0;
}

}  // namespace

FactorPlan plan_factorization(const SparseMatrix& upper, const Signs& signs,
                              int expected_factorizations, const Context& context,
                              const std::vector<int>& border) {
  const FactorizationOptions& options = context.options().factorization;
  const bool any_ordering = options.ordering == Ordering::automatic;
  const BorderedGraph whole(upper, border);
  const Graph& graph = whole.interior();
  Form full(whole, {}, options.factorizer);
  if (any_ordering && options.form != KktForm::condensed && is_dense_and_definite(upper, signs)) {
    return full.plan(Ordering::natural, context);
  }

  const bool must_be_definite = options.factorizer == Factorizer::cholmod_supernodal;
  const bool any_form = options.form == KktForm::automatic && !must_be_definite;
  std::vector<int> pivots;
  if (options.form != KktForm::full) pivots = pivots_to_condense(graph, signs, must_be_definite);
  whole.drop_border(pivots);
  if (any_form && static_cast<double>(pivots.size()) <= least_pivot_share * graph.size())
    pivots = {};

  const Ordering greedy = any_ordering ? Ordering::minimum_fill : options.ordering;
  const bool large = graph.items.size() / 2 >= least_edges_of_large_graph;
  const Condensation condensation(graph, pivots);
  const bool two_forms = any_form && !pivots.empty() && !condensation.is_what_greed_would_do;
  const double full_cost = two_forms ? ordering_cost(graph, greedy) : 0;
  const bool full_first =
      two_forms && large && !condensation.leaves_little && full_cost < condensation.ordering_cost;
  const auto tree_cost = 10 * static_cast<double>(graph.items.size()) + 100.0 * graph.size();
  const auto repays = [&](double saving, double cost) {
    context.checkpoint();
    return saving * expected_factorizations >
           (large ? 1 : small_graph_surcharge) * (cost + tree_cost);
  };

  std::array forms{Form(whole, std::move(pivots), options.factorizer), full};
  if (full_first) std::swap(forms[0], forms[1]);
  FactorPlan best, other;
  const auto plan_first = [&] {
    best = forms[0].plan(greedy, context);
    return two_forms && repays(hoped_from_form * cost_with_solves(best.summary),
                               full_first ? condensation.ordering_cost : full_cost);
  };
  const auto plan_second = [&](const Context& own) { other = forms[1].plan(greedy, own); };
  // AMD cannot be interrupted, and dissection has use for the threads itself.
  const bool side_by_side = two_forms && large && greedy == Ordering::minimum_fill;
  if (speculate(context, side_by_side, plan_first, plan_second) &&
      handicapped_cost(other.summary) < handicapped_cost(best.summary)) {
    best = std::move(other);
    std::swap(forms[0], forms[1]);
  }
  if (any_ordering && best.summary.choices.factorizer != Factorizer::scalar &&
      repays(hoped_from_dissection * best.summary.factor_cost,
             ordering_cost(forms[0].graph(context), Ordering::nested_dissection))) {
    other = forms[0].plan(Ordering::nested_dissection, context);
    if (cost_with_solves(other.summary) < cost_with_solves(best.summary)) best = std::move(other);
  }
  return best;
}

}  // namespace saddle::internal
