#include "autodiff/separation.hpp"

#include <queue>

namespace saddle::internal::autodiff {
namespace {

constexpr int longest_inline_sum = 4;

}  // namespace

// The latest node goes first, so that one which several sums share is opened once.
Terms terms_of(const Graph& graph, const Formula& formula) {
  Terms terms{.linear = formula.linear, .elements = {}};
  std::priority_queue<std::pair<int, double>> open;
  const auto take = [&](int node, double weight) {
    if (const auto value = graph.constant_of(node)) {
      terms.constant += weight * *value;
    } else if (graph[node].op == Op::variable) {
      terms.linear.push_back({graph[node].a, weight});
    } else {
      open.emplace(node, weight);
    }
  };
  take(formula.node, 1);
  while (!open.empty()) {
    const int node = open.top().first;
    double weight = 0;
    for (; !open.empty() && open.top().first == node; open.pop()) weight += open.top().second;
    const auto [op, a, b] = graph[node];
    const std::optional<double> left = graph.constant_of(a), right = graph.constant_of(b);
    if (op == Op::add || op == Op::subtract) {
      take(a, weight);
      take(b, op == Op::add ? weight : -weight);
    } else if (op == Op::negate) {
      take(a, -weight);
    } else if (op == Op::multiply && left) {
      take(b, weight * *left);
    } else if ((op == Op::multiply || op == Op::divide) && right) {
      take(a, apply(op, weight, *right));
    } else {
      terms.elements.push_back({node, weight});
    }
  }
  return terms;
}

bool ShapeFinder::is_input(int node) const {
  return is_leaf(graph_[node].op) ||
         (graph_.degree(node) == Graph::affine && graph_.mentions(node) > longest_inline_sum);
}

Node ShapeFinder::leaf_for(int node) {
  if (const auto value = graph_.constant_of(node)) {
    shape_.parameters.push_back(*value);
    return {Op::parameter, static_cast<int>(shape_.parameters.size()) - 1};
  }
  int variable = graph_[node].a;
  if (graph_[node].op != Op::variable) {
    const int next = variables_ + static_cast<int>(inner_nodes_.size());
    variable = inner_variable_of_.try_emplace(node, next).first->second;
    if (variable == next) inner_nodes_.push_back(node);
  }
  shape_.variables.push_back(variable);
  return {Op::variable, static_cast<int>(shape_.variables.size()) - 1};
}

const Shape& ShapeFinder::shape_of(int element) {
  for (const int node : placed_) place_[node] = -1;
  placed_.clear();
  shape_.nodes.clear();
  shape_.variables.clear();
  shape_.parameters.clear();
  for (pending_ = {element}; !pending_.empty();) {
    const int node = pending_.back();
    const auto [op, a, b] = graph_[node];
    if (!is_input(node) && (place_[a] < 0 || place_[b] < 0)) {
      pending_.push_back(place_[a] < 0 ? a : b);
      continue;
    }
    pending_.pop_back();
    place_[node] = static_cast<int>(shape_.nodes.size());
    placed_.push_back(node);
    shape_.nodes.push_back(is_input(node) ? leaf_for(node) : Node{op, place_[a], place_[b]});
  }
  return shape_;
}

}  // namespace saddle::internal::autodiff
