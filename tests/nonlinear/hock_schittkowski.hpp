// From W. Hock and K. Schittkowski, Test Examples for Nonlinear Programming Codes (1981), with the
// starts and the optimal values that they publish.
#pragma once

#include "nonlinear/formula.hpp"

namespace saddle::testing {

struct PublishedProblem {
  int number;
  double optimum;
  std::vector<double> start;
  std::vector<double> lb;  ///< one number stands for all, and none for no bound
  std::vector<double> ub;
  Index equalities;
  std::vector<Jet> (*formulas)(Variables x);
};

std::vector<PublishedProblem> hock_schittkowski_to_53();
std::vector<PublishedProblem> hock_schittkowski_from_55();

}  // namespace saddle::testing
