// Partial separability: a formula is a constant, linear terms and a sum of small *elements*.
#pragma once

#include <string>
#include <unordered_map>

#include "autodiff/formulas.hpp"

namespace saddle::internal::autodiff {

struct Element {
  int node;
  double coefficient;
};

struct Terms {
  double constant = 0;
  std::vector<LinearTerm> linear;  ///< a variable may recur
  std::vector<Element> elements;
};

/// Takes a formula apart, through its sums and constant factors.
[[nodiscard]] Terms terms_of(const Graph& graph, const Formula& formula);

/// An element with its variables and numbers taken out. The last node is its value.
struct Shape {
  std::vector<Node> nodes;
  std::vector<int> variables;
  std::vector<double> parameters;

  [[nodiscard]] std::string_view key() const {
    return {reinterpret_cast<const char*>(nodes.data()), nodes.size() * sizeof(Node)};
  }
};

/// Finds the shapes of elements. A long affine part becomes an *inner variable*, numbered after the
/// model's own: the square of a sum of k variables then has one second derivative, and not k²/2.
class ShapeFinder {
 public:
  ShapeFinder(const Graph& graph, Index variables)
      : graph_(graph), variables_(static_cast<int>(variables)), place_(graph.size(), -1) {}

  /// The result lives until the next call.
  [[nodiscard]] const Shape& shape_of(int element);

  /// The node of each inner variable.
  [[nodiscard]] const std::vector<int>& inner_nodes() const { return inner_nodes_; }

 private:
  [[nodiscard]] bool is_input(int node) const;
  [[nodiscard]] Node leaf_for(int node);

  const Graph& graph_;
  int variables_;
  std::vector<int> inner_nodes_;
  std::unordered_map<int, int> inner_variable_of_;
  Shape shape_;
  std::vector<int> place_;  // of each node in the shape, or −1
  std::vector<int> placed_;
  std::vector<int> pending_;
};

}  // namespace saddle::internal::autodiff
