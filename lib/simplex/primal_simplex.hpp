#pragma once

#include "simplex/ratio_tests.hpp"
#include "simplex/run.hpp"
#include "simplex/shortlist.hpp"

namespace saddle::internal::simplex {

/// The bounded primal simplex method, with Harris's Devex pricing (1973). It takes over where the
/// basis is primal feasible: after a change of costs, or once their shifts are taken back.
///
/// It keeps the variables feasible by shifting bounds, which it leaves shifted.
class PrimalSimplex {
 public:
  PrimalSimplex(Tableau& tableau, Run& run);

  /// From a basis whose x and d have been computed.
  [[nodiscard]] Outcome optimize();

 private:
  enum class Attempt { stepped, failed, ended };

  [[nodiscard]] Attempt bring_in(int entering);
  void recompute();
  void start();
  void rate(int variable);
  void reset_reference();
  void update_weights(int position, int entering);
  void perturb_bounds();
  void step(int entering, double direction, Blocker leaving);

  Tableau& tableau_;
  Run& run_;
  Vector weights_;  // about the squared length of each edge, in the reference variables
  std::vector<char> in_reference_;
  Shortlist gains_;
};

}  // namespace saddle::internal::simplex
