// saddle-mpi: `saddle solve` and `saddle fit`, with the data divided among the ranks.
#include <fmt/core.h>

#include <cstdio>

#include "cli/common/console.hpp"
#include "cli/common/fit_arguments.hpp"
#include "cli/mpi/dataset_share.hpp"
#include "cli/mpi/solve.hpp"
#include "cli/mpi/world.hpp"

namespace saddle::cli {
namespace {

int fit_together(FitArguments& arguments, const World& world) {
  world.together([&] {
    if (world.rank() == 0) arguments.check_output();
  });
  const Dataset share = read_share(arguments, world);
  for (const std::string& warning : share.warnings) print_warning(warning);

  Options options = arguments.flags.options();
  if (options.threads == 0) options.threads = world.default_threads();
  const FitResult result = internal::fit::fit_share(share, arguments.settings, options, world);

  Vector entries = Vector::Constant(1, static_cast<double>(share.X.nonZeros()));
  world.sum(entries);
  print_dataset(share, share.labels.size(), static_cast<Index>(entries[0]));
  print_field("Ranks", fmt::format("{}, split by {}", world.size(),
                                   arguments.settings.split == Split::rows ? "rows" : "columns"));
  print_result(result);
  print_model(result.model);
  world.together([&] {
    if (world.rank() == 0 && arguments.model_path) write_model(*arguments.model_path, result);
  });
  return exit_code(result.status);
}

/// Every rank has the same report and the same errors, so only the first speaks.
void fall_silent() {
  if (std::freopen("/dev/null", "w", stdout) == nullptr ||
      std::freopen("/dev/null", "w", stderr) == nullptr) {
    MPI_Abort(MPI_COMM_WORLD, exit_no_verdict);
  }
}

}  // namespace
}  // namespace saddle::cli

int main(int argc, char** argv) {
  using namespace saddle::cli;
  const World world(argc, argv);
  if (world.rank() != 0) fall_silent();

  Program program("saddle-mpi", "Saddle solves and fits across the ranks that mpirun starts.");
  add_joint_solve_command(program, world);
  FitArguments arguments;
  arguments.add_to(program.add_command("fit", "Fit a linear model to labeled samples, by ADMM",
                                       [&] { return fit_together(arguments, world); }));
  return program.run(argc, argv);
}
