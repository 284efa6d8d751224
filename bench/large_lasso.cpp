// A lasso with a million samples, 100,000 features and 20,000,000 nonzeros, to a gap of 1e-4:
// its time, and the whole process's peak memory over the size of the matrix.
#include <random>

#include "linalg/csc.hpp"
#include "saddle/fit.hpp"
#include "support/timed_solve.hpp"

namespace saddle::bench {
namespace {

constexpr Index samples = 1'000'000;
constexpr Index features = 100'000;
constexpr Index entries_of_column = 200;

/// One weight in twenty is planted. Each column has one entry in each of 200 bands of samples.
Dataset planted_lasso() {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  constexpr Index band = samples / entries_of_column;
  Dataset data{.X = SparseMatrix(samples, features)};
  data.X.reserve(features * entries_of_column);
  Vector weights = Vector::Zero(features);
  for (Index j = 0; j < features; ++j) {
    if (random() % 20 == 0) weights[j] = normal(random);
    data.X.startVec(j);
    for (Index first = 0; first < samples; first += band) {
      data.X.insertBack(first + static_cast<Index>(random() % band), j) = normal(random);
    }
  }
  data.X.finalize();
  data.labels = data.X * weights;
  for (double& label : data.labels) label += 0.5 * normal(random);
  return data;
}

void large_lasso(benchmark::State& state, FitSettings settings) {
  static const Dataset data = planted_lasso();
  const double matrix_megabytes = internal::bytes_of(data.X) / (1 << 20);
  settings.l1 = 0.02 * (data.X.transpose() * data.labels).cwiseAbs().maxCoeff() / samples;
  double peak = 0;
  time_solve(state, [&]() -> Result {
    FitResult result = fit(data, settings, {.abs_tol = 1e-4, .rel_tol = 1e-4});
    peak = resident_megabytes("VmHWM:");
    state.counters["objective"] = result.objective;
    state.counters["weights"] = (result.model.weights.array() != 0).count();
    return result;
  });
  state.counters["peak_over_matrix"] = peak / matrix_megabytes;
}

const bool registered = [] {
  const auto add = [](const std::string& name, FitSettings settings) {
    register_solve("large_lasso/" + name,
                   [=](benchmark::State& state) { large_lasso(state, settings); });
  };
  add("automatic", {});
  add("admm_rows", {.split = Split::rows});
  add("admm_columns", {.blocks = 2, .split = Split::columns});
  return true;
}();

}  // namespace
}  // namespace saddle::bench
