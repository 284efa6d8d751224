#include "ipopt/families.hpp"

#include <cmath>
#include <numbers>

namespace saddle::bench {
namespace {

/// Builds a problem from a model, whose `jacobian` and `hessian` call put(row, column, value) for
/// the same entries at every point.
template <class Model>
Instance instance_of(const Model& model, const Vector& start, Index rows) {
  const Index n = start.size();
  NonlinearProgram problem{.variables = n,
                           .l = Vector::Zero(rows),
                           .u = Vector::Zero(rows),
                           .lb = Vector::Constant(n, -infinity),
                           .ub = Vector::Constant(n, infinity)};
  const auto recorder = [](Pattern& pattern) {
    return [&pattern](Index i, Index j, double) { pattern.push_back({i, j}); };
  };
  const auto writer = [](VectorView& values) {
    return [next = values.data()](Index, Index, double value) mutable { *next++ = value; };
  };
  problem.objective = [=](ConstVectorView x) { return model.objective(x.data()); };
  problem.gradient = [=](ConstVectorView x, VectorView g) { model.gradient(x.data(), g.data()); };
  model.hessian(start.data(), 1, problem.l.data(), recorder(problem.hessian_pattern));
  problem.hessian = [=](ConstVectorView x, double sigma, ConstVectorView y, VectorView values) {
    model.hessian(x.data(), sigma, y.data(), writer(values));
  };
  if constexpr (requires { &Model::constraints; }) {
    problem.constraints = [=](ConstVectorView x, VectorView c) {
      model.constraints(x.data(), c.data());
    };
    model.jacobian(start.data(), recorder(problem.jacobian_pattern));
    problem.jacobian = [=](ConstVectorView x, VectorView values) {
      model.jacobian(x.data(), writer(values));
    };
  }
  return {problem, start};
}

double square(double a) { return a * a; }

struct Chain {
  Index n;

  double objective(const double* x) const {
    double sum = 0;
    for (Index i = 0; i + 1 < n; ++i)
      sum += 100 * square(x[i] * x[i] - x[i + 1]) + square(x[i] - 1);
    return sum;
  }
  void gradient(const double* x, double* g) const {
    for (Index i = 0; i + 1 < n; ++i) {
      g[i] += 400 * x[i] * (x[i] * x[i] - x[i + 1]) + 2 * (x[i] - 1);
      g[i + 1] -= 200 * (x[i] * x[i] - x[i + 1]);
    }
  }
  // sin(b − d)·sin(b + d) is written as (cos 2d − cos 2b)/2.
  void constraints(const double* x, double* c) const {
    for (Index i = 0; i + 2 < n; ++i) {
      const double a = x[i], b = x[i + 1], d = x[i + 2];
      c[i] = 3 * b * b * b + 2 * d + 4 * b - 8 + (std::cos(2 * d) - std::cos(2 * b)) / 2 -
             a * std::exp(a - b);
    }
  }
  void jacobian(const double* x, auto put) const {
    for (Index i = 0; i + 2 < n; ++i) {
      const double a = x[i], b = x[i + 1], d = x[i + 2], e = std::exp(a - b);
      put(i, i, -(1 + a) * e);
      put(i, i + 1, 9 * b * b + 4 + std::sin(2 * b) + a * e);
      put(i, i + 2, 2 - std::sin(2 * d));
    }
  }
  void hessian(const double* x, double sigma, const double* y, auto put) const {
    for (Index i = 0; i + 1 < n; ++i) {
      const double a = x[i], b = x[i + 1], e = std::exp(a - b);
      const double own = i + 2 < n ? y[i] : 0;
      const double previous = i > 0 ? y[i - 1] : 0;
      put(i, i, sigma * (1200 * a * a - 400 * b + 2) - own * (2 + a) * e);
      put(i + 1, i, -400 * sigma * a + own * (1 + a) * e);
      put(i + 1, i + 1,
          200 * sigma + own * (18 * b - a * e) + 2 * (own - previous) * std::cos(2 * b));
    }
  }
};

/// Step k holds the position p, the velocity v and the control u. Its rows are Euler's rule for p
/// and for v, and the power uv.
struct Oscillator {
  Index steps;
  double h;

  double objective(const double* x) const {
    return Eigen::Map<const Vector>(x, 3 * (steps + 1)).squaredNorm() / 2;
  }
  void gradient(const double* x, double* g) const { std::copy_n(x, 3 * (steps + 1), g); }
  void constraints(const double* x, double* c) const {
    for (Index k = 0; k < 3 * steps; k += 3) {
      const double p = x[k], v = x[k + 1], u = x[k + 2];
      c[k] = (x[k + 3] - p) / h - v;
      c[k + 1] = (x[k + 4] - v) / h - ((1 - p * p) * v - p + u);
      c[k + 2] = u * v;
    }
  }
  void jacobian(const double* x, auto put) const {
    for (Index k = 0; k < 3 * steps; k += 3) {
      const double p = x[k], v = x[k + 1], u = x[k + 2];
      put(k, k, -1 / h);
      put(k, k + 1, -1);
      put(k, k + 3, 1 / h);
      put(k + 1, k, 2 * p * v + 1);
      put(k + 1, k + 1, p * p - 1 - 1 / h);
      put(k + 1, k + 2, -1);
      put(k + 1, k + 4, 1 / h);
      put(k + 2, k + 1, u);
      put(k + 2, k + 2, v);
    }
  }
  void hessian(const double* x, double sigma, const double* y, auto put) const {
    for (Index k = 0; k <= 3 * steps; k += 3) {
      const bool last = k == 3 * steps;
      put(k, k, sigma + (last ? 0 : 2 * x[k + 1] * y[k + 1]));
      put(k + 1, k + 1, sigma);
      put(k + 2, k + 2, sigma);
      if (last) break;
      put(k + 1, k, 2 * x[k] * y[k + 1]);
      put(k + 2, k + 1, y[k + 2]);
    }
  }
};

/// The states come first, then the controls.
struct Elliptic {
  static constexpr double control_cost = 1e-3;
  Index side, cells;
  double h;

  [[nodiscard]] double target(Index k) const {
    const double a = h * static_cast<double>(k % side + 1);
    const double b = h * static_cast<double>(k / side + 1);  // NOLINT(bugprone-integer-division)
    return 1 + 2 * (a * (a - 1) + b * (b - 1));
  }
  void for_neighbors(Index k, auto visit) const {
    if (k >= side) visit(k - side);
    if (k % side > 0) visit(k - 1);
    if (k % side + 1 < side) visit(k + 1);
    if (k + side < cells) visit(k + side);
  }
  double objective(const double* x) const {
    double sum = 0;
    for (Index k = 0; k < cells; ++k) {
      sum += square(x[k] - target(k)) + control_cost * square(x[cells + k]);
    }
    return sum / 2;
  }
  void gradient(const double* x, double* g) const {
    for (Index k = 0; k < cells; ++k) {
      g[k] = x[k] - target(k);
      g[cells + k] = control_cost * x[cells + k];
    }
  }
  void constraints(const double* x, double* c) const {
    for (Index k = 0; k < cells; ++k) {
      double sum = 4 * x[k];
      for_neighbors(k, [&](Index j) { sum -= x[j]; });
      c[k] = sum / (h * h) + x[k] * x[k] * x[k] - x[cells + k];
    }
  }
  void jacobian(const double* x, auto put) const {
    for (Index k = 0; k < cells; ++k) {
      put(k, k, 4 / (h * h) + 3 * x[k] * x[k]);
      for_neighbors(k, [&](Index j) { put(k, j, -1 / (h * h)); });
      put(k, cells + k, -1);
    }
  }
  void hessian(const double* x, double sigma, const double* y, auto put) const {
    for (Index k = 0; k < cells; ++k) {
      put(k, k, sigma + 6 * x[k] * y[k]);
      put(cells + k, cells + k, sigma * control_cost);
    }
  }
};

/// Heights on a grid. A cell's area, over h², comes from its slopes a and b to the east and north.
struct Surface {
  Index side;
  double h;

  void for_cells(const double* x, auto visit) const {
    for (Index row = 0; row + 1 < side; ++row) {
      for (Index k = row * side; k + 1 < (row + 1) * side; ++k) {
        const double a = (x[k + 1] - x[k]) / h, b = (x[k + side] - x[k]) / h;
        visit(k, a, b, std::sqrt(1 + a * a + b * b));
      }
    }
  }
  double objective(const double* x) const {
    double sum = 0;
    for_cells(x, [&](Index, double, double, double area) { sum += area; });
    return sum;
  }
  void gradient(const double* x, double* g) const {
    for_cells(x, [&](Index k, double a, double b, double area) {
      g[k] -= (a + b) / (h * area);
      g[k + 1] += a / (h * area);
      g[k + side] += b / (h * area);
    });
  }
  void hessian(const double* x, double sigma, const double*, auto put) const {
    for_cells(x, [&](Index k, double a, double b, double area) {
      const double weight = sigma / (h * h * area * area * area);
      const double aa = weight * (1 + b * b), bb = weight * (1 + a * a), ab = -weight * a * b;
      put(k, k, aa + bb + 2 * ab);
      put(k + 1, k, -aa - ab);
      put(k + side, k, -bb - ab);
      put(k + 1, k + 1, aa);
      put(k + side, k + 1, ab);
      put(k + side, k + side, bb);
    });
  }
};

}  // namespace

Instance chained_rosenbrock(Index variables) {
  const Vector start =
      Vector::NullaryExpr(variables, [](Index i) { return i % 2 == 0 ? -1.2 : 1; });
  return instance_of(Chain{variables}, start, variables - 2);
}

Instance oscillator_control(Index variables) {
  const Index steps = variables / 3;
  const Oscillator model{steps, 10 / static_cast<double>(steps)};
  Instance instance = instance_of(model, Vector::Zero(3 * (steps + 1)), 3 * steps);
  NonlinearProgram& problem = instance.problem;
  for (Index k = 0; k < 3 * steps; k += 3) {
    problem.lb[k + 2] = -0.75;
    problem.ub[k + 2] = 1;
    problem.l[k + 2] = -0.4;
    problem.u[k + 2] = infinity;
  }
  problem.lb[0] = problem.ub[0] = instance.start[0] = 1;
  problem.lb[1] = problem.ub[1] = 0;
  return instance;
}

Instance elliptic_control(Index variables) {
  const Index side = std::lround(std::sqrt(static_cast<double>(variables) / 2));
  const Index cells = side * side;
  const Elliptic model{side, cells, 1 / static_cast<double>(side + 1)};
  Vector start = Vector::Zero(2 * cells);
  start.tail(cells).setConstant(3);
  Instance instance = instance_of(model, start, cells);
  instance.problem.ub.head(cells).setConstant(0.185);
  instance.problem.lb.tail(cells).setConstant(1.5);
  instance.problem.ub.tail(cells).setConstant(4.5);
  return instance;
}

Instance minimal_surface(Index variables) {
  const Index side = std::lround(std::sqrt(static_cast<double>(variables)));
  const Surface model{side, 1 / static_cast<double>(side - 1)};
  Instance instance = instance_of(model, Vector::Zero(side * side), 0);
  for (Index row = 0, k = 0; row < side; ++row) {
    for (Index column = 0; column < side; ++column, ++k) {
      const double a = model.h * static_cast<double>(column);
      const double b = model.h * static_cast<double>(row);
      const double frame = 0.2 * std::sin(std::numbers::pi * a);
      const double obstacle = 0.3 - 3 * (square(a - 0.5) + square(b - 0.5));
      const bool edge = row == 0 || column == 0 || row == side - 1 || column == side - 1;
      instance.problem.lb[k] = edge ? frame : obstacle;
      if (edge) instance.problem.ub[k] = frame;
      instance.start[k] = std::max(frame, obstacle);
    }
  }
  return instance;
}

}  // namespace saddle::bench
