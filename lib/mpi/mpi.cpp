#include "saddle/mpi.hpp"

#include "core/error.hpp"
#include "mpi/team.hpp"
#include "solver/blocks/team_session.hpp"
#include "solver/separable/session.hpp"

namespace saddle::mpi {
namespace {

// Saddle calls MPI from the calling thread alone, but even that needs MPI_THREAD_FUNNELED.
Options within_thread_level(Options options) {
  int provided = MPI_THREAD_SINGLE;
  MPI_Query_thread(&provided);
  if (provided >= MPI_THREAD_FUNNELED || options.threads == 1 || options.threads < 0)
    return options;
  if (options.log) options.log("MPI was started without support for threads; using one thread.");
  options.threads = 1;
  return options;
}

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
    return internal::solve_in_team(problem, within_thread_level(options), team);
  });
}

Result solve(const SharingProblem& problem, MPI_Comm communicator, const Options& options) {
  return with_team(communicator, [&](internal::Team& team) {
    return internal::solve_in_team(problem, within_thread_level(options), team);
  });
}

Result solve(const QuadraticProgram& share, Linking links, MPI_Comm communicator,
             const Options& options) {
  return with_team(communicator, [&](internal::Team& team) {
    return internal::by_blocks::solve_in_team(share, links.variables, links.rows,
                                              within_thread_level(options), team);
  });
}

void together(MPI_Comm communicator, const std::function<void()>& work) {
  with_team(communicator, [&](internal::Team& team) { team.together(work); });
}

}  // namespace saddle::mpi
