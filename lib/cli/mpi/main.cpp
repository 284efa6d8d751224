// saddle-mpi: `saddle fit`, with the data divided among the ranks.
#include <fmt/core.h>
#include <omp.h>

#include <cstdio>
#include <span>
#include <thread>

#include "cli/common/console.hpp"
#include "cli/common/fit_arguments.hpp"
#include "cli/mpi/world.hpp"
#include "core/error.hpp"
#include "io/dataset/readers.hpp"

namespace saddle::cli {
namespace {

/// Reads the whole file, so that all ranks agree on its shape and its faults, and keeps this rank's
/// share. Decides the split, if the flags have not.
Dataset read_share(FitArguments& arguments, const World& world) {
  if (arguments.path == "-" && world.size() > 1) {
    internal::refuse("only one rank gets standard input; give a file that every rank can read");
  }
  internal::TextInput input(arguments.path);
  const auto read = [&](const internal::dataset::Filter& keep) {
    return internal::dataset::read(input, arguments.reading, keep);
  };
  Split& split = arguments.settings.split;
  if (split == Split::automatic) {
    const Dataset shape = read([](Index, Index) { return false; });
    split = internal::fit::chosen_split(arguments.settings, shape.X.rows(), shape.X.cols());
  }
  Dataset share = read([&](Index sample, Index feature) {
    return (split == Split::rows ? sample : feature) % world.size() == world.rank();
  });
  if (split == Split::rows) {
    for (int& row : std::span(share.X.innerIndexPtr(), share.X.nonZeros())) row /= world.size();
    const Index own = (share.X.rows() + world.size() - 1 - world.rank()) / world.size();
    share.X = SparseMatrix(Eigen::Map<const SparseMatrix>(
        own, share.X.cols(), share.X.nonZeros(), share.X.outerIndexPtr(), share.X.innerIndexPtr(),
        share.X.valuePtr()));
  }
  return share;
}

/// Each machine may have its own copy of the file.
void require_same_file(const Dataset& share, const World& world) {
  const auto samples = static_cast<double>(share.labels.size());
  for (const double value : {samples, static_cast<double>(share.X.cols()), share.labels.sum()}) {
    const double largest = world.max(value);
    if (largest != -world.max(-value)) internal::refuse("the ranks have read different data");
  }
}

/// The ranks on one machine share its cores.
int default_threads(const World& world) {
  const int cores = static_cast<int>(std::thread::hardware_concurrency());
  return std::clamp(cores / world.ranks_on_machine(), 1, omp_get_max_threads());
}

int fit_together(FitArguments& arguments, const World& world) {
  Dataset share;
  world.together([&] {
    if (world.rank() == 0) arguments.check_output();
    share = read_share(arguments, world);
  });
  require_same_file(share, world);
  for (const std::string& warning : share.warnings) print_warning(warning);

  Options options = arguments.flags.options();
  if (options.threads == 0) options.threads = default_threads(world);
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

  Program program("saddle-mpi", "Saddle fits linear models across the ranks that mpirun starts.");
  FitArguments arguments;
  arguments.add_to(program.add_command("fit", "Fit a linear model to labeled samples, by ADMM",
                                       [&] { return fit_together(arguments, world); }));
  return program.run(argc, argv);
}
