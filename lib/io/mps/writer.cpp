// Free MPS. Fields keep to the fixed columns as far as their lengths allow.
#include <cmath>

#include "core/error.hpp"
#include "io/formats.hpp"
#include "io/mps/fields.hpp"
#include "io/written_names.hpp"
#include "linalg/lists.hpp"

namespace saddle::internal {
namespace mps {
namespace {

// A row without bounds stays a row: one of type N would be left out, and shift the multipliers.
constexpr double no_bound = 1e30;

struct RowForm {
  char type = 'E';
  double right_hand_side = 0;
  double range = 0;
};

/// A range is a difference, so it is measured from the end from which it gives the other exactly,
/// or else from the smaller, which leaves an error of one unit in the last place of the larger.
RowForm row_form(double lower, double upper) {
  if (lower == upper) return {'E', lower};
  if (upper == infinity) return {'G', std::max(lower, -no_bound)};
  if (lower == -infinity) return {'L', upper};
  const double range = upper - lower;
  const bool from_lower =
      lower + range == upper || (upper - range != lower && std::abs(lower) < std::abs(upper));
  return from_lower ? RowForm{'G', lower, range} : RowForm{'L', upper, range};
}

class Writer {
 public:
  Writer(OutputFile& file, const ConeProgram& problem)
      : file_(file), problem_(problem), names_(written_names(problem, is_valid_name)) {
    for (Index i = 0; i < problem.l.size(); ++i) {
      rows_.push_back(row_form(problem.l[i], problem.u[i]));
      if (rows_.back().range < 0 || rows_.back().range >= infinite_bound) {
        refuse("MPS cannot hold the row {}, whose bounds are {} and {}; write an LP or CBF file",
               quote(names_.rows[i]), problem.l[i], problem.u[i]);
      }
    }
    for (const QuadraticConstraint& constraint : problem.quadratic_constraints) {
      rows_.push_back({'L', constraint.u});
    }
  }

  void write() {
    const std::string& name = problem_.names.problem;
    file_.print("NAME{}{}\n", name.empty() ? "" : "          ", printable(name));
    if (problem_.sense == Sense::maximize) file_.write("OBJSENSE\n    MAX\n");
    file_.print("ROWS\n N  {}\n", names_.objective);
    for (std::size_t i = 0; i < rows_.size(); ++i)
      file_.print(" {}  {}\n", rows_[i].type, names_.rows[i]);
    write_columns();
    file_.write("RHS\n");
    if (problem_.r != 0) write_entry("", "RHS", names_.objective, -problem_.r);
    write_row_values("RHS", &RowForm::right_hand_side);
    pending_heading_ = "RANGES\n";
    write_row_values("RNG", &RowForm::range);
    pending_heading_ = "BOUNDS\n";
    for (Index j = 0; j < problem_.q.size(); ++j) write_bounds(j);
    write_quadratics();
    file_.write("ENDATA\n");
  }

 private:
  void write_columns() {
    file_.write("COLUMNS\n");
    Lists<std::pair<Index, double>> in_quadratic_rows;
    in_quadratic_rows.build(problem_.q.size(), [&](const auto& add) {
      Index i = problem_.A.rows();
      for (const QuadraticConstraint& constraint : problem_.quadratic_constraints) {
        for (Index k = 0; k < constraint.q.size(); ++k) {
          if (constraint.q[k] != 0) add(constraint.variables[k], {i, constraint.q[k]});
        }
        ++i;
      }
    });
    for (Index j = 0; j < problem_.q.size(); ++j) {
      const std::string& column = names_.variables[j];
      if (problem_.q[j] != 0 || problem_.A.col(j).nonZeros() == 0) {
        write_entry("", column, names_.objective, problem_.q[j]);
      }
      for (SparseMatrix::InnerIterator it(problem_.A, j); it; ++it) {
        write_entry("", column, names_.rows[it.row()], it.value());
      }
      for (const auto& [i, value] : in_quadratic_rows[j])
        write_entry("", column, names_.rows[i], value);
    }
  }

  void write_row_values(std::string_view set, double RowForm::*value) {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i].*value != 0) write_entry("", set, names_.rows[i], rows_[i].*value);
    }
  }

  void write_bounds(Index j) {
    const double lower = problem_.lb[j];
    const double upper = problem_.ub[j];
    const std::string& column = names_.variables[j];
    if (lower == upper) return write_entry("FX", "BND", column, lower);
    if (lower == -infinity) {
      file_.print("{} {} BND       {}\n", std::exchange(pending_heading_, {}),
                  upper == infinity ? "FR" : "MI", column);
    } else if (lower != 0 || upper < 0) {
      write_entry("LO", "BND", column, lower);
    }
    if (upper != infinity) write_entry("UP", "BND", column, upper);
  }

  void write_quadratics() {
    const auto write_matrix = [&](const SparseMatrix& P, bool triangle, double scale,
                                  const std::vector<Index>& variables) {
      const auto name_of = [&](Index k) {
        return names_.variables[variables.empty() ? k : variables[k]];
      };
      for (Index j = 0; j < P.cols(); ++j) {
        for (SparseMatrix::InnerIterator it(P, j); it; ++it) {
          if (triangle && it.row() < j) continue;
          write_entry("", name_of(j), name_of(it.row()), scale * it.value());
        }
      }
    };
    pending_heading_ = "QUADOBJ\n";
    write_matrix(problem_.P, true, 1, {});
    Index i = problem_.A.rows();
    for (const QuadraticConstraint& constraint : problem_.quadratic_constraints) {
      pending_heading_ = fmt::format("QCMATRIX   {}\n", names_.rows[i++]);
      write_matrix(constraint.P, false, 0.5, constraint.variables);
    }
  }

  void write_entry(std::string_view type, std::string_view first, std::string_view second,
                   double value) {
    file_.print("{} {:2} {:8}  {:8}  {}\n", std::exchange(pending_heading_, {}), type, first,
                second, value);
  }

  OutputFile& file_;
  const ConeProgram& problem_;
  WrittenNames names_;
  std::vector<RowForm> rows_;
  std::string pending_heading_;  // a section with no entry is not written
};

}  // namespace
}  // namespace mps

void write_mps(OutputFile& file, const ConeProgram& problem) { mps::Writer(file, problem).write(); }

}  // namespace saddle::internal
