// Solution files, in the terms of the problem's own file.
#include "io/file_terms.hpp"
#include "io/json_output.hpp"
#include "saddle/io.hpp"
#include "saddle/model.hpp"

namespace saddle {
namespace internal {
namespace {

void write_vector_member(OutputFile& out, std::string_view key, ConstVectorView values) {
  out.print(",\n \"{}\": ", key);
  write_json_array(out, values);
}

/// A list of flat full matrices or flat diagonals; empty if the result has no such part.
void write_blocks_member(OutputFile& out, std::string_view key,
                         const std::vector<MatrixBlock>& blocks, const Vector& part) {
  if (blocks.empty()) return;
  out.print(",\n \"{}\": [", key);
  for (const MatrixBlock& block : blocks) {
    if (block.start + block.size() > part.size()) break;
    if (&block != blocks.data()) out.write(",\n  ");
    const auto stored = part.segment(block.start, block.size());
    if (block.diagonal) {
      write_json_array(out, stored);
    } else {
      const Matrix full = unpack_symmetric(stored);
      write_json_array(out, Eigen::Map<const Vector>(full.data(), full.size()));
    }
  }
  out.write("]");
}

void write_picked_member(OutputFile& out, std::string_view key, const std::vector<Index>& indices,
                         const Vector& part) {
  if (!indices.empty() && indices.back() < part.size()) {
    write_vector_member(out, key, Vector(part(indices)));
  }
}

void write_variables(OutputFile& out, const std::string& prefix, const FileTerms& terms,
                     const Vector& x) {
  write_vector_member(out, prefix + "x", x.head(std::min(terms.variables, x.size())));
  write_blocks_member(out, prefix + "X", terms.matrix_variables, x);
  write_picked_member(out, prefix + "auxiliary_x", terms.auxiliary_x, x);
}

void write_in_file_terms(OutputFile& out, const ProblemFile& file, const Point& point) {
  const FileFormat format = file.format;
  const FileTerms& terms = *file.terms;
  Vector multipliers = Vector::Zero(terms.rows + terms.variables);
  for (const auto& [entry, part, index, weight] : terms.to_file) {
    if (index < (point.*part).size()) multipliers[entry] += weight * (point.*part)[index];
  }
  if (!terms.squared_cones.empty() && point.w.size() > 0) {
    const Vector slack = std::get<ConeProgram>(file.problem).G * point.x;
    for (const auto [entry, first, heads, sign] : terms.squared_cones) {
      const double size = slack.segment(first, heads).sum();
      if (size > 0) multipliers[entry] = sign * point.w.segment(first, heads).sum() / size;
    }
  }
  write_variables(out, "", terms, point.x);
  if (format != FileFormat::sdpa) write_vector_member(out, "y", multipliers.head(terms.rows));
  if (format == FileFormat::cbf) {
    write_vector_member(out, "s", multipliers.tail(terms.variables));
  } else if (format != FileFormat::sdpa) {
    write_vector_member(out, "z", point.z);
  }
  write_blocks_member(out, "Y", terms.matrix_constraint_duals, point.w);
  write_blocks_member(out, "S", terms.matrix_variable_duals, point.w);
  write_picked_member(out, "auxiliary_w", terms.auxiliary_w, point.w);
}

void write_in_own_terms(OutputFile& out, const Point& point) {
  write_vector_member(out, "x", point.x);
  write_vector_member(out, "y", point.y);
  write_vector_member(out, "z", point.z);
  if (point.w.size() > 0) write_vector_member(out, "w", point.w);
  if (point.v.size() > 0) write_vector_member(out, "v", point.v);
}

void write_statistics(OutputFile& out, const Statistics& work) {
  out.print(
      ",\n \"statistics\": {{\"setup_seconds\": {:.6f}, \"analysis_seconds\": {:.6f}, "
      "\"factor_seconds\": {:.6f}, \"solve_seconds\": {:.6f}, \"verify_seconds\": {:.6f}, "
      "\"factorizations\": {}, \"solves\": {}, \"factor_nonzeros\": {}, \"factor_flops\": {}}}",
      work.setup_seconds, work.analysis_seconds, work.factor_seconds, work.solve_seconds,
      work.verify_seconds, work.factorizations, work.solves, work.factor_nonzeros,
      json_number(work.factor_flops));
}

void write_basis_member(OutputFile& out, const Basis& basis) {
  if (basis.empty()) return;
  const auto write_words = [&](const std::vector<BasisStatus>& list) {
    for (const BasisStatus& status : list) {
      out.print("{}\"{}\"", &status == list.data() ? "" : ", ", to_string(status));
    }
  };
  out.write(",\n \"basis\": {\"columns\": [");
  write_words(basis.columns);
  out.write("],\n  \"rows\": [");
  write_words(basis.rows);
  out.write("]}");
}

void write_names_member(OutputFile& out, std::string_view key,
                        const std::vector<std::string>& names) {
  if (names.empty()) return;
  out.print(",\n \"{}\": [", key);
  for (const std::string& name : names) {
    out.print("{}{}", &name == names.data() ? "" : ", ", json_string(name));
  }
  out.write("]");
}

}  // namespace
}  // namespace internal

void write_solution(const std::filesystem::path& path, const ProblemFile& file,
                    const Result& result) {
  using namespace internal;
  OutputFile out(path);
  out.print(
      "{{\"format\": 1, \"status\": \"{}\", \"objective\": {}, \"iterations\": {}, \"seconds\": {}",
      to_string(result.status), json_number(result.objective), result.iterations,
      json_number(result.seconds));
  out.print(",\n \"method\": \"{}\", \"message\": {}", to_string(result.choices.method),
            json_string(result.message));
  out.print(",\n \"residuals\": {{\"primal\": {}, \"dual\": {}, \"gap\": {}}}",
            json_number(result.residuals.primal), json_number(result.residuals.dual),
            json_number(result.residuals.gap));

  write_statistics(out, result.statistics);

  const Names names = file.model ? file.model->names()
                                 : std::visit([](const auto& p) { return p.names; }, file.problem);
  const bool unbounded = result.status == Status::unbounded;
  if (file.terms) {
    write_in_file_terms(out, file, result);
    if (unbounded) write_variables(out, "feasible_", *file.terms, result.feasible_x);
  } else {
    write_in_own_terms(out, result);
    if (unbounded) write_vector_member(out, "feasible_x", result.feasible_x);
    write_basis_member(out, result.basis);
    write_names_member(out, "row_names", names.rows);
  }
  write_names_member(out, "variable_names", names.variables);
  out.write("}\n");
  out.commit();
}

}  // namespace saddle
