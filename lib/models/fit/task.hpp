#pragma once

#include <vector>

#include "optimality/models/samples.hpp"
#include "saddle/fit.hpp"
#include "saddle/separable.hpp"

namespace saddle::internal::fit {

/// The processes that fit one model together. This one works alone; saddle-mpi derives from it.
class Team : public Reductions {
 public:
  [[nodiscard]] virtual int size() const { return 1; }
  [[nodiscard]] virtual int rank() const { return 0; }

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

/// One member's samples, and its team.
struct Task : Samples {
  const Team& team;

  /// A guess at the loss's second derivative near a good fit.
  [[nodiscard]] double usual_curvature() const { return loss::classifies(settings.loss) ? 0.1 : 1; }
};

/// The split that the settings name, or else the one that suits the problem.
[[nodiscard]] Split chosen_split(const FitSettings& settings, Index samples, Index features);

/// How many samples the members before this one have, given its own count.
[[nodiscard]] Index samples_before(Index own, const Team& team);

/// `saddle::fit` for one member of a team, whose `share` is as a Task describes, but for having the
/// labels of all samples. By rows, those run member after member.
[[nodiscard]] FitResult fit_share(const Dataset& share, const FitSettings& settings,
                                  const Options& options, const Team& team);

}  // namespace saddle::internal::fit
