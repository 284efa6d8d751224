#include "saddle/mpi.hpp"

#include "core/error.hpp"
#include "mpi/team.hpp"
#include "solver/separable/session.hpp"

namespace saddle::mpi {
namespace {

// Outside a running solve, a failed allocation on some rank has no status to become.
template <class Work>
auto with_team(MPI_Comm communicator, const Work& work) {
  internal::MpiTeam team(communicator);
  try {
    return work(team);
  } catch (const internal::Interruption&) {
    throw Error("a rank ran out of memory");
  }
}

}  // namespace

Result solve(const ConsensusProblem& problem, MPI_Comm communicator, const Options& options) {
  return with_team(communicator, [&](internal::Team& team) {
    return internal::solve_in_team(problem, options, team);
  });
}

Result solve(const SharingProblem& problem, MPI_Comm communicator, const Options& options) {
  return with_team(communicator, [&](internal::Team& team) {
    return internal::solve_in_team(problem, options, team);
  });
}

void together(MPI_Comm communicator, const std::function<void()>& work) {
  with_team(communicator, [&](internal::Team& team) { team.together(work); });
}

}  // namespace saddle::mpi
