#include "explain/ranges.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/validation.hpp"

namespace saddle::internal::explanation {
namespace {

// A double has 16 digits and the default tolerance asks for 7, so data may span the other 9.
constexpr double widest_safe_span = 1e9;

// Ten times the default absolute tolerance.
constexpr double least_safe_magnitude = 1e-6;

struct Extreme {
  double magnitude = 0;
  Index row = -1;
  Index column = -1;
};

class Survey {
 public:
  void add(double value, Index row, Index column) {
    const double magnitude = std::abs(value);
    if (magnitude == 0 || std::isinf(magnitude)) return;
    if (magnitude < smallest_.magnitude) smallest_ = {magnitude, row, column};
    if (magnitude > largest_.magnitude) largest_ = {magnitude, row, column};
  }

  Survey& add_rows(const Vector& values) {
    for (Index i = 0; i < values.size(); ++i) add(values[i], i, -1);
    return *this;
  }

  Survey& add_columns(const Vector& values) {
    for (Index j = 0; j < values.size(); ++j) add(values[j], -1, j);
    return *this;
  }

  Survey& add(const SparseMatrix& matrix) {
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (SparseMatrix::InnerIterator it(matrix, j); it; ++it) add(it.value(), it.row(), j);
    }
    return *this;
  }

  /// `row_kind` and `row_names` say what the rows of this part are.
  void report(std::string_view part, std::string_view row_kind,
              const std::vector<std::string>& row_names, const Names& names,
              Explanation& explanation) const {
    if (largest_.magnitude == 0) return;
    explanation.ranges.push_back({std::string(part), smallest_.magnitude, largest_.magnitude});
    const auto place = [&](const Extreme& extreme) {
      const auto [magnitude, row, column] = extreme;
      return fmt::format("{:.2g} ({}{}{})", magnitude,
                         row < 0 ? "" : describe(row_kind, row, row_names),
                         row < 0 || column < 0 ? "" : ", ",
                         column < 0 ? "" : describe("variable", column, names.variables));
    };
    if (largest_.magnitude > widest_safe_span * smallest_.magnitude) {
      explanation.warnings.push_back(fmt::format(
          "the {} range from {} to {}, so the small ones can be lost beside the large; change "
          "units, and remove what stands for zero or for no bound",
          part, place(smallest_), place(largest_)));
    } else if (largest_.magnitude > widest_safe_span) {
      explanation.warnings.push_back(fmt::format(
          "the {} reach {}, where rounding exceeds an absolute tolerance; change units, and remove "
          "what stands for no bound",
          part, place(largest_)));
    } else if (largest_.magnitude < least_safe_magnitude) {
      explanation.warnings.push_back(fmt::format(
          "the {} reach only {}, which an absolute tolerance cannot tell from zero; change units",
          part, place(largest_)));
    }
  }

 private:
  Extreme smallest_{infinity};
  Extreme largest_;
};

}  // namespace

void add_ranges(const ConvexProgram& problem, const Names& names, Explanation& explanation) {
  const QuadraticProgram& qp = problem.qp;
  const auto report = [&](const Survey& survey, std::string_view part, std::string_view row_kind) {
    const std::vector<std::string> unnamed;
    survey.report(part, row_kind,
                  row_kind == "row"        ? names.rows
                  : row_kind == "variable" ? names.variables
                                           : unnamed,
                  names, explanation);
  };
  report(Survey().add_columns(qp.q), "costs", "row");
  report(Survey().add(qp.P), "quadratic costs", "variable");
  report(Survey().add(qp.A), "row coefficients", "row");
  report(Survey().add_rows(qp.l).add_rows(qp.u), "row bounds", "row");
  report(Survey().add_columns(qp.lb).add_columns(qp.ub), "variable bounds", "row");
  report(Survey().add(problem.G), "cone coefficients", "cone row");
  report(Survey().add_rows(problem.h), "cone offsets", "cone row");

  Survey quadratic;
  for (const QuadraticConstraint& constraint : problem.quadratic_constraints) {
    const QuadraticConstraint wide = widened(constraint, qp.q.size());
    quadratic.add(wide.P).add_columns(wide.q);
  }
  report(quadratic, "coefficients of quadratic constraints", "variable");
}

}  // namespace saddle::internal::explanation
