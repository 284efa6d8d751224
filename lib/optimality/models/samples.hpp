#pragma once

#include "prox/loss/sample_loss.hpp"
#include "saddle/fit.hpp"

namespace saddle::internal::fit {

/// How the processes that fit one model pool their numbers. This one works alone. Every member
/// makes the same calls in the same order.
class Reductions {
 public:
  virtual ~Reductions() = default;

  /// Over the members, entry by entry.
  virtual void sum(VectorView /*values*/) const {}
  [[nodiscard]] virtual double max(double value) const { return value; }
};

/// A checked problem, or one member's share of it. Split by rows, the member has some of the rows
/// of X. Split by columns, it has an X of the full size, in which the others' columns are empty.
struct Samples {
  const SparseMatrix& X;  ///< compressed
  Vector labels;          ///< ±1 for a classifier
  FitSettings settings;   ///< with the split decided
  Index samples;          ///< of the whole problem
  const Reductions& pool;

  [[nodiscard]] Index features() const { return X.cols(); }
  [[nodiscard]] Index variables() const { return X.cols() + (settings.intercept ? 1 : 0); }
  [[nodiscard]] double weight() const { return 1 / static_cast<double>(samples); }
  [[nodiscard]] loss::SampleLoss loss() const { return {settings.loss, settings.huber_threshold}; }

  /// Complete a sum over the samples, or over the features, of which this member has its part.
  void sum_over_samples(VectorView values) const {
    if (settings.split == Split::rows) pool.sum(values);
  }
  void sum_over_features(VectorView values) const {
    if (settings.split == Split::columns) pool.sum(values);
  }
};

}  // namespace saddle::internal::fit
