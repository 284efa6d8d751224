// One numeric factorization of a KKT pattern: Saddle beside CHOLMOD's supernodal Cholesky, MKL's
// PARDISO if its library is named, and the machine's dgemm rate.
//
//     bench_factorization [FILE...] [--cube=VARIABLES] [--mkl=LIBMKL_RT] [--rounds=N]
//
// CHOLMOD gets the same matrix made definite, and the pivot order that Saddle would pick for it.
#include <omp.h>

#include "core/validation.hpp"
#include "kkt/kkt_system.hpp"
#include "linalg/cholmod_common.hpp"
#include "linalg/ordering/ordering.hpp"
#include "models/families/families.hpp"
#include "saddle/io.hpp"
#include "support/arguments.hpp"
#include "support/machine.hpp"
#include "support/pardiso.hpp"
#include "support/quantile.hpp"
#include "support/schedule_model.hpp"

namespace saddle::bench {
namespace {

using namespace internal;

// A core of a shared host changes its speed from one second to the next. So each round times every
// side, and what is reported is the median of the rounds' figures.
struct Round {
  double alone = 0;
  double together = 0;
  double cholmod = infinity;
  double pardiso = infinity;
  double dgemm_rate = 0;
};

template <class Figure>
double median_of(const std::vector<Round>& rounds, const Figure& figure) {
  std::vector<double> figures(rounds.size());
  std::ranges::transform(rounds, figures.begin(), figure);
  return quantile(figures, 0.5);
}

class CholmodCholesky {
 public:
  CholmodCholesky(const SparseMatrix& upper, Ordering ordering) : upper_(upper) {
    const Vector ones = Vector::Ones(upper.cols());
    upper_.diagonal() = upper.cwiseAbs() * ones + upper.cwiseAbs().transpose() * ones;
    EliminationTree tree = order_pivots(upper, ordering);
    common_->supernodal = CHOLMOD_SUPERNODAL;
    common_->nmethods = 1;
    common_->method[0].ordering = CHOLMOD_GIVEN;
    matrix_ = cholmod_view(upper_, upper_.valuePtr());
    factor_ = cholmod_analyze_p(&matrix_, tree.order.data(), nullptr, 0, common_.get());
    common_.check();
    factor();
  }
  CholmodCholesky(const CholmodCholesky&) = delete;
  CholmodCholesky& operator=(const CholmodCholesky&) = delete;
  ~CholmodCholesky() { cholmod_free_factor(&factor_, common_.get()); }

  // The best over BLAS's thread counts, with CHOLMOD's own four OpenMP threads turned off where
  // there are fewer cores: they only slow it.
  double seconds(int cores) {
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(cores >= 4 ? levels : 0);
    double best = infinity;
    for (const int threads : {1, cores}) {
      set_blas_threads(threads);
      best = std::min(best, seconds_of([&] { factor(); }));
    }
    omp_set_max_active_levels(levels);
    return best;
  }

 private:
  void factor() { cholmod_factorize(&matrix_, factor_, common_.get()); }

  SparseMatrix upper_;
  CholmodCommon common_;
  cholmod_sparse matrix_{};
  cholmod_factor* factor_ = nullptr;
};

struct Settings {
  int cores = omp_get_max_threads();
  int rounds = 0;  // 0 leaves it to the time of a factorization
  std::optional<SharedLibrary> mkl{};
};

void measure(const std::string& name, const QuadraticProgram& given, bool race,
             const Settings& settings) {
  const int cores = settings.cores;
  const QuadraticProgram problem = standard_form(given);
  Context context({.factorization = {.form = KktForm::full}});
  KktSystem kkt(problem.P, problem.A, context);
  kkt.set_diagonals(Vector::Constant(problem.q.size(), 0.7),
                    Vector::Constant(problem.l.size(), 0.3));
  const FactorSummary& summary = kkt.summary();
  std::optional<CholmodCholesky> cholmod;
  if (race) cholmod.emplace(kkt.upper(), summary.choices.ordering);
  std::optional<Pardiso> pardiso;
  if (race && settings.mkl) pardiso.emplace(*settings.mkl, kkt.upper(), problem.q.size());

  const auto saddle_seconds = [&](int threads) {
    context.set_options({.threads = threads});
    return seconds_of([&] { kkt.factor(); });
  };
  const int enough = saddle_seconds(cores) < 1 ? 11 : 5;
  std::vector<Round> rounds(settings.rounds > 0 ? settings.rounds : enough);
  for (Round& round : rounds) {
    round.dgemm_rate = dgemm_rate(cores);
    set_blas_threads(1);
    round.together = saddle_seconds(cores);
    round.alone = saddle_seconds(1);
    if (pardiso) round.pardiso = pardiso->seconds();
    if (cholmod) round.cholmod = cholmod->seconds(cores);
  }

  fmt::print("{:18}{:>19}{:9.2f}{:10.1f}{:10.1f}{:10.2f}{:8.1f}{:9.0f}%", name,
             to_string(summary.choices.ordering), summary.flops / 1e9,
             1e3 * median_of(rounds, &Round::alone), 1e3 * median_of(rounds, &Round::together),
             median_of(rounds, [](const Round& r) { return r.alone / r.together; }),
             median_of(rounds, &Round::dgemm_rate) / 1e9, median_of(rounds, [&](const Round& r) {
               return 100 * summary.flops / r.together / r.dgemm_rate;
             }));
  if (race) {
    fmt::print("{:10.1f}{:8.2f}", 1e3 * median_of(rounds, &Round::cholmod),
               median_of(rounds, [](const Round& r) { return r.cholmod / r.together; }));
  }
  if (pardiso) {
    fmt::print("{:10.1f}{:8.2f}", 1e3 * median_of(rounds, &Round::pardiso),
               median_of(rounds, [](const Round& r) { return r.pardiso / r.together; }));
  }
  const PanelLayout layout(kkt.upper(), order_pivots(kkt.upper(), summary.choices.ordering),
                           Context());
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
  Settings settings{.rounds = static_cast<int>(arguments.take_number("--rounds", 0))};
  if (const auto path = arguments.take("--mkl")) settings.mkl.emplace(*path);
  fmt::print("Medians of rounds, on {} threads. Times are in ms, and dgemm in GFLOP/s.\n",
             settings.cores);
  fmt::print("{:18}{:>19}{:>9}{:>10}{:>10}{:>10}{:>8}{:>10}{:>10}{:>8}{}\n", "", "ordering",
             "GFLOP", "1 thread", "all", "speed-up", "dgemm", "of dgemm", "CHOLMOD", "ratio",
             settings.mkl ? "   PARDISO   ratio" : "");
  for (const std::filesystem::path path : arguments.rest()) {
    const ProblemFile file = read_problem(path);
    const auto* problem = std::get_if<QuadraticProgram>(&file.problem);
    if (problem == nullptr) throw InputError(path.string() + " is not an LP or a QP");
    measure(path.filename(), *problem, true, settings);
  }
  if (cube > 0) measure("cube", families::generate("cube", cube), false, settings);
  return 0;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
