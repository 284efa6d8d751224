#include "io/formats.hpp"
#include "io/recognition.hpp"
#include "io/rewriting.hpp"

namespace saddle {

void write_problem(const std::filesystem::path& path, const ConeProgram& problem,
                   FileFormat format) {
  using namespace internal;
  if (format == FileFormat::automatic) format = format_of_extension(path).value_or(format);
  if (format == FileFormat::automatic) {
    fail_file(
        path.string(),
        "its name shows no format; end it in .mps, .qps, .lp, .cbf or .dat-s, or name the format");
  }
  if (format > FileFormat::sdpa) {
    fail_file(path.string(), "Saddle reads {} files, but writes only MPS, LP, CBF and SDPA",
              to_string(format));
  }
  OutputFile file(path);
  switch (format) {
    case FileFormat::lp:
      write_lp(file, without_cones(completed(problem)));
      break;
    case FileFormat::cbf:
      write_cbf(file, in_conic_form(completed(problem), SignBounds::keep));
      break;
    case FileFormat::sdpa:
      write_sdpa(file, in_conic_form(completed(problem), SignBounds::as_cones));
      break;
    default:
      write_mps(file, without_cones(completed(problem)));
  }
  file.commit();
}

void write_problem(const std::filesystem::path& path, const QuadraticProgram& problem,
                   FileFormat format) {
  const auto& [P, q, r, A, l, u, lb, ub, sense, P_storage, names] = problem;
  write_problem(path,
                ConeProgram{.P = P,
                            .q = q,
                            .r = r,
                            .A = A,
                            .l = l,
                            .u = u,
                            .lb = lb,
                            .ub = ub,
                            .sense = sense,
                            .P_storage = P_storage,
                            .names = names},
                format);
}

}  // namespace saddle
