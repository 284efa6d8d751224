// Seeded data, and the objective of a model written out plainly.
#pragma once

#include <cmath>

#include "saddle/fit.hpp"
#include "support/random.hpp"

namespace saddle::testing {

inline bool is_classifier(Loss loss) { return loss == Loss::logistic || loss == Loss::hinge; }

/// Noisy labels from a planted model; ±1 for a classifier.
inline Dataset noisy_data(int seed, Index samples, Index features, Index per_column, Loss loss) {
  Random random(seed);
  Dataset data{.X = random.sparse(samples, features, per_column)};
  data.labels = 2 * (data.X * random.vector(features)) + random.vector(samples, -1.5, 2.5);
  if (is_classifier(loss)) data.labels = data.labels.cwiseSign();
  return data;
}

inline double plain_objective(const Dataset& data, const FitSettings& settings,
                              const LinearModel& model) {
  const Vector s = (data.X * model.weights).array() + model.intercept;
  double sum = 0;
  for (Index i = 0; i < s.size(); ++i) {
    const double y = data.labels[i];
    const double r = std::abs(s[i] - y);
    const double delta = settings.loss == Loss::huber ? settings.huber_threshold : infinity;
    if (settings.loss == Loss::logistic) {
      sum += std::log1p(std::exp(-y * s[i]));
    } else if (settings.loss == Loss::hinge) {
      sum += std::max(0.0, 1 - y * s[i]);
    } else {
      sum += r <= delta ? r * r / 2 : delta * (r - delta / 2);
    }
  }
  return sum / s.size() + settings.l1 * model.weights.lpNorm<1>() +
         settings.l2 / 2 * model.weights.squaredNorm();
}

inline Options tolerance(double value, Method method = Method::automatic) {
  return {.method = method, .abs_tol = value, .rel_tol = value, .threads = 1};
}

}  // namespace saddle::testing
