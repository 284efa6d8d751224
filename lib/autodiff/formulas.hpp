// What a Model holds.
#pragma once

#include <algorithm>

#include "autodiff/graph.hpp"
#include "saddle/model.hpp"

namespace saddle::internal::autodiff {

struct LinearTerm {
  int variable;
  double coefficient;
};

/// A node, plus linear terms that a file gives apart from it.
struct Formula {
  int node = 0;  ///< a model's first node is the number 0
  std::vector<LinearTerm> linear{};
};

struct Formulas {
  Graph graph;
  Formula objective{graph.constant(0)};
  Sense sense = Sense::minimize;
  std::vector<Formula> rows;
  std::vector<double> l, u;
  std::vector<double> lb, ub, start;
  Names names;  ///< a list ends at its last name, and may have blanks

  [[nodiscard]] Index variables() const { return std::ssize(lb); }
  [[nodiscard]] bool is_linear(const Formula& f) const {
    return graph.degree(f.node) <= Graph::affine;
  }
};

/// The library's way into the public classes.
struct Access {
  [[nodiscard]] static Formulas& formulas(Model& model) { return *model.formulas_; }
  [[nodiscard]] static const Formulas& formulas(const Model& model) { return *model.formulas_; }

  [[nodiscard]] static Expression expression(std::shared_ptr<Formulas> owner, int node);
  [[nodiscard]] static std::optional<double> number(const Expression& e);

  /// Refuses an expression of another model.
  [[nodiscard]] static int node_in(Formulas& formulas, const Expression& e);

  /// A unary operation takes its operand twice.
  [[nodiscard]] static Expression combine(Op op, const Expression& a, const Expression& b);
};

/// The model with its rows in this order, by callbacks.
[[nodiscard]] NonlinearProgram program_of(const Formulas& model, std::span<const int> rows,
                                          int threads);

[[nodiscard]] double objective_at(const Formulas& model, const Vector& x);

/// The rows in their order, but with the linear ones last.
[[nodiscard]] std::vector<int> nonlinear_rows_first(const Formulas& model);

}  // namespace saddle::internal::autodiff
