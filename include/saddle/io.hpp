// Problem files and solution files. docs/files.md describes each format.
//
// Everything here throws FileError, which names the file, the line and the cause. The path "-" is
// standard input or output. Input may be gzipped, and output is if its name ends in ".gz". A file
// is written whole or not at all.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "saddle/cone_program.hpp"
#include "saddle/options/decomposition.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/result.hpp"

namespace saddle {

class Model;

namespace internal {
struct FileTerms;
}

enum class FileFormat {
  automatic,  ///< by the content when reading, and by the extension when writing
  mps,        ///< MPS and QPS, fixed or free
  lp,         ///< CPLEX LP
  cbf,        ///< Conic Benchmark Format, versions 1 to 3
  sdpa,       ///< sparse SDPA
  nl,         ///< AMPL, text or binary; for reading only
  smps,       ///< a stochastic program's core, time and stoch files; for reading only
};

/// The enumerator's own name: "mps".
[[nodiscard]] std::string_view to_string(FileFormat format);

struct ReadOptions {
  FileFormat format = FileFormat::automatic;
  /// Whether to read integer variables as continuous. Otherwise they are refused.
  bool relax = false;
  /// Whether each quadratic constraint is given on its own `variables` alone. That is so in any
  /// case where the full form would be out of proportion to the file.
  bool compact_constraints = false;
  /// Whether the caller takes an .nl file as `ProblemFile::model`. Otherwise it must be an LP or a
  /// QP.
  bool models = false;
  /// How many scenarios of an SMPS problem to draw, and from which seed. 0 takes them all.
  std::int64_t scenarios = 0;
  std::uint64_t seed = 1;
};

/// The scenario tree of a stochastic program.
struct Stages {
  int count = 0;  ///< 0 for any other problem
  Index scenarios = 0;
  Index first_stage_variables = 0;  ///< they come first in x
};

/// What a problem file holds.
struct ProblemFile {
  /// A ConeProgram if the file has cones or quadratic constraints. `std::visit` takes either.
  std::variant<QuadraticProgram, ConeProgram> problem{};
  FileFormat format = FileFormat::automatic;
  /// What other programs might read differently, and how it was read here.
  std::vector<std::string> warnings{};
  /// How the problem's variables and multipliers map to the file's own.
  std::shared_ptr<const internal::FileTerms> terms{};
  /// With `ReadOptions::models`, what an .nl file holds; `problem` is then empty.
  std::shared_ptr<const Model> model{};
  /// For SMPS, `problem` is the extensive form. Its blocks, the subtrees of the scenario tree, can
  /// be given as `Options::decomposition`.
  Stages stages{};
  DecompositionOptions decomposition{};
};

[[nodiscard]] ProblemFile read_problem(const std::filesystem::path& path,
                                       const ReadOptions& options = {});

/// Numbers keep every digit. A problem that the format cannot hold is refused with InputError,
/// which names a format that can.
void write_problem(const std::filesystem::path& path, const QuadraticProgram& problem,
                   FileFormat format = FileFormat::automatic);
void write_problem(const std::filesystem::path& path, const ConeProgram& problem,
                   FileFormat format = FileFormat::automatic);

/// Writes a result as JSON, in the terms of the file that the problem came from.
void write_solution(const std::filesystem::path& path, const ProblemFile& file,
                    const Result& result);

/// What a solution file claims; none of it has been checked. The Point is in the problem's terms,
/// so it can start a solve. A part that the file omits is empty.
struct SolutionFile : Point {
  std::optional<Status> status{};
  std::optional<double> objective{};
  Vector feasible_x{};  ///< beside the ray of an `unbounded` problem
  Basis basis{};        ///< of a vertex
};

[[nodiscard]] SolutionFile read_solution(const std::filesystem::path& path,
                                         const ProblemFile& file);

/// An MPS basis file. Rows and columns go by the names that they have in the problem's MPS file.
[[nodiscard]] Basis read_basis(const std::filesystem::path& path, const QuadraticProgram& problem);
void write_basis(const std::filesystem::path& path, const QuadraticProgram& problem,
                 const Basis& basis);

}  // namespace saddle
