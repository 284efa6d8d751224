// Times every problem file, and a fit to every data file, in some folders.
#include <filesystem>
#include <set>

#include "saddle/fit.hpp"
#include "saddle/io.hpp"
#include "saddle/model.hpp"
#include "saddle/solver.hpp"
#include "support/arguments.hpp"
#include "support/phase_shares.hpp"

namespace saddle::bench {
namespace {

namespace fs = std::filesystem;

constexpr const char* usage =
    "usage: FOLDER... --threads=N --method=NAME --tol=T --time-limit=SECONDS\n"
    "       --loss=NAME --l1=A --l2=B   for data files; by default logistic with l1 = 0.001\n"
    "       --benchmark_filter=REGEX --benchmark_out=FILE";

const std::set<std::string> problem_extensions = {".mps", ".qps", ".lp", ".cbf", ".dat-s", ".nl"};
const std::set<std::string> data_extensions = {"", ".libsvm", ".svm", ".csv"};

std::string extension(const fs::path& path) {
  std::string name = path.filename();
  for (char& letter : name) letter = static_cast<char>(std::tolower(letter & 0xff));
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  return fs::path(name).extension();
}

std::set<fs::path> find_files(const std::vector<std::string>& paths) {
  std::set<fs::path> files;
  for (const fs::path path : paths) {
    if (!fs::exists(path)) throw InputError(fmt::format("no {}\n{}", path.string(), usage));
    if (!fs::is_directory(path)) {
      files.insert(path);
      continue;
    }
    for (const fs::path& file : fs::directory_iterator(path)) {
      const std::string kind = extension(file);
      const bool known = problem_extensions.contains(kind) || data_extensions.contains(kind);
      if (known && fs::is_regular_file(file)) files.insert(file);
    }
  }
  if (files.empty()) throw InputError(fmt::format("found no problem or data files\n{}", usage));
  return files;
}

double bytes_of(const SparseMatrix& A) {
  return (sizeof(double) + sizeof(int)) * A.nonZeros() + sizeof(double) * (A.rows() + A.cols());
}
double data_bytes(const QuadraticProgram& problem) {
  return bytes_of(problem.P) + bytes_of(problem.A);
}
double data_bytes(const ConeProgram& problem) {
  return bytes_of(problem.P) + bytes_of(problem.A) + bytes_of(problem.G);
}

void time_file(benchmark::State& state, const fs::path& path, const FitSettings& settings,
               const Options& options) {
  state.counters["threads"] = options.threads;
  if (!problem_extensions.contains(extension(path))) {
    const Dataset data = read_dataset(path);
    state.counters["variables"] = data.X.cols();
    state.counters["data_bytes"] = (sizeof(double) + sizeof(int)) * data.X.nonZeros();
    time_solve(state, [&]() -> Result { return fit(data, settings, options); });
    return;
  }
  const ProblemFile file = read_problem(path, {.models = true});
  if (file.model) {
    state.counters["variables"] = file.model->variable_count();
    state.counters["data_bytes"] = 0;
    time_solve(state, [&] { return solve(*file.model, options); });
    return;
  }
  std::visit(
      [&](const auto& problem) {
        state.counters["variables"] = problem.q.size();
        state.counters["data_bytes"] = data_bytes(problem);
        time_solve(state, [&] { return solve(problem, options); });
      },
      file.problem);
}

int run(Arguments arguments) {
  const FitSettings settings{.loss = parse_loss(arguments.take("--loss").value_or("logistic")),
                             .l1 = arguments.take_number("--l1", 1e-3),
                             .l2 = arguments.take_number("--l2", 0)};
  const std::vector<int> thread_counts = arguments.take_thread_counts();
  Options options = arguments.take_options();
  for (const fs::path& path : find_files(arguments.rest())) {
    for (const int threads : thread_counts) {
      options.threads = threads;
      register_solve(fmt::format("{}/threads:{}", path.filename().string(), threads),
                     [=](benchmark::State& state) {
                       try {
                         time_file(state, path, settings, options);
                       } catch (const Error& error) {
                         state.SkipWithError(error.what());
                       }
                     });
    }
  }
  SolveReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  print_phase_shares(reporter.solved);
  fmt::print("{} solved, {} not\n", reporter.solved.size(), reporter.failures);
  return reporter.failures > 0 ? 1 : 0;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
