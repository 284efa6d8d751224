// PDHG on an LP that is too large to factor: its memory, and an iteration beside a plain copy.
//
// usage: bench_large_lp [--nonzeros=N] [--threads=N] [--time-limit=SECONDS]
#include <sys/resource.h>

#include <random>

#include "core/convex_program.hpp"
#include "linalg/csc.hpp"
#include "pdhg/driver.hpp"
#include "pdhg/halpern.hpp"
#include "saddle/solver.hpp"
#include "support/arguments.hpp"
#include "support/quantile.hpp"
#include "support/stopwatch.hpp"

namespace saddle::bench {
namespace {

constexpr int per_column = 10;
constexpr int band = 50'000;  // a factor would fill it in
constexpr int rounds = 3;
constexpr int steps_in_a_round = 50;  // a batch of the method's, with its restart

// Each column has entries in random rows of a band. The optimum is planted.
QuadraticProgram banded_lp(double nonzeros) {
  const int n = static_cast<int>(nonzeros / per_column), m = n / 2,
            stride = std::min(band, m) / per_column;
  std::mt19937_64 engine(1);
  const auto uniform = [&] { return static_cast<double>(engine() >> 11) * 0x1p-53; };
  QuadraticProgram lp{.A = SparseMatrix(m, n), .lb = Vector::Zero(n)};
  lp.A.reserve(Index{n} * per_column);
  for (int j = 0; j < n; ++j) {
    lp.A.startVec(j);
    const auto first = static_cast<int>(static_cast<double>(m - stride * per_column) * j / n);
    for (int k = 0; k < per_column; ++k) {
      const int i = first + k * stride + static_cast<int>(engine() % stride);
      lp.A.insertBack(i, j) = 2 * uniform() - 1;
    }
  }
  lp.A.finalize();
  const auto sometimes = [&](Index size, double chance) -> Vector {
    return Vector::NullaryExpr(size, [&] { return uniform() < chance ? 1 + uniform() : 0; });
  };
  const Vector x = sometimes(n, 0.2), y = sometimes(m, 0.6);
  lp.u = lp.A * x + (y.array() > 0).select(0, sometimes(m, 1)).matrix();
  lp.q = (x.array() > 0).select(0, sometimes(n, 1)).matrix() - lp.A.transpose() * y;
  return lp;
}

// Returns the seconds of an iteration.
double time_iteration(const QuadraticProgram& lp, int threads) {
  using namespace internal;
  const Context context({.threads = threads});
  const ConvexProgram program(lp);
  const ConicForm& form = program.qp;
  const pdhg::Matrices matrices(form, pdhg_must_save_memory(form, {}));
  pdhg::Preconditioner weights(matrices, nullptr, context);
  weights.reset();
  pdhg::Halpern iteration(matrices, weights, context);
  iteration.start(form, Vector::Zero(form.q.size()), Vector::Zero(form.l.size()), 1);
  const Vector source = Vector::Ones(Index{1} << 25);
  Vector target = source;
  std::vector<double> seconds, shares;
  for (int round = 0; round < rounds; ++round) {
    seconds.push_back(seconds_of([&] { iteration.run(steps_in_a_round); }) / steps_in_a_round);
    const double copying = seconds_of([&] { pass::assign(threads, target, source); });
    shares.push_back(iteration.bytes() / seconds.back() /
                     (2.0 * sizeof(double) * source.size() / copying));
  }
  fmt::print(
      "{:.1e} nonzeros: an iteration takes {:.2f} ms, at {:.1f} GB/s, which is {:.0f}% of a copy's "
      "rate\n",
      static_cast<double>(lp.A.nonZeros()), 1e3 * quantile(seconds, 0.5),
      iteration.bytes() / quantile(seconds, 0.5) / 1e9, 100 * quantile(shares, 0.5));
  return quantile(seconds, 0.5);
}

int run(Arguments arguments) {
  const double nonzeros = std::max(arguments.take_number("--nonzeros", 5e7), 1e4);
  Options options = arguments.take_options();
  options.method = Method::pdhg;
  options.threads = arguments.take_thread_counts().back();
  const QuadraticProgram lp = banded_lp(nonzeros);
  const Result result = solve(lp, options);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print(
      "{} after {} iterations and {:.1f} s, {:.1f} s of them set-up; peak memory is {:.2f} times "
      "the matrix\n",
      to_string(result.status), result.iterations, result.seconds, result.statistics.setup_seconds,
      1024.0 * static_cast<double>(usage.ru_maxrss) / internal::bytes_of(lp.A));
  std::fflush(stdout);
  const double small = time_iteration(banded_lp(nonzeros / 10), options.threads);
  fmt::print("ten times the nonzeros cost {:.1f} times as much\n",
             time_iteration(lp, options.threads) / small);
  return result.status == Status::optimal ? 0 : 1;
}

}  // namespace
}  // namespace saddle::bench

int main(int argc, char** argv) {
  return saddle::bench::run_program(argc, argv, saddle::bench::run);
}
