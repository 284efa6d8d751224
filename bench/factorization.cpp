// One numeric factorization of a KKT pattern: Saddle beside CHOLMOD's supernodal Cholesky, and
// beside the machine's dgemm rate.
//
//     bench_factorization [FILE...] [--cube=VARIABLES]
//
// CHOLMOD gets the same matrix made definite, and the pivot order that Saddle would pick for it.
#include <omp.h>

#include <dlfcn.h>

#include "core/validation.hpp"
#include "kkt/kkt_system.hpp"
#include "linalg/cholmod_common.hpp"
#include "linalg/ordering.hpp"
#include "models/families/families.hpp"
#include "saddle/io.hpp"
#include "support/schedule_model.hpp"
#include "support/timed_solve.hpp"

extern "C" void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*,
                       const double*, const int*, const double*, const int*, const double*, double*,
                       const int*);

namespace saddle::bench {
namespace {

using namespace internal;

// The best of five after one to warm up; of two where that would take long.
template <class Work>
double best_seconds(const Work& work) {
  double best = infinity;
  for (int repeat = 0; repeat < 6 && (repeat < 2 || best < 1); ++repeat) {
    const auto start = Clock::now();
    work();
    best = std::min(best, seconds_since(start));
  }
  return best;
}

// Also lets the threads of the last measurement, which spin for a while, go to sleep.
void set_blas_threads(int threads) {
  const auto set = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (set != nullptr) set(threads);
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
}

double dgemm_rate(int threads) {
  const int n = 2000;
  const double one = 1;
  const Matrix A = Matrix::Random(n, n);
  Matrix C = A;
  set_blas_threads(threads);
  return 2.0 * n * n * n / best_seconds([&] {
           dgemm_("N", "T", &n, &n, &n, &one, A.data(), &n, A.data(), &n, &one, C.data(), &n);
         });
}

// The best over BLAS's thread counts, with CHOLMOD's own four OpenMP threads turned off: where
// there are fewer cores they only slow it.
double cholmod_seconds(SparseMatrix upper, Ordering ordering, int cores) {
  const Vector sums = upper.cwiseAbs() * Vector::Ones(upper.cols()) +
                      upper.cwiseAbs().transpose() * Vector::Ones(upper.cols());
  upper.diagonal() = sums;
  EliminationTree tree = order_pivots(upper, ordering);
  CholmodCommon common;
  common->supernodal = CHOLMOD_SUPERNODAL;
  common->nmethods = 1;
  common->method[0].ordering = CHOLMOD_GIVEN;
  cholmod_sparse matrix = cholmod_view(upper, upper.valuePtr());
  cholmod_factor* factor = cholmod_analyze_p(&matrix, tree.order.data(), nullptr, 0, common.get());
  common.check();

  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(cores >= 4 ? levels : 0);
  double best = infinity;
  for (const int threads : {1, cores}) {
    set_blas_threads(threads);
    best = std::min(best, best_seconds([&] { cholmod_factorize(&matrix, factor, common.get()); }));
  }
  omp_set_max_active_levels(levels);
  cholmod_free_factor(&factor, common.get());
  return best;
}

void measure(const std::string& name, const QuadraticProgram& given, bool race, int cores,
             double dgemm) {
  const QuadraticProgram problem = standard_form(given);
  Context context({.factorization = {.form = KktForm::full}});
  KktSystem kkt(problem.P, problem.A, context);
  kkt.set_diagonals(Vector::Constant(problem.q.size(), 0.7),
                    Vector::Constant(problem.l.size(), 0.3));
  const FactorSummary& summary = kkt.factorization().summary;

  const auto saddle_seconds = [&](int threads) {
    context.set_options({.threads = threads});
    set_blas_threads(1);
    return best_seconds([&] { kkt.factor(); });
  };
  const double alone = saddle_seconds(1);
  const double together = saddle_seconds(cores);
  fmt::print("{:18}{:>19}{:9.2f}{:10.1f}{:10.1f}{:10.2f}{:9.1f}{:9.0f}%", name,
             to_string(summary.choices.ordering), summary.flops / 1e9, 1e3 * alone, 1e3 * together,
             alone / together, summary.flops / together / 1e9,
             100 * summary.flops / together / dgemm);
  if (race) {
    const double cholmod = cholmod_seconds(kkt.upper(), summary.choices.ordering, cores);
    fmt::print("{:10.1f}{:8.2f}", 1e3 * cholmod, cholmod / together);
  }
  const PanelLayout layout(kkt.upper(), order_pivots(kkt.upper(), summary.choices.ordering));
  const Schedule schedule(layout);
  const auto model = [&](std::size_t threads) {
    return modelled_speedup(layout, schedule, threads);
  };
  fmt::print(
      "\n  A model of the speed-up: {:.2f} on {} threads, {:.1f} on 16, and at most {:.1f}.\n",
      model(cores), cores, model(16), model(schedule.tasks.size()));
}

int run(Arguments arguments) {
  const auto cube = static_cast<Index>(arguments.take_number("--cube", 0));
  const int cores = omp_get_max_threads();
  const double dgemm = dgemm_rate(cores);
  fmt::print("Times in ms. dgemm runs at {:.1f} GFLOP/s on {} threads.\n", dgemm / 1e9, cores);
  fmt::print("{:18}{:>19}{:>9}{:>10}{:>10}{:>10}{:>9}{:>10}{:>10}{:>8}\n", "", "ordering", "GFLOP",
             "1 thread", "all", "speed-up", "GFLOP/s", "of dgemm", "CHOLMOD", "ratio");
  for (const std::filesystem::path path : arguments.rest()) {
    const ProblemFile file = read_problem(path);
    const auto* problem = std::get_if<QuadraticProgram>(&file.problem);
    if (problem == nullptr) throw InputError(path.string() + " is not an LP or a QP");
    measure(path.filename(), *problem, true, cores, dgemm);
  }
  if (cube > 0) measure("cube", families::generate("cube", cube), false, cores, dgemm);
  return 0;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
