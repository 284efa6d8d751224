#pragma once

#include <array>

#include "autodiff/separation.hpp"
#include "autodiff/tape.hpp"
#include "linalg/lists.hpp"

namespace saddle::internal::autodiff {

/// Formulas, compiled: their elements are grouped by shape, and each shape is differentiated once.
/// x includes the inner variables. Patterns have repeated entries, whose values are to be added.
class ElementSums {
 public:
  /// What one evaluation at a time needs.
  struct Workspace {
    int threads = 1;
    std::vector<double> registers{};
    std::vector<double> element_values{};
  };

  ElementSums(const Graph& graph, std::span<const Formula* const> formulas, ShapeFinder& shapes);

  [[nodiscard]] bool has_hessian() const { return has_hessian_; }
  [[nodiscard]] Index jacobian_size() const { return sizes_[1] + std::ssize(linear_.items); }
  [[nodiscard]] Index hessian_size() const { return sizes_[2]; }

  [[nodiscard]] Pattern jacobian_pattern() const;
  [[nodiscard]] Pattern hessian_pattern() const;  ///< the upper triangle

  void values(const double* x, Workspace& work, double* out) const;
  void jacobian(const double* x, Workspace& work, double* out) const;
  void hessian(const double* x, const double* weights, Workspace& work, double* out) const;

 private:
  // The arrays go by the order of the derivative.
  struct Group {
    Instances instances;
    std::vector<int> rows;
    std::vector<double> coefficients;
    std::array<std::vector<Derivative>, 3> outputs;
    std::array<Tape, 3> tapes;
    std::array<Index, 3> offsets{};
  };
  struct Batch {
    int group, first, end;
  };

  void compile(Group& group, const Shape& shape);
  void lay_out(int order);
  void run(int order, const double* x, const double* row_weights, Workspace& work,
           double* out) const;

  std::vector<Group> groups_;
  std::vector<double> constants_;
  Lists<LinearTerm> linear_;
  Lists<int> elements_of_row_;  // their places among the values
  std::array<std::vector<Batch>, 3> batches_;
  std::array<Index, 3> sizes_{};
  std::array<std::size_t, 3> work_{};  // instructions
  std::size_t scratch_size_ = 0;
  bool has_hessian_ = true;
};

}  // namespace saddle::internal::autodiff
