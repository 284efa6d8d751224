#pragma once

#include <vector>

#include "prox/loss/sample_loss.hpp"
#include "saddle/fit.hpp"
#include "saddle/separable.hpp"

namespace saddle::internal::fit {

/// The processes that fit one model together. This one works alone; saddle-mpi derives from it.
/// Every member makes the same calls in the same order.
class Team {
 public:
  virtual ~Team() = default;

  [[nodiscard]] virtual int size() const { return 1; }
  [[nodiscard]] virtual int rank() const { return 0; }

  /// Over the members, entry by entry.
  virtual void sum(VectorView /*values*/) const {}
  [[nodiscard]] virtual double max(double value) const { return value; }

  /// Runs work that does not communicate. If it throws for one member, it throws for all.
  virtual void together(const std::function<void()>& work) const { work(); }

  [[nodiscard]] virtual Result solve(const ConsensusProblem& problem,
                                     const Options& options) const {
    return saddle::solve(problem, options);
  }
  [[nodiscard]] virtual Result solve(const SharingProblem& problem, const Options& options) const {
    return saddle::solve(problem, options);
  }
};

/// A checked problem, or one member's share of it. Split by rows, the member has some of the rows
/// of X. Split by columns, it has an X of the full size, in which the others' columns are empty.
struct Task {
  const SparseMatrix& X;  ///< compressed
  Vector labels;          ///< ±1 for a classifier
  FitSettings settings;   ///< with the split decided
  Index samples;          ///< of the whole problem
  const Team& team;

  [[nodiscard]] Index features() const { return X.cols(); }
  [[nodiscard]] Index variables() const { return X.cols() + (settings.intercept ? 1 : 0); }
  [[nodiscard]] double weight() const { return 1 / static_cast<double>(samples); }
  [[nodiscard]] loss::SampleLoss loss() const { return {settings.loss, settings.huber_threshold}; }

  /// A guess at the loss's second derivative near a good fit.
  [[nodiscard]] double usual_curvature() const { return loss::classifies(settings.loss) ? 0.1 : 1; }

  /// Complete a sum over the samples, or over the features, of which this member has its part.
  void sum_over_samples(VectorView values) const {
    if (settings.split == Split::rows) team.sum(values);
  }
  void sum_over_features(VectorView values) const {
    if (settings.split == Split::columns) team.sum(values);
  }
};

/// The split that the settings name, or else the one that suits the problem.
[[nodiscard]] Split chosen_split(const FitSettings& settings, Index samples, Index features);

/// `saddle::fit` for one member of a team, whose `share` is as a Task describes, but for having the
/// labels of all samples. By rows, a member has each sample i with i % size == rank.
[[nodiscard]] FitResult fit_share(const Dataset& share, const FitSettings& settings,
                                  const Options& options, const Team& team);

}  // namespace saddle::internal::fit
