// Writes a problem that has only cones and the signs of its variables; see `in_conic_form`.
#include <algorithm>

#include "core/packing.hpp"
#include "io/cbf/model.hpp"
#include "io/formats.hpp"
#include "io/matrix_blocks.hpp"

namespace saddle::internal {
namespace cbf {
namespace {

struct NamedDomain {
  std::string name;
  Index size = 0;
};

/// Where a row of G goes: to a scalar row, or to entry (i, j) of a matrix constraint.
struct Place {
  int block = -1;
  int i = 0;
  int j = 0;
};

void append_domain(std::vector<NamedDomain>& domains, std::string name, Index size) {
  const bool is_linear = name == "F" || name.starts_with('L');
  if (is_linear && !domains.empty() && domains.back().name == name) {
    domains.back().size += size;
  } else if (size > 0) {
    domains.push_back({std::move(name), size});
  }
}

class Writer {
 public:
  Writer(OutputFile& file, const ConeProgram& problem) : file_(file), problem_(problem) {
    for (Index j = 0; j < problem.q.size(); ++j) {
      const bool nonnegative = problem.lb[j] == 0;
      const bool nonpositive = problem.ub[j] == 0;
      append_domain(variables_,
                    nonnegative   ? (nonpositive ? "L=" : "L+")
                    : nonpositive ? "L-"
                                  : "F",
                    1);
    }
    for (const Cone& cone : problem.cones) place(cone);
  }

  void write() {
    file_.print("{}\n", opening_comment);
    file_.write("VER\n3\n");
    if (!exponents_.empty())
      file_.print("\nPOWCONES\n{} {}\n", exponents_.size(), 2 * exponents_.size());
    for (const double exponent : exponents_) file_.print("2\n{}\n{}\n", exponent, 1 - exponent);
    file_.print("\nOBJSENSE\n{}\n", problem_.sense == Sense::maximize ? "MAX" : "MIN");
    write_domains("VAR", variables_, problem_.q.size());
    if (!orders_.empty()) file_.print("\nPSDCON\n{}\n", orders_.size());
    for (const Index order : orders_) file_.print("{}\n", order);
    if (scalar_rows_ > 0) write_domains("CON", rows_, scalar_rows_);

    if (problem_.r != 0) file_.print("\nOBJBCOORD\n{}\n", problem_.r);
    file_.print("\nOBJACOORD\n{}\n", (problem_.q.array() != 0).count());
    for (Index j = 0; j < problem_.q.size(); ++j) {
      if (problem_.q[j] != 0) file_.print("{} {}\n", j, problem_.q[j]);
    }
    const SparseMatrix offsets = problem_.h.sparseView();
    if (scalar_rows_ > 0) {
      write_list("ACOORD", problem_.G);
      write_list("BCOORD", offsets);
    }
    if (!orders_.empty()) {
      write_list("HCOORD", problem_.G);
      write_list("DCOORD", offsets);
    }
    file_.print("{}\n", closing_comment);
  }

 private:
  void place(const Cone& cone) {
    if (cone.kind == ConeKind::semidefinite) {
      const Index order = triangle_order(cone.size);
      for (int j = 0; j < order; ++j) {
        for (int i = 0; i <= j; ++i) places_.push_back({static_cast<int>(orders_.size()), j, i});
      }
      if (order > 0) orders_.push_back(order);
      return;
    }
    for (int k = 0; k < cone.size; ++k) {
      places_.push_back({.i = scalar_rows_ + (cone.kind == ConeKind::exponential ? 2 - k : k)});
    }
    scalar_rows_ += static_cast<int>(cone.size);
    append_domain(rows_, domain_name(cone), cone.size);
  }

  std::string domain_name(const Cone& cone) {
    switch (cone.kind) {
      case ConeKind::zero:
        return "L=";
      case ConeKind::nonnegative:
        return "L+";
      case ConeKind::second_order:
        return "Q";
      case ConeKind::rotated_second_order:
        return "QR";
      case ConeKind::exponential:
        return "EXP";
      default:
        if (exponents_.empty() || exponents_.back() != cone.exponent)
          exponents_.push_back(cone.exponent);
        return fmt::format("@{}:POW", exponents_.size() - 1);
    }
  }

  void write_domains(std::string_view keyword, const std::vector<NamedDomain>& domains,
                     Index total) {
    file_.print("\n{}\n{} {}\n", keyword, total, domains.size());
    for (const auto& [name, size] : domains) file_.print("{} {}\n", name, size);
  }

  void write_list(std::string_view keyword, const SparseMatrix& matrix) {
    const bool in_blocks = keyword == "DCOORD" || keyword == "HCOORD";
    const bool has_variable = keyword == "ACOORD" || keyword == "HCOORD";
    const auto belongs = [&](Index row) { return (places_[row].block >= 0) == in_blocks; };
    file_.print(
        "\n{}\n{}\n", keyword,
        std::count_if(matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros(), belongs));
    for (Index column = 0; column < matrix.cols(); ++column) {
      for (SparseMatrix::InnerIterator it(matrix, column); it; ++it) {
        if (!belongs(it.row())) continue;
        const auto [block, i, j] = places_[it.row()];
        file_.print("{} ", in_blocks ? block : i);
        if (has_variable) file_.print("{} ", column);
        if (in_blocks) file_.print("{} {} ", i, j);
        file_.print("{}\n", in_blocks && i != j ? unpacked_off_diagonal(it.value()) : it.value());
      }
    }
  }

  OutputFile& file_;
  const ConeProgram& problem_;
  std::vector<NamedDomain> variables_;
  std::vector<NamedDomain> rows_;
  std::vector<double> exponents_;
  std::vector<Index> orders_;
  std::vector<Place> places_;
  int scalar_rows_ = 0;
};

}  // namespace
}  // namespace cbf

void write_cbf(OutputFile& file, const ConeProgram& problem) { cbf::Writer(file, problem).write(); }

}  // namespace saddle::internal
