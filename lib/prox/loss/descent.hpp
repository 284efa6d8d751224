#pragma once

#include "prox/loss/problem.hpp"
#include "saddle/function.hpp"

namespace saddle::internal::loss {

/// What a method believes of its iterate. It says when a check is worth its cost, and no more.
struct Estimate {
  double objective = 0;
  double gap = infinity;
};

/// A method that improves an Iterate of a Problem, both of which outlive it.
class Descent {
 public:
  virtual ~Descent() = default;

  /// Takes up the iterate. Between two calls, only the method may change it.
  virtual void start() = 0;

  /// Takes up new labels, weights or centers in the problem, keeping what it can.
  virtual void refresh() = 0;

  /// Works towards a gap of `target`. Returns false if rounding allows no more progress.
  virtual bool step(double target) = 0;

  /// Of the iterate, exactly: its largest violation of stationarity, and its losses' Fenchel gap.
  [[nodiscard]] virtual ProxError error() const = 0;

  [[nodiscard]] const Estimate& estimate() const { return estimate_; }

 protected:
  Estimate estimate_;
};

}  // namespace saddle::internal::loss
