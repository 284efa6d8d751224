#pragma once

#include <memory>

#include "core/stall.hpp"
#include "prox/loss/descent.hpp"

namespace saddle::internal::loss {

/// A Problem, an Iterate of it, and the method that suits them.
///
/// Dual coordinate ascent is the fastest method where it works, but how well it works depends on
/// more than the shape. So the automatic choice watches it, and hands its iterate to Newton's
/// method if it slows.
class Minimizer {
 public:
  /// `method` is automatic, newton or coordinate_descent. The iterate begins at zero.
  explicit Minimizer(Problem stated, Method method = Method::automatic);
  Minimizer(const Minimizer&) = delete;
  Minimizer& operator=(const Minimizer&) = delete;

  /// Takes up the problem as it now is. Only before the first call may others set the iterate.
  void refresh();

  /// Works towards a gap of `target`. Returns false if rounding allows no more progress.
  bool step(double target);

  [[nodiscard]] const Estimate& estimate() const { return descent_->estimate(); }
  [[nodiscard]] ProxError error() const { return descent_->error(); }

  /// The one that runs now.
  [[nodiscard]] Method method() const;

  Problem problem;
  Iterate iterate;

 private:
  [[nodiscard]] bool suits_dual() const;
  void begin(bool dual);

  Method requested_;
  bool dual_ = false;
  std::unique_ptr<Descent> descent_;
  StallWatch dual_watch_{0};
};

}  // namespace saddle::internal::loss
