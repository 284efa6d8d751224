#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "saddle/quadratic_program.hpp"

namespace saddle::internal::families {

/// Collects a problem with a diagonal P, a variable and a row at a time, and draws its data.
///
/// C++ leaves the order of a call's arguments open, so draw in at most one of them. The fields of a
/// braced list are evaluated in order.
class Builder {
 public:
  /// Adds ½·curvature·x² + cost·x to the objective.
  struct Variable {
    double curvature = 0;
    double cost = 0;
    double lower = -infinity;
    double upper = infinity;
  };

  explicit Builder(std::uint64_t seed) : engine_(seed) {}

  // The standard's distributions differ between libraries; its engine does not.
  double uniform(double low, double high) {
    return low + (high - low) * 0x1p-53 * static_cast<double>(engine_() >> 11);
  }
  Index below(Index count) { return static_cast<Index>(engine_() % count); }

  /// Each returns the index of what it added.
  Index add(const Variable& variable);
  Index add_row(double lower, double upper);
  Index add_equality(double value = 0) { return add_row(value, value); }

  /// Entries at the same place add up.
  void put(Index row, Index variable, double value) { entries_.emplace_back(row, variable, value); }

  [[nodiscard]] QuadraticProgram finish() const;

 private:
  std::mt19937_64 engine_;
  std::vector<Variable> variables_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  std::vector<Eigen::Triplet<double>> entries_;
};

void build_grid(Builder& builder, Index size);
void build_cube(Builder& builder, Index size);
void build_mpc(Builder& builder, Index size);
void build_lasso(Builder& builder, Index size);
void build_svm(Builder& builder, Index size);
void build_consensus(Builder& builder, Index size);
void build_portfolio(Builder& builder, Index size);
void build_network(Builder& builder, Index size);
void build_sharing(Builder& builder, Index size);

}  // namespace saddle::internal::families
