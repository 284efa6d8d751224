// Nonlinear programs written as formulas. Saddle finds the derivatives and their patterns.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "saddle/explain.hpp"
#include "saddle/nonlinear_program.hpp"
#include "saddle/options.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/result.hpp"

namespace saddle {

namespace internal::autodiff {
struct Access;
struct Formulas;
}  // namespace internal::autodiff

struct Relation;

/// A number, or a formula in the variables of one Model. Copies are cheap, and share their work.
/// Expressions of one Model may be built by only one thread at a time.
class Expression {
 public:
  Expression(double number = 0) : number_(number) {}

  /// At x, which has an entry for each variable of the Model.
  [[nodiscard]] double value(const Vector& x) const;

  Expression& operator+=(const Expression& b) { return *this = *this + b; }
  Expression& operator-=(const Expression& b) { return *this = *this - b; }
  Expression& operator*=(const Expression& b) { return *this = *this * b; }
  Expression& operator/=(const Expression& b) { return *this = *this / b; }

  friend Expression operator+(const Expression& a, const Expression& b);
  friend Expression operator-(const Expression& a, const Expression& b);
  friend Expression operator*(const Expression& a, const Expression& b);
  friend Expression operator/(const Expression& a, const Expression& b);
  friend Expression operator-(const Expression& a);
  friend Expression sum(std::span<const Expression> terms);

  friend Expression pow(const Expression& base, const Expression& exponent);
  friend Expression square(const Expression& a);
  friend Expression sqrt(const Expression& a);
  friend Expression exp(const Expression& a);
  friend Expression log(const Expression& a);
  friend Expression sin(const Expression& a);
  friend Expression cos(const Expression& a);
  friend Expression tan(const Expression& a);
  friend Expression asin(const Expression& a);
  friend Expression acos(const Expression& a);
  friend Expression atan(const Expression& a);
  friend Expression atan2(const Expression& y, const Expression& x);
  friend Expression sinh(const Expression& a);
  friend Expression cosh(const Expression& a);
  friend Expression tanh(const Expression& a);

  /// These two have kinks, and the methods assume smoothness near the solution. The branch that is
  /// not taken may be undefined.
  friend Expression abs(const Expression& a);
  friend Expression if_else(const Relation& condition, const Expression& then,
                            const Expression& otherwise);

  friend Relation operator<=(const Expression& a, const Expression& b);
  friend Relation operator>=(const Expression& a, const Expression& b);
  friend Relation operator==(const Expression& a, const Expression& b);

 private:
  friend struct internal::autodiff::Access;

  std::shared_ptr<internal::autodiff::Formulas> owner_;  // null for a number
  int node_ = 0;
  double number_ = 0;
};

/// lower ≤ body ≤ upper. From `a <= b`, the body is a − b, or the side that is not a number.
struct Relation {
  double lower = -infinity;
  Expression body{};
  double upper = infinity;
};

/// Variables, constraints and an objective. A Result has x and z in the order of the variables, and
/// y in that of the constraints.
class Model {
 public:
  struct Variable {
    double lower = -infinity;
    double upper = infinity;
    double start = 0;
    std::string name{};  ///< `variables` adds the index: "x[3]"
  };

  explicit Model();
  Model(Model&&) noexcept = default;
  Model& operator=(Model&&) noexcept = default;
  ~Model() = default;

  Expression variable();
  Expression variable(const Variable& description);
  std::vector<Expression> variables(Index count);
  std::vector<Expression> variables(Index count, const Variable& description);

  /// Returns the constraint's index in y.
  Index constrain(const Relation& relation, const std::string& name = {});

  /// Each replaces the objective, which is 0 at first.
  void minimize(const Expression& objective);
  void maximize(const Expression& objective);

  [[nodiscard]] Index variable_count() const;
  [[nodiscard]] Index constraint_count() const;
  [[nodiscard]] Vector start() const;
  [[nodiscard]] Names names() const;

  /// With exact derivatives, evaluated on this many threads; 0 is OpenMP's default. The linear
  /// constraints after the last nonlinear one form A. It does not refer to the Model.
  [[nodiscard]] NonlinearProgram program(int threads = 0) const;

  /// If the constraints are linear and the objective is quadratic, convex or not.
  [[nodiscard]] std::optional<QuadraticProgram> quadratic_program() const;

 private:
  friend struct internal::autodiff::Access;

  std::shared_ptr<internal::autodiff::Formulas> formulas_;
};

/// An LP or a convex QP goes to the methods for those. Any other model starts from its variables'
/// starts, unless the options give one, and `optimal` is then a local KKT point.
[[nodiscard]] Result solve(const Model& model, const Options& options = {});

/// As for a QuadraticProgram. Only linear constraints can be shown to conflict.
[[nodiscard]] Explanation explain(const Model& model, const Options& options = {});

}  // namespace saddle
