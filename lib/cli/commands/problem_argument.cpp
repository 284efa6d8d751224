#include "cli/commands/problem_argument.hpp"

#include <fmt/core.h>

#include "cli/common/console.hpp"
#include "cli/common/solver_flags.hpp"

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
                  "MPS, QPS, LP, CBF, SDPA or .nl, gzipped or not; - is standard input")
      ->required()
      ->type_name("");
  add_choice(command, "--format", "The format, if its content is not to decide", options_.format,
             {FileFormat::mps, FileFormat::lp, FileFormat::cbf, FileFormat::sdpa, FileFormat::nl});
  command.add_flag("--relax", options_.relax, "Read integer variables as continuous");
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
}

}  // namespace saddle::cli
