#pragma once

#include <random>
#include <vector>

#include "prox/loss/descent.hpp"

namespace saddle::internal::loss {

/// Coordinate ascent on the dual, one sample at a time in a seeded random order, with shrinking
/// (Hsieh, Chang, Lin, Keerthi and Sundararajan, 2008; with l1, Shalev-Shwartz and Zhang, 2016).
///
/// It needs a ridge on every variable. One that has none gets a proximal term, whose center follows
/// it; for the intercept, that is the method of multipliers on Σα = 0.
class DualAscent final : public Descent {
 public:
  DualAscent(Problem& problem, Iterate& iterate);

  void start() override;
  void refresh() override;

  /// One pass over all the samples, then passes over those that still move.
  bool step(double target) override;

  /// Valid where every variable has a ridge.
  [[nodiscard]] ProxError error() const override;

 private:
  struct Pass {
    double loss = 0;
    double gap = 0;
    double entries = 0;
  };

  [[nodiscard]] Pass pass();
  void prefetch(int soon, int later) const;
  void move(Index i, double change);
  void place_weights();
  [[nodiscard]] double recenter_intercept();

  Problem& problem_;
  Iterate& iterate_;
  Csc rows_;
  Vector squares_;  // of the rows
  double ridge_ = 0;
  double intercept_ridge_ = 0;
  Vector center_;
  Vector unshrunk_;  // the weights before l1 shrinks them
  std::vector<int> active_;
  double reach_ = infinity;  // the furthest from its corner that a hinge moved in the last pass
  std::mt19937_64 random_;
};

}  // namespace saddle::internal::loss
