// The two ways to cut a model into the blocks of ADMM.
#pragma once

#include <memory>

#include "models/fit/task.hpp"

namespace saddle::internal::fit {

/// A model as a separable problem. It refers to the Task, and its blocks report back to it.
class Splitting {
 public:
  virtual ~Splitting() = default;

  /// Runs ADMM from a point of the model.
  virtual Result solve(const Point& start, Options options) = 0;

  /// Makes a point of the model from ADMM's latest iterate.
  virtual void recover(const Point& iterate, Point& point) const = 0;
};

/// Each makes at most `blocks` blocks of this member's share.
[[nodiscard]] std::unique_ptr<Splitting> split_by_rows(const Task& task, int blocks);
[[nodiscard]] std::unique_ptr<Splitting> split_by_columns(const Task& task, int blocks);

}  // namespace saddle::internal::fit
