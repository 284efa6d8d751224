#include "presolve/chordal/merging.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "cones/semidefinite_cost.hpp"
#include "linalg/ordering/ordering.hpp"

namespace saddle::internal::chordal {
namespace {

// A decomposed problem takes more iterations and loses more digits, so it must promise this much.
// Less will do from a block whose iterations take a second, since that needs gigabytes too.
constexpr double least_gain = 5;
constexpr double least_gain_if_large = 2.5;
constexpr double large_cost = 1e9;

double triangle(double order) { return order * (order + 1) / 2; }

// What a clique's cost depends on. Its part of the Newton system is a dense front, of the unknowns
// that are eliminated there and those that it passes to its parent.
struct Counts {
  [[nodiscard]] double cost() const {
    const double passed = triangle(separator) + crossing, front = eliminated + passed;
    return cone_iteration_cost(own + separator) + elimination_cost(front, passed) +
           schur_assembly_cost(std::min(front, entries + triangle(separator)));
  }

  [[nodiscard]] Counts with(const Counts& child) const {
    Counts merged = *this;
    merged.own += child.own;
    merged.eliminated += child.eliminated - triangle(child.separator);
    merged.entries += child.entries - triangle(child.separator);
    return merged;
  }

  double own = 1;
  double separator = 0;
  double crossing = 0;    // variables with entries both within its subtree and outside
  double eliminated = 0;  // variables of which it has the last entries, and its children's overlaps
  double entries = 0;     // of the data, and of those overlaps
};

// An elimination tree in which pivots are gathered into cliques.
class Merger {
 public:
  Merger(const EliminationTree& tree, const std::vector<BlockEntry>& entries)
      : parent_(tree.parent), leader_(tree.size()), counts_(tree.size()) {
    std::iota(leader_.begin(), leader_.end(), 0);
    for (int k = 0; k < tree.size(); ++k) {
      counts_[k].separator = tree.count[k] - 1;
      if (parent_[k] < 0) continue;
      counts_[parent_[k]].eliminated += triangle(counts_[k].separator);
      counts_[parent_[k]].entries += triangle(counts_[k].separator);
    }
    count_variables(inverse_permutation(tree.order), entries);
  }

  /// One pass from the leaves up. Returns whether anything was merged.
  template <class Rule>
  bool merge_if(const Rule& rule) {
    bool merged = false;
    for (int k = 0; k < std::ssize(leader_); ++k) {
      if (leader_[k] != k || parent_[k] < 0) continue;
      const int parent = leader_[parent_[k]];
      if (!rule(counts_[k], counts_[parent])) continue;
      counts_[parent] = counts_[parent].with(counts_[k]);
      leader_[k] = parent;
      merged = true;
    }
    for (int k = static_cast<int>(leader_.size()) - 1; k >= 0; --k)
      leader_[k] = leader_[leader_[k]];
    return merged;
  }

  [[nodiscard]] double cost() const {
    double sum = 0;
    for (int k = 0; k < std::ssize(leader_); ++k) sum += leader_[k] == k ? counts_[k].cost() : 0;
    return sum;
  }

  [[nodiscard]] const std::vector<int>& leaders() const { return leader_; }

 private:
  // A variable stays in the fronts from each of its entries up to their common ancestor.
  void count_variables(const std::vector<int>& pivot_of_row,
                       const std::vector<BlockEntry>& entries) {
    std::vector<int> holders, crossed_by(leader_.size(), -1);
    for (std::size_t e = 0; e < entries.size(); ++e) {
      const auto [row, column, variable] = entries[e];
      if (variable < 0) continue;
      holders.push_back(std::min(pivot_of_row[row], pivot_of_row[column]));
      ++counts_[holders.back()].entries;
      if (e + 1 < entries.size() && entries[e + 1].variable == variable) continue;
      auto [ancestor, last] = std::ranges::minmax(holders);
      while (ancestor >= 0 && ancestor < last) ancestor = parent_[ancestor];
      if (ancestor >= 0) ++counts_[ancestor].eliminated;
      for (int k : holders) {
        for (; k != ancestor && std::exchange(crossed_by[k], variable) != variable; k = parent_[k])
          ++counts_[k].crossing;
      }
      holders.clear();
    }
  }

  std::vector<int> parent_;
  std::vector<int> leader_;
  std::vector<Counts> counts_;
};

SparseMatrix pattern_of(int order, const std::vector<BlockEntry>& entries) {
  std::vector<Eigen::Triplet<double>> places;
  places.reserve(entries.size() + order);
  for (const BlockEntry& entry : entries) places.emplace_back(entry.row, entry.column, 1);
  for (int i = 0; i < order; ++i) places.emplace_back(i, i, 1);
  SparseMatrix upper(order, order);
  upper.setFromTriplets(places.begin(), places.end());
  return upper;
}

Merger merged_by_cost(Merger merger) {
  const auto pays = [](const Counts& child, const Counts& parent) {
    return parent.with(child).cost() < parent.cost() + child.cost();
  };
  for (bool merged = true; merged;) merged = merger.merge_if(pays);
  return merger;
}

std::optional<Split> split_by(Ordering ordering, const SparseMatrix& upper,
                              const std::vector<BlockEntry>& entries, bool forced) {
  const EliminationTree tree = order_pivots(upper, ordering);
  Merger maximal(tree, entries);
  maximal.merge_if([](const Counts& child, const Counts& parent) {
    return child.separator == parent.own + parent.separator;
  });
  Merger whole = maximal;
  whole.merge_if([](const Counts& /*child*/, const Counts& /*parent*/) { return true; });
  Merger chosen = merged_by_cost(maximal);
  const double gain = whole.cost() < large_cost ? least_gain : least_gain_if_large;
  if (forced && chosen.leaders() == whole.leaders()) chosen = maximal;
  if (forced ? chosen.leaders() == whole.leaders() : gain * chosen.cost() > whole.cost())
    return std::nullopt;
  return Split{CliqueTree(Graph(upper), tree.order, tree.parent, chosen.leaders()), chosen.cost(),
               whole.cost()};
}

}  // namespace

std::optional<Split> choose_cliques(int order, const std::vector<BlockEntry>& entries,
                                    bool forced) {
  const SparseMatrix upper = pattern_of(order, entries);
  std::optional<Split> best;
  for (const Ordering ordering : {Ordering::minimum_fill, Ordering::nested_dissection}) {
    auto found = split_by(ordering, upper, entries, forced);
    if (found && (!best || found->cost < best->cost)) best = std::move(found);
  }
  return best;
}

}  // namespace saddle::internal::chordal
