#pragma once

#include "optimality/models/samples.hpp"
#include "optimality/verifier.hpp"

namespace saddle::internal::fit {

/// Bounds how far a model's objective is above the minimum, by Fenchel duality.
///
/// x is the model, and y holds a slope αᵢ for each sample. With R the penalty and m the number of
/// samples, every α in the domain of ℓ*, with Σα = 0 if there is an intercept, proves the minimum
/// to be at least −mean ℓ*(αᵢ) − R*(−Xᵀα/m). The check first moves y into that set.
class GapVerifier final : public Verifier {
 public:
  explicit GapVerifier(const Samples& task);

  [[nodiscard]] Point origin() const override;
  [[nodiscard]] Assessment assess(Point& point, Tolerance tolerance) override;

  /// Sets y to the slopes of the losses at x, for a method that has no dual point of its own.
  void set_slopes(Point& point);

  /// Of the absolute tolerance: the objective of the best constant model, if that is below 1.
  [[nodiscard]] double unit() const { return unit_; }

 private:
  struct Penalty {
    double value = 0;
    double gap = 0;      ///< R(w) + R*(−g) + wᵀg
    double product = 0;  ///< wᵀg
    double largest = 0;  ///< ‖g‖∞
  };

  void score(const Vector& x);
  void tidy_slopes(Vector& slopes) const;
  [[nodiscard]] Penalty weigh_penalty(const Vector& x) const;
  [[nodiscard]] double loss_gap(const Vector& slopes, double scale) const;
  [[nodiscard]] Violation stationarity(const Vector& slopes, Tolerance tolerance);

  const Samples& task_;
  double unit_ = 1;
  Vector scores_;
  Vector gradient_;  // g = Xᵀα/m
  Vector sizes_;     // of each column's terms in g, then of the columns themselves
};

}  // namespace saddle::internal::fit
