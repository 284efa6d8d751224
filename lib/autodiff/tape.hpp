#pragma once

#include <span>
#include <vector>

#include "autodiff/derivatives.hpp"

namespace saddle::internal::autodiff {

/// The instances of one shape. Each array has `count` entries for its first item, then for the
/// second, and so on, so that vector instructions can run along the instances.
struct Instances {
  int count = 0;
  std::vector<int> variables;
  std::vector<double> parameters;
};

/// Straight-line code for some nodes of a graph, which runs on many instances at once.
class Tape {
 public:
  Tape() = default;
  Tape(const Graph& graph, std::span<const Derivative> outputs);

  /// The most instances in one run: as many as keep the registers in the first-level cache.
  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] std::size_t scratch_size() const { return std::size_t{1} * registers_ * lanes_; }
  [[nodiscard]] std::size_t length() const { return code_.size(); }

  static constexpr int most_lanes = 64;

  /// Runs `count` instances from `first` on. Output k of instance i, times weights[i − first], goes
  /// to out[k·instances.count + i]. A weight of zero gives zero, whatever the output.
  void run(const Instances& instances, int first, int count, const double* x, const double* weights,
           double* scratch, double* out) const;

 private:
  struct Instruction {
    Op op;
    int target;  // a register, or the output's index
    int a, b;    // registers, or the leaf's index
  };

  std::vector<Instruction> code_;
  std::vector<double> constants_;
  int registers_ = 0;
  int lanes_ = most_lanes;
};

}  // namespace saddle::internal::autodiff
