#include "core/error.hpp"
#include "core/validation.hpp"
#include "smooth/differences.hpp"
#include "smooth/evaluator.hpp"

namespace saddle {
namespace internal {
namespace {

using DerivativeKind = DerivativeError::Kind;

// A sample is a sum of many terms, so it is rounded by some multiple of the rounding unit.
constexpr double sample_rounding = 100;

/// A column of derivatives by differences, and how far each may be off.
struct ColumnEstimate {
  Vector value;
  Vector doubt;
};

class DerivativeChecker {
 public:
  DerivativeChecker(const NonlinearProgram& minimization, const Vector& x, double tolerance)
      : evaluator_(minimization),
        problem_(evaluator_.problem()),
        x_(checked_vector(x, problem_.variables, "x")),
        tolerance_(tolerance) {
    if ((problem_.lb.array() > problem_.ub.array()).any())
      refuse("lb exceeds ub, so no x is valid");
    evaluator_.box().project(x_);
    evaluator_.require_finite(x_);
  }

  std::vector<DerivativeError> run() {
    check_first_derivatives();
    // The Hessian is compared with differences of the first derivatives, so those must be right.
    if (errors_.empty() && evaluator_.has_hessian()) check_hessian();
    return errors_;
  }

 private:
  template <class Function>
  ColumnEstimate estimate(Index j, double step, const Function& function) {
    const Vector at_x = function(x_);
    ColumnEstimate column{Vector(at_x.size()), Vector(at_x.size())};
    for (const double factor : {1.0, 2.0}) {
      const Stencil stencil(evaluator_.box(), j, x_[j], factor * step);
      Vector shifted = x_;
      shifted[j] = stencil.first;
      const Vector at_first = function(shifted);
      shifted[j] = stencil.second;
      const Vector at_second = function(shifted);
      for (Index i = 0; i < at_x.size(); ++i) {
        const double slope = stencil.derivative(at_x[i], at_first[i], at_second[i]);
        if (factor == 1) column.value[i] = slope;
        column.doubt[i] =
            std::abs(slope - column.value[i]) + sample_rounding * stencil.noise(at_x[i]);
      }
    }
    return column;
  }

  [[nodiscard]] bool contradicts(const ColumnEstimate& column, Index i, double given) const {
    const double size = std::max({1.0, std::abs(given), std::abs(column.value[i])});
    return std::abs(given - column.value[i]) > tolerance_ * size + column.doubt[i];
  }

  [[nodiscard]] bool is_fixed(Index j) const { return problem_.lb[j] == problem_.ub[j]; }

  static bool stores(const SparseMatrix& matrix, Index i, Index j) {
    for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) {
      if (it.row() == i) return true;
    }
    return false;
  }

  void report(DerivativeError error, std::string_view entry, bool in_pattern) {
    error.message = fmt::format(
        "{} is {}, but finite differences give {:.9g}", entry,
        in_pattern ? fmt::format("{:.9g}", error.given) : "not in the pattern", error.estimated);
    errors_.push_back(std::move(error));
  }

  void check_first_derivatives() {
    const Vector gradient = evaluator_.gradient(x_);
    const SparseMatrix J = evaluator_.jacobian(x_);
    const Index m = evaluator_.nonlinear_rows();
    for (Index j = 0; j < x_.size(); ++j) {
      if (is_fixed(j)) continue;
      const ColumnEstimate column = estimate(j, difference_step, [&](const Vector& x) {
        Vector values(m + 1);
        values << evaluator_.constraints(x).head(m), evaluator_.objective(x);
        return values;
      });
      if (problem_.gradient && contradicts(column, m, gradient[j])) {
        report({DerivativeKind::gradient, 0, j, gradient[j], column.value[m]},
               fmt::format("gradient[{}]", j), true);
      }
      for (Index i = 0; i < m; ++i) {
        if (!contradicts(column, i, J.coeff(i, j))) continue;
        report({DerivativeKind::jacobian, i, j, J.coeff(i, j), column.value[i]},
               fmt::format("jacobian({}, {})", i, j), stores(J, i, j));
      }
    }
  }

  /// Compares column j of H, the Hessian for these weights. Returns whether it agrees.
  bool compare_column(const SparseMatrix& H, Index j, double sigma, const Vector& y,
                      std::string_view culprit) {
    const bool nested = !problem_.gradient || (problem_.constraints && !problem_.jacobian);
    const ColumnEstimate column =
        estimate(j, nested ? nested_difference_step : difference_step, [&](const Vector& x) {
          return Vector(sigma * evaluator_.gradient(x) + evaluator_.jacobian(x).transpose() * y);
        });
    bool agrees = true;
    for (Index i = 0; i <= j; ++i) {
      if (is_fixed(i) || !contradicts(column, i, H.coeff(i, j))) continue;
      agrees = false;
      if (culprit.empty()) break;
      report({DerivativeKind::hessian, j, i, H.coeff(i, j), column.value[i]},
             fmt::format("hessian({}, {}) of {}", j, i, culprit), stores(H, i, j));
    }
    return agrees;
  }

  /// Checks all the functions at once, with unequal weights, and one by one only where that fails.
  void check_hessian() {
    const Index m = evaluator_.nonlinear_rows();
    constexpr double mixed_sigma = 0.7;
    Vector mixed = Vector::Zero(evaluator_.rows());
    for (Index i = 0; i < m; ++i) mixed[i] = 1.5 + std::sin(static_cast<double>(i + 1));
    const SparseMatrix H = evaluator_.hessian(x_, mixed_sigma, mixed);

    for (Index j = 0; j < x_.size(); ++j) {
      if (is_fixed(j) || compare_column(H, j, mixed_sigma, mixed, "")) continue;
      Vector y = Vector::Zero(evaluator_.rows());
      bool agrees = compare_column(evaluator_.hessian(x_, 1, y), j, 1, y, "the objective");
      for (Index i = 0; i < m; ++i) {
        y[i] = 1;
        agrees &=
            compare_column(evaluator_.hessian(x_, 0, y), j, 0, y, fmt::format("constraint {}", i));
        y[i] = 0;
      }
      if (!agrees) continue;
      compare_column(H, j, mixed_sigma, mixed, "the Lagrangian, in its use of sigma and y,");
    }
  }

  Evaluator evaluator_;
  const NonlinearProgram& problem_;
  Vector x_;
  double tolerance_;
  std::vector<DerivativeError> errors_;
};

}  // namespace
}  // namespace internal

std::vector<DerivativeError> check_derivatives(const NonlinearProgram& problem, const Vector& x,
                                               double tolerance) {
  if (!(tolerance > 0)) internal::refuse("tolerance is {}; it must be positive", tolerance);
  NonlinearProgram minimization = problem;
  minimization.sense = Sense::minimize;  // so that errors have the caller's signs
  return internal::DerivativeChecker(minimization, x, tolerance).run();
}

}  // namespace saddle
