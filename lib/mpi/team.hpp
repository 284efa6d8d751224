#pragma once

#include <mpi.h>

#include <vector>

#include "core/separable/team.hpp"

namespace saddle::internal {

/// The ranks of a communicator as a Team. It talks on a duplicate, so that none of its messages
/// can meet the caller's. Each reduction is one all-reduce, with one more entry to flag a failure.
class MpiTeam final : public Team {
 public:
  explicit MpiTeam(MPI_Comm communicator);
  ~MpiTeam() override;

  void gather(std::span<const std::byte> own, std::span<std::byte> all) override;

 private:
  void reduce(Reduction kind, std::span<double> values, std::span<double> more) override;
  [[noreturn]] void throw_first_failure();

  MPI_Comm communicator_ = MPI_COMM_NULL;
  std::vector<double> buffer_;
};

}  // namespace saddle::internal
