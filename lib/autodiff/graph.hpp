#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "autodiff/operations.hpp"

namespace saddle::internal::autodiff {

/// A leaf has its index in `a`. A unary operation has its operand in both.
struct Node {
  Op op = Op::constant;
  int a = 0;
  int b = 0;

  bool operator==(const Node&) const = default;
};

struct NodeHash {
  std::size_t operator()(const Node& node) const {
    return (static_cast<std::size_t>(node.op) * 1'000'003 + node.a) * 998'244'353 + node.b;
  }
};

/// Expressions, each node after its operands. Nodes are simplified as they are added, so that no
/// operation has only constants, and none multiplies by 1 or adds 0.
///
/// Nothing that works on a Graph recurses: an expression may be as deep as it is long.
class Graph {
 public:
  enum Degree : std::uint8_t { number, affine, quadratic, general };

  /// Of its first `shared_nodes` nodes, none is added twice.
  explicit Graph(int shared_nodes = 0) : shared_nodes_(shared_nodes) {}

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] const Node& operator[](int node) const { return nodes_[node]; }

  /// In the variables. A parameter counts as a number.
  [[nodiscard]] Degree degree(int node) const { return traits_[node].degree; }

  /// Whether its derivative can be other than zero.
  [[nodiscard]] bool is_active(int node) const { return traits_[node].mentions > 0; }

  /// How often it mentions a variable, up to 255.
  [[nodiscard]] int mentions(int node) const { return traits_[node].mentions; }

  [[nodiscard]] std::optional<double> constant_of(int node) const {
    if (nodes_[node].op != Op::constant) return std::nullopt;
    return constants_[nodes_[node].a];
  }

  // Each returns a node.
  int constant(double value);
  int leaf(Op op, int index) { return append({op, index, index}); }
  int make(Op op, int a);
  int make(Op op, int a, int b);

  /// The condition is 1 or 0.
  int choose(int condition, int then, int otherwise);
  int negation(int condition) { return make(Op::equal, condition, constant(0)); }

  [[nodiscard]] double value(int node, const double* x) const;

 private:
  struct Traits {
    Degree degree = number;
    std::uint8_t mentions = 0;
  };

  int append(Node node);
  [[nodiscard]] Traits traits_of(Node node) const;
  std::optional<int> with_constant(Op op, int other, double value);

  std::vector<Node> nodes_;
  std::vector<Traits> traits_;
  std::vector<double> constants_;
  int shared_nodes_;
  std::unordered_map<Node, int, NodeHash> known_;
  std::unordered_map<std::uint64_t, int> known_constants_;
};

}  // namespace saddle::internal::autodiff
