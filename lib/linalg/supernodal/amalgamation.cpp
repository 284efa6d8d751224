#include "linalg/supernodal/amalgamation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace saddle::internal {
namespace {

// Nanoseconds for one factorization and the half-dozen solves that usually follow it.
constexpr double cost_of_supernode = 300;
constexpr double cost_of_row = 10;               // gathered and scattered by each solve
constexpr double cost_of_scattered_entry = 0.8;  // in an update
constexpr double cost_of_stored_zero = 4;
constexpr double cost_of_flop = 0.03;

// Sibling leaves share a block up to this width, which is deep enough for the kernels' full speed.
constexpr int widest_leaf_group = 32;

// What a supernode with this many rows below its own costs, whatever its width.
double overhead(double below) {
  return cost_of_supernode + cost_of_row * below + cost_of_scattered_entry * below * below / 2;
}

// What it costs to lengthen `width` columns from `below` rows to `padded`.
double padding_cost(double width, double below, double padded) {
  const double zeros = width * (padded - below);
  return zeros * (cost_of_stored_zero + cost_of_flop * (padded + below + width));
}

// A forest as lists of children, in increasing order. The roots are the children of node `size`.
struct Children {
  explicit Children(const std::vector<int>& parent)
      : first(parent.size() + 1, -1), next(parent.size()) {
    const int size = static_cast<int>(parent.size());
    for (int node = size - 1; node >= 0; --node) {
      next[node] = std::exchange(first[parent[node] < 0 ? size : parent[node]], node);
    }
  }

  std::vector<int> first;
  std::vector<int> next;
};

// Gives each column the last column of its supernode.
class Grouping {
 public:
  explicit Grouping(const EliminationTree& tree)
      : tree_(tree),
        leader_(tree.parent.size()),
        width_(leader_.size(), 1),
        waste_(leader_.size(), 0),
        is_leaf_(leader_.size(), true) {
    std::iota(leader_.begin(), leader_.end(), 0);
    const Children children(tree.parent);
    std::vector<int> family;
    std::fill(leader_.end() - tree.border, leader_.end(), tree.size() - 1);
    for (int node = 0; node < tree.size() - tree.border; ++node) {
      family.clear();
      for (int child = children.first[node]; child >= 0; child = children.next[child]) {
        family.push_back(child);
      }
      absorb_children(node, family);
      join_leaves(node, family);
    }
    for (int node = static_cast<int>(leader_.size()) - 1; node >= 0; --node) {
      leader_[node] = leader_[leader_[node]];
    }
  }

  [[nodiscard]] const std::vector<int>& leaders() const { return leader_; }

 private:
  [[nodiscard]] int below(int node) const { return tree_.count[node] - 1; }

  // Along a chain each step looks cheap, so a child answers for all the zeros that it has gathered.
  void absorb_children(int node, std::vector<int>& family) {
    std::ranges::sort(family, {}, [&](int child) { return std::pair(-below(child), child); });
    for (const int child : family) {
      const double added = padding_cost(width_[child], below(child), width_[node] + below(node));
      const bool absorb = added == 0 || waste_[child] + added <= overhead(below(child));
      is_leaf_[node] = is_leaf_[node] && absorb && is_leaf_[child];
      if (!absorb) continue;
      leader_[child] = node;
      width_[node] += width_[child];
      waste_[node] += waste_[child] + added;
    }
  }

  // The columns of a dense matrix are sibling leaves: one update for the group beats one for each.
  void join_leaves(int node, const std::vector<int>& family) {
    int group = -1;
    for (const int child : family) {
      if (leader_[child] != child || !is_leaf_[child]) continue;
      const int padded = tree_.count[node] + widest_leaf_group / 2;
      if (padding_cost(width_[child], below(child), padded) > overhead(below(child))) continue;
      if (group >= 0 && width_[group] + width_[child] <= widest_leaf_group) {
        const auto [early, late] = std::minmax({group, child});
        leader_[early] = group = late;
        width_[late] += width_[early];
      } else {
        group = child;
      }
    }
  }

  const EliminationTree& tree_;
  std::vector<int> leader_;
  std::vector<int> width_;
  std::vector<double> waste_;
  std::vector<bool> is_leaf_;
};

}  // namespace

Supernodes amalgamate(const EliminationTree& tree) {
  const int size = static_cast<int>(tree.order.size());
  const Grouping grouping(tree);
  const std::vector<int>& leader = grouping.leaders();

  std::vector<int> group_of(size);
  std::vector<int> parent;
  for (int node = 0; node < size; ++node) {
    if (leader[node] != node) continue;
    group_of[node] = static_cast<int>(parent.size());
    parent.push_back(tree.parent[node]);
  }
  for (int node = 0; node < size; ++node) group_of[node] = group_of[leader[node]];
  for (int& above : parent) above = above < 0 ? -1 : group_of[above];

  const int count = static_cast<int>(parent.size());
  const std::vector<int> postorder = postorder_of(parent);
  std::vector<int> number(count);
  for (int s = 0; s < count; ++s) number[postorder[s]] = s;

  Supernodes supernodes{std::vector<int>(size), std::vector<int>(count + 1),
                        std::vector<int>(count)};
  for (int g = 0; g < count; ++g) {
    supernodes.parent[number[g]] = parent[g] < 0 ? -1 : number[parent[g]];
  }
  for (int node = 0; node < size; ++node) ++supernodes.first[number[group_of[node]] + 1];
  std::partial_sum(supernodes.first.begin(), supernodes.first.end(), supernodes.first.begin());
  std::vector<int> next = supernodes.first;
  for (int node = 0; node < size; ++node) {
    supernodes.order[next[number[group_of[node]]]++] = tree.order[node];
  }
  return supernodes;
}

}  // namespace saddle::internal
