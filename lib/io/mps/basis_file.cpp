// MPS basis files. Unless a line says otherwise, a row is basic and a column at its lower bound.
#include "core/basis_check.hpp"
#include "core/validation.hpp"
#include "io/formats.hpp"
#include "io/mps/fields.hpp"
#include "io/name_table.hpp"
#include "io/written_names.hpp"

namespace saddle {
namespace internal::mps {
namespace {

using enum BasisStatus;

// Those that the problem would have in an MPS file.
WrittenNames names_in_file(const QuadraticProgram& lp, const Names& names) {
  return written_names({.q = lp.q, .A = SparseMatrix(lp.A.rows(), lp.A.cols()), .names = names},
                       is_valid_name);
}

/// Finds the rows, or the columns, by their written names or by their own.
class Directory {
 public:
  Directory(const std::vector<std::string>& written, const std::vector<std::string>& own) {
    for (const auto* names : {&written, &own}) {
      for (int k = 0; k < std::ssize(*names); ++k) {
        if (table_.insert((*names)[k]).second) indices_.push_back(k);
      }
    }
  }

  [[nodiscard]] bool has(std::string_view name) const {
    return table_.find(name) != NameTable::absent;
  }
  [[nodiscard]] int operator[](std::string_view name) const { return indices_[table_.find(name)]; }

 private:
  NameTable table_;
  std::vector<int> indices_;
};

class BasisReader {
 public:
  BasisReader(TextInput& input, const QuadraticProgram& lp, const Names& names)
      : input_(input),
        written_(names_in_file(lp, names)),
        columns_(written_.variables, names.variables),
        rows_(written_.rows, names.rows),
        basis_{.rows = std::vector(lp.l.size(), basic)} {
    for (Index j = 0; j < lp.q.size(); ++j) {
      basis_.columns.push_back(lp.lb[j] > -infinity ? lower : lp.ub[j] < infinity ? upper : zero);
    }
  }

  Basis read() {
    while (input_.next_line()) {
      if (input_.line().starts_with('*')) continue;
      const Fields fields = free_fields(input_.line());
      const std::string code = to_upper(fields[0]);
      if (code == "ENDATA") return basis_;
      if (code == "XU" || code == "XL") {
        read_exchange(fields, code == "XU" ? upper : lower);
      } else if (code == "UL" || code == "LL") {
        read_column(fields, code == "UL" ? upper : lower);
      } else if (code != "NAME") {
        input_.fail("a line of a basis file begins with XU, XL, UL or LL, not {}",
                    quote(fields[0]));
      }
    }
    input_.fail("the basis file ends without ENDATA");
  }

 private:
  // Names with spaces need the fixed layout.
  [[nodiscard]] Fields in_fitting_layout(const Fields& free, bool has_row) const {
    const auto fits = [&](const Fields& fields) {
      return columns_.has(fields[1]) && (!has_row || rows_.has(fields[2]));
    };
    if (fits(free)) return free;
    if (free.count > (has_row ? 3 : 2)) {
      if (const Fields fixed = fixed_fields(input_); fits(fixed)) return fixed;
    }
    if (free.count < (has_row ? 3 : 2)) {
      input_.fail("{} needs the name of a column{}", free[0], has_row ? " and of a row" : "");
    }
    if (!columns_.has(free[1])) input_.fail("the problem has no column {}", quote(free[1]));
    input_.fail("the problem has no row {}", quote(free[2]));
  }

  void read_exchange(const Fields& free, BasisStatus side) {
    const Fields fields = in_fitting_layout(free, true);
    basis_.columns[columns_[fields[1]]] = basic;
    basis_.rows[rows_[fields[2]]] = side;
  }

  void read_column(const Fields& free, BasisStatus side) {
    basis_.columns[columns_[in_fitting_layout(free, false)[1]]] = side;
  }

  TextInput& input_;
  WrittenNames written_;
  Directory columns_, rows_;
  Basis basis_;
};

// Each basic column is paired with the next nonbasic row.
void write_basis_lines(OutputFile& file, const WrittenNames& names, const Basis& basis) {
  for (std::size_t j = 0, i = 0; j < basis.columns.size(); ++j) {
    if (basis.columns[j] == upper) file.print(" UL {}\n", names.variables[j]);
    if (basis.columns[j] != basic) continue;
    while (basis.rows[i] == basic) ++i;
    file.print(" {} {:<8}  {}\n", basis.rows[i] == upper ? "XU" : "XL", names.variables[j],
               names.rows[i]);
    ++i;
  }
}

}  // namespace
}  // namespace internal::mps

Basis read_basis(const std::filesystem::path& path, const QuadraticProgram& problem) {
  using namespace internal;
  TextInput input(path);
  return mps::BasisReader(input, standard_form(problem), problem.names).read();
}

void write_basis(const std::filesystem::path& path, const QuadraticProgram& problem,
                 const Basis& basis) {
  using namespace internal;
  const QuadraticProgram lp = standard_form(problem);
  check_basis(basis, lp.q.size(), lp.l.size(), "the basis");
  const auto count = std::ranges::count(basis.columns, BasisStatus::basic) +
                     std::ranges::count(basis.rows, BasisStatus::basic);
  if (count != lp.l.size()) {
    refuse("a basis file needs one basic entry for each of the {} rows, and the basis has {}",
           lp.l.size(), count);
  }
  OutputFile file(path);
  const std::string& name = problem.names.problem;
  file.print("NAME{}{}\n", name.empty() ? "" : "          ", printable(name));
  mps::write_basis_lines(file, mps::names_in_file(lp, problem.names), basis);
  file.write("ENDATA\n");
  file.commit();
}

}  // namespace saddle
