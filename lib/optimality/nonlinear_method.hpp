#pragma once

#include "optimality/monitor.hpp"

namespace saddle::internal {

/// Looks for a contradiction among the linear rows and the bounds, and offers its certificate.
using LinearCheck = std::function<void(Monitor&)>;

/// A method for nonlinear programs, with the analysis that it keeps from one solve to the next.
///
/// It is made from an Evaluator with no crossed bounds and a Context, which both outlive it. It
/// reads the bounds and the options afresh in each run.
class NonlinearMethod {
 public:
  virtual ~NonlinearMethod() = default;

  /// `start` has x, y and z at full size, and x is between its bounds.
  virtual void run(const Point& start, Monitor& monitor) = 0;
};

}  // namespace saddle::internal
