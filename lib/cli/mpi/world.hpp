#pragma once

#include <omp.h>

#include <algorithm>
#include <numeric>
#include <thread>
#include <vector>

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

  /// The ranks on one machine share its cores.
  [[nodiscard]] int default_threads() const {
    const int cores = static_cast<int>(std::thread::hardware_concurrency());
    return std::clamp(cores / ranks_on_machine_, 1, omp_get_max_threads());
  }

  /// On the first rank, the vector of which each has the entries at these places. All have the
  /// first `shared` of theirs.
  [[nodiscard]] Vector assembled(const Vector& own, const std::vector<int>& places, Index shared,
                                 Index total) const {
    const Index first = rank_ == 0 ? 0 : shared;
    const auto count = static_cast<int>(own.size() - first);
    std::vector<int> counts(size_), starts(size_), all_places(rank_ == 0 ? total : 0);
    MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, MPI_COMM_WORLD);
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    Vector values(all_places.size()), whole(all_places.size());
    MPI_Gatherv(places.data() + first, count, MPI_INT, all_places.data(), counts.data(),
                starts.data(), MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Gatherv(own.data() + first, count, MPI_DOUBLE, values.data(), counts.data(), starts.data(),
                MPI_DOUBLE, 0, MPI_COMM_WORLD);
    for (Index k = 0; k < values.size(); ++k) whole[all_places[k]] = values[k];
    return whole;
  }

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
