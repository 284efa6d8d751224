#pragma once

#include <array>
#include <cmath>
#include <initializer_list>
#include <limits>

#include "saddle/types.hpp"

namespace saddle::internal {

/// Tells when an iteration has stopped making progress.
class StallWatch {
 public:
  /// Progress is an error that falls below `gain` times its record. `patience` steps in a row
  /// without any are a stall.
  explicit StallWatch(int patience, double gain = 0.5) : patience_(patience), gain_(gain) {}

  /// Takes a step's errors, at most three, and returns whether it made progress. A `value` that is
  /// being minimized makes progress by any fall beyond rounding.
  bool record(std::initializer_list<double> errors, double value = infinity) {
    bool progress = value + std::numeric_limits<double>::epsilon() * std::abs(value) < least_value_;
    least_value_ = std::fmin(least_value_, value);
    double* record = records_.data();
    for (const double error : errors) {
      if (error < gain_ * *record) {
        *record = error;
        progress = true;
      }
      ++record;
    }
    idle_steps_ = progress ? 0 : idle_steps_ + 1;
    return progress;
  }

  [[nodiscard]] bool stalled() const { return idle_steps_ >= patience_; }
  void reset() { *this = StallWatch(patience_, gain_); }

 private:
  int patience_;
  double gain_;
  int idle_steps_ = 0;
  double least_value_ = infinity;
  std::array<double, 3> records_{infinity, infinity, infinity};
};

}  // namespace saddle::internal
