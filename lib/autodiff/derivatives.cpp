#include "autodiff/derivatives.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace saddle::internal::autodiff {
namespace {

// A Hessian that takes more steps would also be too dense to factor.
constexpr std::int64_t most_edges = 20'000'000;

// A node, with the arithmetic that makes others.
struct Symbol {
  [[nodiscard]] Symbol operator()(Op op) const { return {graph, graph->make(op, node)}; }
  [[nodiscard]] Symbol operator()(Op op, Symbol b) const {
    return {graph, graph->make(op, node, b.node)};
  }
  Symbol operator-() const { return (*this)(Op::negate); }
  Symbol operator+(Symbol b) const { return (*this)(Op::add, b); }
  Symbol operator-(Symbol b) const { return (*this)(Op::subtract, b); }
  Symbol operator*(Symbol b) const { return (*this)(Op::multiply, b); }
  Symbol operator/(Symbol b) const { return (*this)(Op::divide, b); }

  Graph* graph;
  int node;
};

// Of f(a, b).
struct Partials {
  Symbol a, aa, b, ab, bb;
};

Partials partials_of(Graph& graph, int node) {
  using enum Op;
  const auto number = [&](double value) { return Symbol{&graph, graph.constant(value)}; };
  const Symbol zero = number(0), one = number(1), two = number(2);
  const Symbol f{&graph, node}, a{&graph, graph[node].a}, b{&graph, graph[node].b};
  const auto unary = [&](Symbol first, Symbol second) {
    return Partials{first, second, zero, zero, zero};
  };
  // The inverse functions have f″ = factor·a·f′², or that times f′ too.
  const auto rational = [&](Symbol d, double factor) {
    return unary(d, number(factor) * a * (d * d));
  };
  const auto radical = [&](Symbol d, double factor) {
    return unary(d, number(factor) * a * (d * d) * d);
  };
  // clang-format off
  switch (graph[node].op) {
    case add:      return {one, zero, one, zero, zero};
    case subtract: return {one, zero, -one, zero, zero};
    case multiply:
    case strong_multiply: return {b, zero, a, one, zero};
    case divide: {
      const Symbol r = one / b;
      return {r, zero, -(f * r), -(r * r), two * f * (r * r)};
    }
    case power: {
      const Symbol lower = a(power, b - one), ln = a(log);
      return {b * lower, b * (b - one) * a(power, b - two), f * ln, lower * (one + b * ln), f * ln * ln};
    }
    case atan2: {
      const Symbol r = one / (a * a + b * b), twist = two * a * b * (r * r);
      return {b * r, -twist, -(a * r), (a * a - b * b) * (r * r), twist};
    }
    case negate: return unary(-one, zero);
    case square: return unary(two * a, two);
    case sqrt:   return unary(number(0.5) / f, number(-0.25) / (f * a));
    case exp:    return unary(f, f);
    case log:    return unary(one / a, -(one / a)(square));
    case sin:    return unary(a(cos), -f);
    case cos:    return unary(-a(sin), -f);
    case tan:    return unary(one + f * f, two * f * (one + f * f));
    case sinh:   return unary(a(cosh), f);
    case cosh:   return unary(a(sinh), f);
    case tanh:   return unary(one - f * f, two * f * (f * f - one));
    case asin:   return radical(one / (one - a * a)(sqrt), 1);
    case acos:   return radical(-one / (one - a * a)(sqrt), 1);
    case asinh:  return radical(one / (a * a + one)(sqrt), -1);
    case acosh:  return radical(one / (a * a - one)(sqrt), -1);
    case atan:   return rational(one / (one + a * a), -2);
    case atanh:  return rational(one / (one - a * a), 2);
    case abs:    return unary(one - two * a(less, zero), zero);
    default:     return unary(zero, zero);
  }
  // clang-format on
}

// Each node has an adjoint, and an edge between two nodes carries the second derivative in them.
// Eliminating a node hands both on to its operands, until only variables are left.
class ReverseSweep {
 public:
  ReverseSweep(Graph& graph, int root)
      : graph_(graph), zero_(graph.constant(0)), adjoints_(root + 1, zero_), edges_(root + 1) {
    adjoints_[root] = graph.constant(1);
    for (int node = 0; node <= root; ++node) {
      if (graph[node].op == Op::strong_multiply) product_ = Op::strong_multiply;
    }
    for (int node = root; node >= 0; --node) {
      if (graph.is_active(node) && !is_leaf(graph[node].op)) eliminate(node);
    }
  }

  Derivatives result() {
    Derivatives found{.gradient = {}, .hessian = std::vector<Derivative>()};
    for (int node = 0; node < std::ssize(adjoints_); ++node) {
      if (graph_[node].op != Op::variable) continue;
      if (adjoints_[node] != zero_) found.gradient.push_back({adjoints_[node], graph_[node].a});
      for (const auto [other, weight] : take_edges(node)) {
        found.hessian->push_back({weight, graph_[node].a, graph_[other].a});
      }
    }
    if (edge_count_ > most_edges) found.hessian.reset();
    return found;
  }

 private:
  struct Edge {
    int other;
    int weight;
  };

  int times(int a, int b) { return graph_.make(product_, a, b); }

  // An edge is kept by the end that is eliminated first.
  void add_edge(int i, int j, int weight) {
    if (weight == zero_ || !graph_.is_active(i) || !graph_.is_active(j)) return;
    if (++edge_count_ > most_edges) return;
    const auto rank = [&](int node) { return std::pair(!is_leaf(graph_[node].op), node); };
    if (rank(i) < rank(j)) std::swap(i, j);
    edges_[i].push_back({j, weight});
  }

  // For a term that stands on both sides of the diagonal.
  void add_mirrored_edge(int i, int j, int weight) {
    add_edge(i, j, i == j ? graph_.make(Op::add, weight, weight) : weight);
  }

  std::vector<Edge> take_edges(int node) {
    std::vector<Edge> edges = std::exchange(edges_[node], {}), merged;
    if (edge_count_ > most_edges) return {};
    std::ranges::stable_sort(edges, {}, &Edge::other);
    for (const Edge edge : edges) {
      if (merged.empty() || merged.back().other != edge.other) {
        merged.push_back(edge);
      } else {
        merged.back().weight = graph_.make(Op::add, merged.back().weight, edge.weight);
      }
    }
    return merged;
  }

  void eliminate(int node) {
    const int a = graph_[node].a, b = graph_[node].b, adjoint = adjoints_[node];
    if (adjoint == zero_ && edges_[node].empty()) return;
    const Partials d = partials_of(graph_, node);
    const int da = graph_.is_active(a) ? d.a.node : zero_;
    const int db = graph_.is_active(b) ? d.b.node : zero_;
    for (const auto [other, weight] : take_edges(node)) {
      if (other == node) {
        add_edge(a, a, times(times(weight, da), da));
        add_mirrored_edge(a, b, times(times(weight, da), db));
        add_edge(b, b, times(times(weight, db), db));
      } else {
        add_mirrored_edge(a, other, times(weight, da));
        add_mirrored_edge(b, other, times(weight, db));
      }
    }
    add_edge(a, a, times(adjoint, d.aa.node));
    add_mirrored_edge(a, b, times(adjoint, d.ab.node));
    add_edge(b, b, times(adjoint, d.bb.node));
    adjoints_[a] = graph_.make(Op::add, adjoints_[a], times(adjoint, da));
    adjoints_[b] = graph_.make(Op::add, adjoints_[b], times(adjoint, db));
  }

  Graph& graph_;
  int zero_;
  Op product_ = Op::multiply;  // strong beside a conditional, whose other branch may be NaN
  std::vector<int> adjoints_;
  std::vector<std::vector<Edge>> edges_;
  std::int64_t edge_count_ = 0;
};

}  // namespace

Derivatives differentiate(Graph& graph, int root) { return ReverseSweep(graph, root).result(); }

}  // namespace saddle::internal::autodiff
