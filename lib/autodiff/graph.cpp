#include "autodiff/graph.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <new>
#include <queue>

namespace saddle::internal::autodiff {

Graph::Traits Graph::traits_of(Node node) const {
  if (is_leaf(node.op)) return node.op == Op::variable ? Traits{affine, 1} : Traits{};
  const Traits a = traits_[node.a], b = traits_[node.b];
  const int higher = std::max(a.degree, b.degree);
  int degree = higher == number ? number : general;
  if (node.op == Op::add || node.op == Op::subtract || node.op == Op::negate) degree = higher;
  if (node.op == Op::multiply || node.op == Op::square) degree = a.degree + b.degree;
  if (node.op == Op::divide && b.degree == number) degree = a.degree;
  const int mentions =
      is_stepwise(node.op) ? 0 : a.mentions + (is_binary(node.op) ? b.mentions : 0);
  return {static_cast<Degree>(std::min<int>(degree, general)),
          static_cast<std::uint8_t>(std::min(mentions, 255))};
}

int Graph::append(Node node) {
  if (size() == std::numeric_limits<int>::max()) throw std::bad_alloc();
  if (size() < shared_nodes_) {
    const auto [entry, is_new] = known_.try_emplace(node, size());
    if (!is_new) return entry->second;
  }
  traits_.push_back(traits_of(node));
  nodes_.push_back(node);
  return size() - 1;
}

int Graph::constant(double value) {
  if (shared_nodes_ > 0) {
    const auto [entry, is_new] =
        known_constants_.try_emplace(std::bit_cast<std::uint64_t>(value), size());
    if (!is_new) return entry->second;
  }
  constants_.push_back(value);
  return leaf(Op::constant, static_cast<int>(constants_.size()) - 1);
}

int Graph::make(Op op, int a) {
  if (const auto value = constant_of(a)) return constant(apply(op, *value, *value));
  if (op == Op::negate && nodes_[a].op == Op::negate) return nodes_[a].a;
  if (op == Op::square && nodes_[a].op == Op::abs) a = nodes_[a].a;
  return append({op, a, a});
}

// A simpler form of `other op value`, if there is one.
std::optional<int> Graph::with_constant(Op op, int other, double value) {
  const bool product = op == Op::multiply || op == Op::strong_multiply;
  if ((op == Op::add || op == Op::subtract) && value == 0) return other;
  if ((product || op == Op::divide || op == Op::power) && value == 1) return other;
  if ((product || op == Op::divide) && value == -1) return make(Op::negate, other);
  if (product && value == 0) return constant(0);
  if (op != Op::power) return std::nullopt;
  if (value == 0) return constant(1);
  if (value == 0.5) return make(Op::sqrt, other);
  if (value == -1) return append({Op::divide, constant(1), other});
  if (value == 2) return make(Op::square, other);
  if (value == 3) return append({Op::multiply, other, make(Op::square, other)});
  if (value == 4) return make(Op::square, make(Op::square, other));
  return std::nullopt;
}

int Graph::make(Op op, int a, int b) {
  const std::optional<double> left = constant_of(a), right = constant_of(b);
  if (left && right) return constant(apply(op, *left, *right));
  const bool commutes = op == Op::add || op == Op::multiply || op == Op::strong_multiply;
  if (right || (left && commutes)) {
    if (const auto simpler = with_constant(op, right ? a : b, right ? *right : *left))
      return *simpler;
  }
  if (op == Op::subtract && left == 0.0) return make(Op::negate, b);
  if (op == Op::multiply && a == b) return make(Op::square, a);
  return append({op, a, b});
}

int Graph::choose(int condition, int then, int otherwise) {
  const int taken = make(Op::strong_multiply, condition, then);
  return make(Op::add, taken, make(Op::strong_multiply, negation(condition), otherwise));
}

double Graph::value(int node, const double* x) const {
  // Most expressions are a small part of their graph, so only that part is visited.
  std::vector<int> needed;
  for (std::priority_queue<int> open(std::less<int>(), std::vector{node}); !open.empty();) {
    const int next = open.top();
    open.pop();
    if (!needed.empty() && needed.back() == next) continue;
    needed.push_back(next);
    if (is_leaf(nodes_[next].op)) continue;
    open.push(nodes_[next].a);
    open.push(nodes_[next].b);
  }
  std::ranges::reverse(needed);
  std::vector<double> values;
  const auto known = [&](int operand) {
    return values[std::ranges::lower_bound(needed, operand) - needed.begin()];
  };
  for (const int next : needed) {
    const auto [op, a, b] = nodes_[next];
    values.push_back(op == Op::constant   ? constants_[a]
                     : op == Op::variable ? x[a]
                                          : apply(op, known(a), known(b)));
  }
  return values.back();
}

}  // namespace saddle::internal::autodiff
