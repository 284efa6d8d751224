// LPs, QPs, and consensus and sharing problems, across MPI ranks. Link the target saddle::mpi.
#pragma once

#include <mpi.h>

#include <functional>

#include "saddle/quadratic_program.hpp"
#include "saddle/separable.hpp"

namespace saddle::mpi {

/// Solves the problem whose blocks are those of all ranks together. Every rank calls it, from a
/// thread that may call MPI, with its own blocks (any number, or none), the same g, and the same
/// tolerances, iteration limit and ADMM options.
///
/// All ranks get the same status, objective and residuals. Parts of a Point that run block after
/// block (y in consensus, x in sharing) cover this rank's blocks; the others are the same on all.
/// A time limit, stop request or callback on any rank ends the solve on all. If one rank throws,
/// all do, as in `together`.
[[nodiscard]] Result solve(const ConsensusProblem& problem, MPI_Comm communicator,
                           const Options& options = {});
[[nodiscard]] Result solve(const SharingProblem& problem, MPI_Comm communicator,
                           const Options& options = {});

/// How many of the first variables and rows of each rank's program link it to the others'.
struct Linking {
  Index variables = 0;
  Index rows = 0;
};

/// Solves the LP or QP of which each rank holds a share: the linking variables and rows, then its
/// own. The method is the interior-point method, or on request ADMM, or PDHG if only rows link.
///
/// The objective is the sum of the ranks' objectives, and a linking row the sum of theirs. But what
/// involves no rank's own variables or rows (linking costs, bounds and matrix entries) counts once,
/// and is taken from rank 0. P must not join a linking variable to another kind.
///
/// All ranks get the same status, objective and residuals, and the point of their own share. Limits
/// and errors spread as above.
[[nodiscard]] Result solve(const QuadraticProgram& share, Linking links, MPI_Comm communicator,
                           const Options& options = {});

/// Runs `work`, which must not communicate, on every rank: reading its share of a file, say.
///
/// If it throws anywhere, every rank throws the error of the lowest rank that failed. That rank
/// gets its own exception; the others get an InputError, a FileError or else an Error, with the
/// same message.
void together(MPI_Comm communicator, const std::function<void()>& work);

}  // namespace saddle::mpi
