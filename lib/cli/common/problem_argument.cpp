#include "cli/common/problem_argument.hpp"

#include <fmt/core.h>

#include <cmath>

#include "cli/common/console.hpp"
#include "cli/common/solver_flags.hpp"
#include "core/error.hpp"
#include "io/formats.hpp"
#include "io/recognition.hpp"

namespace saddle::cli {
namespace {

std::string size_of(const QuadraticProgram& problem) {
  return fmt::format("{} with {}, {}, {}", problem.P.nonZeros() > 0 ? "QP" : "LP",
                     counted(problem.q.size(), "variable"), counted(problem.A.rows(), "row"),
                     counted(problem.A.nonZeros() + problem.P.nonZeros(), "nonzero"));
}

std::string size_of(const ConeProgram& problem) {
  std::string size = "cone program with " + counted(problem.q.size(), "variable");
  const auto mention = [&](Index count, std::string_view noun) {
    if (count > 0) size += ", " + counted(count, noun);
  };
  mention(problem.A.rows(), "row");
  mention(std::ssize(problem.cones), "cone");
  mention(std::ssize(problem.quadratic_constraints), "quadratic constraint");
  mention(problem.A.nonZeros() + problem.G.nonZeros() + problem.P.nonZeros(), "nonzero");
  return size;
}

}  // namespace

void ProblemArgument::add_to(CLI::App& command) {
  command
      .add_option("FILE", path_,
                  "MPS, QPS, LP, CBF, SDPA, SMPS or .nl, gzipped or not; - is standard input")
      ->required()
      ->type_name("");
  add_choice(command, "--format", "The format, if its content is not to decide", options_.format,
             {FileFormat::mps, FileFormat::lp, FileFormat::cbf, FileFormat::sdpa, FileFormat::nl,
              FileFormat::smps});
  command.add_flag("--relax", options_.relax, "Read integer variables as continuous");
  const auto read_scenarios = [this](const std::string& text) {
    return (options_.scenarios = internal::parse_integer(text).value_or(0)) > 0;
  };
  add_value(command, "--scenarios", "Draw this many scenarios of an SMPS problem",
            "a whole number from 1 up", read_scenarios)
      ->type_name("N");
  const auto read_seed = [this](const std::string& text) {
    const std::int64_t seed = internal::parse_integer(text).value_or(-1);
    options_.seed = seed;
    return seed >= 0;
  };
  add_value(command, "--seed", "The seed of that sample (default 1)", "a whole number from 0 up",
            read_seed)
      ->type_name("N");
}

void ProblemArgument::add_blocks_to(CLI::App& command) {
  command.add_option("--dec", dec_path_, "Decompose, with the blocks that a .dec file lists")
      ->type_name("IN.dec");
}

bool ProblemArgument::has_own_stages() const {
  return !dec_path_ && internal::is_smps(path_, options_);
}

DecompositionOptions ProblemArgument::decomposition(const ProblemFile& file, int bundles) const {
  DecompositionOptions labels =
      dec_path_ ? read_decomposition(*dec_path_, decomposable(file)) : file.decomposition;
  labels.blocks = bundles;
  return labels;
}

ProblemFile ProblemArgument::read(bool quiet) const {
  const Progress progress("reading", quiet);
  ProblemFile file = read_problem(path_, options_);
  for (const std::string& warning : file.warnings) print_warning(warning);
  return file;
}

void ProblemArgument::check_output(const std::string& output) const {
  prepare_output(output, path_, "problem");
}

void print_problem(const ProblemFile& file) {
  if (file.model) {
    return print_field("Problem", fmt::format("model with {}, {}",
                                              counted(file.model->variable_count(), "variable"),
                                              counted(file.model->constraint_count(), "row")));
  }
  std::visit(
      [](const auto& problem) {
        const std::string& name = problem.names.problem;
        print_field("Problem", name + (name.empty() ? "" : ": ") + size_of(problem));
      },
      file.problem);
  print_stages(file);
}

void print_stages(const ProblemFile& file) {
  if (file.stages.count == 0) return;
  print_field("Tree", counted(file.stages.count, "stage") + ", " +
                          counted(file.stages.scenarios, "scenario"));
}

void print_first_stage(const ProblemFile& file, const Result& result) {
  if (file.stages.count == 0 || !std::isfinite(result.objective)) return;
  const std::vector<std::string>& names = decomposable(file).names.variables;
  for (Index j = 0; j < file.stages.first_stage_variables; ++j) {
    print_field(j == 0 ? "First stage" : "",
                fmt::format("{:<12} {:.8g}", names[j], result.x[j] + 0.0));
  }
}

const QuadraticProgram& decomposable(const ProblemFile& file) {
  const auto* program = std::get_if<QuadraticProgram>(&file.problem);
  if (program == nullptr || file.model)
    internal::refuse("only LPs and QPs are cut into blocks, and this problem is neither");
  return *program;
}

}  // namespace saddle::cli
