#include <algorithm>
#include <cmath>

#include "io/formats.hpp"
#include "io/lp/helpers.hpp"
#include "io/lp/lexer.hpp"
#include "io/written_names.hpp"

namespace saddle::internal {
namespace lp {
namespace {

// Lines break once they are this long; some readers take no more than 255 characters.
constexpr std::size_t line_width = 80;

class Writer {
 public:
  Writer(OutputFile& file, const ConeProgram& problem)
      : file_(file), problem_(problem), names_(written_names(problem, is_plain_name)) {
    const auto clashes = [&](const std::string& name) { return name.starts_with(helper_); };
    while (std::ranges::any_of(names_.variables, clashes)) helper_ += '_';
    for (Index i = 0; i < problem.l.size(); ++i) {
      if (is_range(i)) ranges_.push_back(i);
    }
  }

  void write() {
    if (!problem_.names.problem.empty()) file_.print("\\ {}\n", printable(problem_.names.problem));
    write_objective();
    if (problem_.r != 0 || !ranges_.empty()) file_.print("{}{}\n", helper_comment, helper_);
    file_.write("Subject To\n");
    const SparseMatrix by_rows = problem_.A.transpose();
    Index i = 0;
    for (; i < by_rows.cols(); ++i) write_row(by_rows, i);
    for (const QuadraticConstraint& constraint : problem_.quadratic_constraints) {
      put(names_.rows[i++] + ':');
      for (Index j = 0; j < constraint.q.size(); ++j) {
        if (constraint.q[j] != 0)
          put_term(constraint.q[j], names_.variables[constraint.variables[j]]);
      }
      put_quadratic(constraint.P, 0.5, "]", constraint.variables);
      end_line(fmt::format(" <= {}", constraint.u));
    }
    file_.write("Bounds\n");
    for (Index j = 0; j < problem_.q.size(); ++j)
      write_bounds(names_.variables[j], problem_.lb[j], problem_.ub[j]);
    if (problem_.r != 0) write_bounds(helper_ + "one", 1, 1);
    for (const Index row : ranges_) write_bounds(range_name(row), problem_.l[row], problem_.u[row]);
    file_.write("End\n");
  }

 private:
  /// With two different bounds, or with none.
  [[nodiscard]] bool is_range(Index i) const {
    return std::isfinite(problem_.l[i]) == std::isfinite(problem_.u[i]) &&
           problem_.l[i] != problem_.u[i];
  }
  [[nodiscard]] std::string range_name(Index i) const {
    return fmt::format("{}{}", helper_, i + 1);
  }

  /// Every variable is listed, even at no cost, since the order of appearance is their order.
  void write_objective() {
    file_.write(problem_.sense == Sense::maximize ? "Maximize\n" : "Minimize\n");
    put(names_.objective + ':');
    for (Index j = 0; j < problem_.q.size(); ++j) put_term(problem_.q[j], names_.variables[j]);
    if (problem_.r != 0) put_term(problem_.r, helper_ + "one");
    put_quadratic(problem_.P, 1, "] / 2");
    end_line("");
  }

  void write_row(const SparseMatrix& by_rows, Index i) {
    const double lower = problem_.l[i];
    const double upper = problem_.u[i];
    put(names_.rows[i] + ':');
    for (SparseMatrix::InnerIterator it(by_rows, i); it; ++it) {
      put_term(it.value(), names_.variables[it.row()]);
    }
    if (by_rows.col(i).nonZeros() == 0)
      put_term(0, names_.variables.empty() ? "" : names_.variables[0]);
    if (is_range(i)) {
      put_term(-1, range_name(i));
      return end_line(" = 0");
    }
    if (upper == infinity) return end_line(fmt::format(" >= {}", lower));
    end_line(fmt::format(" {} {}", lower == upper ? "=" : "<=", upper));
  }

  void write_bounds(const std::string& name, double lower, double upper) {
    if (lower == upper) {
      file_.print(" {} = {}\n", name, lower);
    } else if (upper != infinity) {
      file_.print(" {} <= {} <= {}\n", lower, name, upper);
    } else if (lower == -infinity) {
      file_.print(" {} free\n", name);
    } else if (lower != 0) {
      file_.print(" {} >= {}\n", name, lower);
    }
  }

  /// The terms of `scale` times xᵀPx, in brackets.
  void put_quadratic(const SparseMatrix& P, double scale, std::string_view closing,
                     const std::vector<Index>& variables = {}) {
    const auto name_of = [&](Index k) {
      return names_.variables[variables.empty() ? k : variables[k]];
    };
    if (P.nonZeros() == 0) return;
    put(has_terms_ ? "+ [" : "[");
    has_terms_ = false;
    for (Index j = 0; j < P.cols(); ++j) {
      const std::string name = name_of(j);
      for (SparseMatrix::InnerIterator it(P, j); it; ++it) {
        if (it.row() == j) put_term(scale * it.value(), name + " ^ 2");
        if (it.row() > j) put_term(2 * scale * it.value(), name + " * " + name_of(it.row()));
      }
    }
    put(closing);
  }

  void put_term(double coefficient, std::string_view name) {
    const std::string_view sign = coefficient < 0 ? "- " : has_terms_ ? "+ " : "";
    has_terms_ = true;
    put(std::abs(coefficient) == 1 ? fmt::format("{}{}", sign, name)
                                   : fmt::format("{}{} {}", sign, std::abs(coefficient), name));
  }

  void put(std::string_view text) {
    if (column_ + text.size() > line_width && text.find_first_of("+-") == 0) end_line("", true);
    file_.print(" {}", text);
    column_ += 1 + text.size();
  }

  void end_line(std::string_view text, bool continued = false) {
    file_.print("{}\n{}", text, continued ? "  " : "");
    column_ = 0;
    has_terms_ = continued;
  }

  OutputFile& file_;
  const ConeProgram& problem_;
  WrittenNames names_;
  std::string helper_ = "Rg_";
  std::vector<Index> ranges_;
  std::size_t column_ = 0;
  bool has_terms_ = false;
};

}  // namespace
}  // namespace lp

void write_lp(OutputFile& file, const ConeProgram& problem) { lp::Writer(file, problem).write(); }

}  // namespace saddle::internal
