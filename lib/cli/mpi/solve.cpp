#include "cli/mpi/solve.hpp"

#include <fmt/core.h>

#include <memory>
#include <optional>

#include "cli/common/console.hpp"
#include "cli/common/problem_argument.hpp"
#include "cli/common/solver_flags.hpp"
#include "core/error.hpp"
#include "io/formats.hpp"
#include "io/smps/extensive_form.hpp"
#include "solver/blocks/decomposition.hpp"

namespace saddle::cli {
namespace {

class JointSolve {
 public:
  explicit JointSolve(const World& world) : world_(world) {}

  void add_to(CLI::App& command) {
    problem_.add_to(command);
    problem_.add_blocks_to(command);
    flags_.add_to(command);
    command
        .add_option("--solution", solution_path_, "Write the solution here, whatever the status")
        ->type_name("OUT.json");
  }

  [[nodiscard]] int run() {
    world_.together([&] {
      if (problem_.path() == "-" && world_.size() > 1) {
        internal::refuse("only one rank gets standard input; give a file that every rank can read");
      }
      if (world_.rank() == 0 && solution_path_) problem_.check_output(*solution_path_);
      problem_.has_own_stages() && !by_columns() ? read_scenarios() : read_whole();
    });
    count_lines();
    Options options = flags_.options();
    if (options.threads == 0) options.threads = world_.default_threads();
    Result result = mpi::solve(share_.problem, {share_.linking_variables, share_.linking_rows},
                               MPI_COMM_WORLD, options);
    share_.problem = {};

    for (Vector* part : {&result.x, &result.z, &result.feasible_x}) {
      const bool exists = part != &result.feasible_x || result.status == Status::unbounded;
      if (exists)
        *part = world_.assembled(*part, share_.variables, share_.linking_variables, variables_);
    }
    result.y = world_.assembled(result.y, share_.rows, share_.linking_rows, rows_);
    world_.together([&] {
      if (world_.rank() == 0) report(result);
    });
    return exit_code(result.status);
  }

 private:
  // A rank builds the linking nodes and its own scenarios.
  void read_scenarios() {
    scenarios_.emplace(internal::smps::open(problem_.path(), problem_.options(), world_.size()));
    for (const std::string& warning : scenarios_->warnings()) print_warning(warning);
    share_ = scenarios_->share(world_.rank());
    blocks_ = scenarios_->blocks();
  }

  // Every rank finds the same blocks, and keeps its own. With none, the first rank takes it all.
  void read_whole() {
    file_ = problem_.read(flags_.quiet());
    const QuadraticProgram& whole = decomposable(file_);
    const Structure structure =
        by_columns() ? internal::structure::cut_by_columns(whole, world_.size()) : blocks_of(whole);
    share_ = internal::structure::share_of(whole, structure, world_.rank(), world_.size());
    blocks_ = structure.blocks;
    file_.problem = QuadraticProgram{.names = whole.names};
  }

  [[nodiscard]] bool by_columns() const { return flags_.method() == Method::pdhg; }

  [[nodiscard]] Structure blocks_of(const QuadraticProgram& whole) const {
    Structure found = find_structure(whole, problem_.decomposition(file_, 0));
    const bool too_linked =
        flags_.method() != Method::admm &&
        found.linking_variables + found.linking_rows > internal::by_blocks::largest_border;
    if (found.useful && !too_linked) return found;
    return {std::vector<int>(whole.q.size()), std::vector<int>(whole.l.size()), 1};
  }

  // Each machine may have its own copy of the file.
  void count_lines() {
    const auto own = [&](const std::vector<int>& lines, Index links) {
      return static_cast<double>(std::ssize(lines) - (world_.rank() == 0 ? 0 : links));
    };
    const auto end = [&](const std::vector<int>& lines) {
      return static_cast<Index>(world_.max(lines.empty() ? 0 : std::ranges::max(lines) + 1));
    };
    Vector counts{
        {own(share_.variables, share_.linking_variables), own(share_.rows, share_.linking_rows)}};
    world_.sum(counts);
    variables_ = end(share_.variables);
    rows_ = end(share_.rows);
    if (counts[0] != static_cast<double>(variables_) || counts[1] != static_cast<double>(rows_)) {
      internal::refuse("the ranks have read different problems");
    }
  }

  void report(const Result& result) {
    if (scenarios_) {
      file_.format = FileFormat::smps;
      file_.stages = scenarios_->stages();
      std::get<QuadraticProgram>(file_.problem).names = scenarios_->names();
    }
    print_field("Problem",
                fmt::format("{}, {}", counted(variables_, "variable"), counted(rows_, "row")));
    print_stages(file_);
    print_field(
        "Ranks",
        blocks_ < 2
            ? fmt::format("{}; with no useful block structure, the first solved it whole",
                          world_.size())
            : fmt::format("{}, over {} with {} and {}", world_.size(), counted(blocks_, "block"),
                          counted(share_.linking_variables, "linking variable"),
                          counted(share_.linking_rows, "linking row")));
    print_result(result);
    print_first_stage(file_, result);
    if (solution_path_) write_solution(*solution_path_, file_, result);
  }

  const World& world_;
  ProblemArgument problem_{/*models=*/false};
  SolverFlags flags_;
  std::optional<std::string> solution_path_;

  std::optional<internal::smps::ExtensiveForm> scenarios_;
  ProblemFile file_;  // with the names alone
  internal::structure::Share share_;
  int blocks_ = 0;
  Index variables_ = 0;  // of the whole problem
  Index rows_ = 0;
};

}  // namespace

void add_joint_solve_command(Program& program, const World& world) {
  const auto state = std::make_shared<JointSolve>(world);
  state->add_to(program.add_command("solve", "Solve an LP or QP by its blocks",
                                    [state] { return state->run(); }));
}

}  // namespace saddle::cli
