#pragma once

#include "models/fit/task.hpp"
#include "saddle/mpi.hpp"

namespace saddle::cli {

/// MPI itself, from start to end, and all its ranks as the team that fits a model.
class World final : public internal::fit::Team {
 public:
  World(int& argc, char**& argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks_on_machine_);
    MPI_Comm_free(&machine);
  }
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() override { MPI_Finalize(); }

  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int ranks_on_machine() const { return ranks_on_machine_; }

  void sum(VectorView values) const override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
  }

  [[nodiscard]] double max(double value) const override {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return value;
  }

  void together(const std::function<void()>& work) const override {
    mpi::together(MPI_COMM_WORLD, work);
  }

  [[nodiscard]] Result solve(const ConsensusProblem& problem,
                             const Options& options) const override {
    return mpi::solve(problem, MPI_COMM_WORLD, options);
  }

  [[nodiscard]] Result solve(const SharingProblem& problem, const Options& options) const override {
    return mpi::solve(problem, MPI_COMM_WORLD, options);
  }

 private:
  int size_ = 1;
  int rank_ = 0;
  int ranks_on_machine_ = 1;
};

}  // namespace saddle::cli
