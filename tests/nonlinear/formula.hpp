// Small nonlinear programs from their formulas alone, by automatic differentiation.
#pragma once

#include <array>
#include <functional>
#include <initializer_list>
#include <vector>

#include "saddle/nonlinear_program.hpp"

namespace saddle::testing {

/// A value with its gradient and the lower triangle of its Hessian, by rows.
struct Jet {
  static constexpr int most_variables = 10;

  Jet(double constant = 0);

  double value;
  std::array<double, most_variables> gradient;
  std::array<double, (most_variables + 1) * most_variables / 2> hessian;
};

Jet operator+(const Jet& a, const Jet& b);
Jet operator-(const Jet& a, const Jet& b);
Jet operator-(const Jet& a);
Jet operator*(const Jet& a, const Jet& b);
Jet operator/(const Jet& a, const Jet& b);
Jet sq(const Jet& a);
Jet pow(const Jet& a, double exponent);
Jet exp(const Jet& a);
Jet log(const Jet& a);
Jet sin(const Jet& a);
Jet cos(const Jet& a);

/// x[1] to x[n], as in the literature.
using Variables = const Jet*;

/// Returns the objective, then the equalities c(x) = 0, then the inequalities c(x) ≥ 0.
using Formulas = std::function<std::vector<Jet>(Variables x)>;

Vector vec(const std::vector<double>& values);

NonlinearProgram from_formulas(Index variables, Index equalities, const Formulas& formulas);

}  // namespace saddle::testing
