// The problems and the timing that the ADMM scaling benchmarks share.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <vector>

#include "saddle/functions.hpp"
#include "saddle/separable.hpp"
#include "support/quantile.hpp"

namespace saddle::bench {

inline Vector uniform_vector(std::mt19937_64& random, Index size, double low, double high) {
  std::uniform_real_distribution<double> uniform(low, high);
  return Vector::NullaryExpr(size, [&](Index) { return uniform(random); });
}

/// Of a problem's blocks, every `parts`th one from number `part`.
struct Share {
  int blocks;
  int part = 0;
  int parts = 1;
};

/// A sparse lasso split by samples. Blocks differ threefold in size.
inline ConsensusProblem lasso_by_samples(Share share) {
  const auto [blocks, part, parts] = share;
  constexpr Index features = 4000;
  constexpr Index per_sample = 20;
  std::mt19937_64 random(0);
  Vector truth = uniform_vector(random, features, -1, 1);
  truth = (truth.array().abs() > 0.9).select(truth, 0);

  ConsensusProblem problem{.g = functions::l1(0.625 * blocks)};
  for (int block = part; block < blocks; block += parts) {
    random.seed(block + 1);
    const Index samples = 5000 + 10'000 * (block / 2) / (blocks / 2 - 1);
    const Vector values = uniform_vector(random, samples * per_sample, -1, 1);
    std::vector<Eigen::Triplet<double>> entries;
    for (Index k = 0; k < values.size(); ++k) {
      entries.emplace_back(k / per_sample, random() % features, values[k]);
    }
    SparseMatrix A(samples, features);
    A.setFromTriplets(entries.begin(), entries.end());
    const Vector b = A * truth + uniform_vector(random, samples, -0.1, 0.1);
    problem.blocks.push_back({functions::least_squares(A, b)});
  }
  return problem;
}

/// Generators with ramp limits, each a QuadraticProgram, that share a demand.
inline SharingProblem ramped_dispatch(Share share) {
  const auto [generators, part, parts] = share;
  constexpr Index periods = 96;
  SparseMatrix identity(periods, periods);
  identity.setIdentity();
  const SparseMatrix ramps = identity.bottomRows(periods - 1) - identity.topRows(periods - 1);

  const Vector load = 0.55 - 0.3 * Vector::LinSpaced(periods, 0, 12).array().cos();
  SharingProblem problem{.g = functions::equal_to(200 * generators * load)};
  for (int generator = part; generator < generators; generator += parts) {
    std::mt19937_64 random(generator);
    const Vector traits = uniform_vector(random, 4, 0.5, 1.5);
    const Vector ramp = Vector::Constant(periods - 1, 12 * traits[0]);
    problem.blocks.push_back(
        {functions::quadratic_program({.P = 0.05 * traits[1] * identity,
                                       .q = Vector::Constant(periods, 30 * traits[2]),
                                       .A = ramps,
                                       .l = -ramp,
                                       .u = ramp,
                                       .lb = Vector::Zero(periods),
                                       .ub = Vector::Constant(periods, 200 * traits[3])})});
  }
  return problem;
}

/// Rounds of a comparison. A core of a shared host changes its speed from one second to the next,
/// so each round times both sides, and the median ratio is reported.
inline constexpr int rounds = 11;

inline void report_ratios(benchmark::State& state, const std::vector<double>& ratios) {
  state.counters["ratio"] = quantile(ratios, 0.5);
  state.counters["lower_quartile"] = quantile(ratios, 0.25);
  state.counters["upper_quartile"] = quantile(ratios, 0.75);
}

/// Runs `one` and `two` in turn, each a whole solve, and reports how much faster `two` is.
template <class One, class Two>
void compare(benchmark::State& state, const One& one, const Two& two) {
  std::vector<double> speedups;
  for ([[maybe_unused]] auto round : state) {
    const Result alone = one();
    const Result pair = two();
    if (pair.status != Status::optimal) state.SkipWithError("the solve was not optimal");
    speedups.push_back(alone.seconds / pair.seconds);
    state.counters["steps_one"] = static_cast<double>(alone.iterations);
    state.counters["steps_two"] = static_cast<double>(pair.iterations);
    state.counters["seconds_two"] = pair.seconds;
  }
  report_ratios(state, speedups);
}

}  // namespace saddle::bench
