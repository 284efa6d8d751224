#include "nonlinear/formula.hpp"

#include <cmath>
#include <memory>

namespace saddle::testing {
namespace {

/// The chain rule for a function of a and b, given its value and partial derivatives.
Jet chain(const Jet& a, const Jet& b, double f, double fa, double fb, double faa, double fab) {
  Jet result(f);
  const double* da = a.gradient.data();
  const double* db = b.gradient.data();
  double* hessian = result.hessian.data();
  const double* dda = a.hessian.data();
  const double* ddb = b.hessian.data();
  for (int i = 0, k = 0; i < Jet::most_variables; ++i) {
    result.gradient[i] = fa * da[i] + fb * db[i];
    for (int j = 0; j <= i; ++j, ++k) {
      hessian[k] =
          fa * dda[k] + fb * ddb[k] + faa * da[i] * da[j] + fab * (da[i] * db[j] + da[j] * db[i]);
    }
  }
  return result;
}

Jet chain(const Jet& a, double f, double first, double second) {
  return chain(a, a, f, first, 0, second, 0);
}

/// Evaluates the formulas once for each point.
struct Evaluation {
  const std::vector<Jet>& at(const ConstVectorView& x) {
    if (x.size() == point.size() && x == point) return values;
    std::vector<Jet> variables(x.size() + 1);
    for (Index j = 0; j < x.size(); ++j) {
      variables[j + 1].value = x[j];
      variables[j + 1].gradient.at(j) = 1;
    }
    point = x;
    return values = formulas(variables.data());
  }

  Formulas formulas;
  Vector point{};
  std::vector<Jet> values{};
};

}  // namespace

Jet::Jet(double constant) : value(constant), gradient{}, hessian{} {}

Jet operator+(const Jet& a, const Jet& b) { return chain(a, b, a.value + b.value, 1, 1, 0, 0); }
Jet operator-(const Jet& a, const Jet& b) { return chain(a, b, a.value - b.value, 1, -1, 0, 0); }
Jet operator-(const Jet& a) { return chain(a, -a.value, -1, 0); }
Jet operator*(const Jet& a, const Jet& b) {
  return chain(a, b, a.value * b.value, b.value, a.value, 0, 1);
}
Jet operator/(const Jet& a, const Jet& b) { return a * pow(b, -1); }
Jet sq(const Jet& a) { return a * a; }

Jet pow(const Jet& a, double exponent) {
  return chain(a, std::pow(a.value, exponent), exponent * std::pow(a.value, exponent - 1),
               exponent * (exponent - 1) * std::pow(a.value, exponent - 2));
}

Jet exp(const Jet& a) { return chain(a, std::exp(a.value), std::exp(a.value), std::exp(a.value)); }
Jet log(const Jet& a) { return chain(a, std::log(a.value), 1 / a.value, -1 / (a.value * a.value)); }
Jet sin(const Jet& a) { return chain(a, std::sin(a.value), std::cos(a.value), -std::sin(a.value)); }
Jet cos(const Jet& a) {
  return chain(a, std::cos(a.value), -std::sin(a.value), -std::cos(a.value));
}

Vector vec(const std::vector<double>& values) {
  return Eigen::Map<const Vector>(values.data(), std::ssize(values));
}

NonlinearProgram from_formulas(Index variables, Index equalities, const Formulas& formulas) {
  const auto state = std::make_shared<Evaluation>(Evaluation{formulas});
  const Index n = variables;
  const Index m = std::ssize(state->at(Vector::Ones(n))) - 1;
  NonlinearProgram problem{.variables = n};
  problem.objective = [=](ConstVectorView x) { return state->at(x)[0].value; };
  problem.gradient = [=](ConstVectorView x, VectorView gradient) {
    std::copy_n(state->at(x)[0].gradient.begin(), n, gradient.data());
  };
  problem.hessian = [=](ConstVectorView x, double sigma, ConstVectorView y, VectorView values) {
    const std::vector<Jet>& jets = state->at(x);
    for (Index i = 0; i <= y.size(); ++i) {
      const double weight = i == 0 ? sigma : y[i - 1];
      for (Index k = 0; k < values.size(); ++k) values[k] += weight * jets[i].hessian[k];
    }
  };
  if (m == 0) return problem;

  problem.constraints = [=](ConstVectorView x, VectorView values) {
    const std::vector<Jet>& jets = state->at(x);
    for (Index i = 0; i < m; ++i) values[i] = jets[i + 1].value;
  };
  problem.jacobian = [=](ConstVectorView x, VectorView values) {
    const std::vector<Jet>& jets = state->at(x);
    for (Index i = 0; i < m; ++i) std::copy_n(jets[i + 1].gradient.begin(), n, &values[i * n]);
  };
  problem.l = Vector::Zero(m);
  problem.u = Vector::Constant(m, infinity);
  problem.u.head(equalities).setZero();
  return problem;
}

}  // namespace saddle::testing
