#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <optional>

#include "cli/commands/commands.hpp"
#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"
#include "structure/labels.hpp"

namespace saddle::cli {
namespace {

// Rows of linking variables alone join no blocks.
std::string_view kind_of(const Structure& structure, const SparseMatrix& A) {
  const bool variables = structure.linking_variables > 0;
  bool rows = false;
  for (Index j = 0; j < A.cols(); ++j) {
    for (SparseMatrix::InnerIterator it(A, j); it && structure.variable_blocks[j] != linking;
         ++it) {
      rows = rows || structure.row_blocks[it.row()] == linking;
    }
  }
  return variables && rows ? "linked by variables and rows"
         : variables       ? "linked by variables: a consensus problem"
         : rows            ? "linked by rows: a sharing problem"
                           : "independent";
}

void print_structure(const Structure& structure, const SparseMatrix& A) {
  if (!structure.useful) {
    return print_field("Structure", "none that is useful; --decompose would solve it whole");
  }
  std::vector<Index> sizes = internal::structure::block_sizes(structure);
  std::ranges::sort(sizes);
  print_field("Structure",
              fmt::format("{}, {}", counted(structure.blocks, "block"), kind_of(structure, A)));
  print_field("Linking", fmt::format("{}, {}", counted(structure.linking_variables, "variable"),
                                     counted(structure.linking_rows, "row")));
  print_field("Blocks", fmt::format("{} to {} variables and rows each; the median has {}",
                                    sizes.front(), sizes.back(), sizes[sizes.size() / 2]));
}

struct StructureCommand {
  ProblemArgument problem{/*models=*/false};
  std::optional<std::string> picture_path;
  int bundles = 0;

  [[nodiscard]] int run() const {
    if (picture_path) problem.check_output(*picture_path);
    const ProblemFile file = problem.read(/*quiet=*/false);
    const QuadraticProgram& program = decomposable(file);
    const Progress progress("partitioning");
    const Structure structure = find_structure(program, problem.decomposition(file, bundles));
    print_problem(file);
    print_structure(structure, program.A);
    if (picture_path) write_picture(*picture_path, program, structure);
    return exit_success;
  }
};

}  // namespace

void add_structure_command(Program& program) {
  const auto state = std::make_shared<StructureCommand>();
  CLI::App& command = program.add_command("structure", "Find the blocks of an LP or QP",
                                          [state] { return state->run(); });
  state->problem.add_to(command);
  state->problem.add_blocks_to(command);
  add_count<int>(command, "--decomposition-blocks", "Bundle the blocks into this many",
                 state->bundles);
  command
      .add_option("--picture", state->picture_path, "Draw the matrix, in the order of its blocks")
      ->type_name("OUT.png");
}

}  // namespace saddle::cli
