// Plants on several ranks meet a demand at least cost:  mpirun -n 4 example_mpi_sharing
#include <saddle/functions.hpp>
#include <saddle/mpi.hpp>

int main(int argc, char** argv) {
  using namespace saddle;
  int provided = 0;
  int rank = 0;
  int ranks = 1;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  constexpr int plants = 10;
  const Vector demand{{30, 45, 20}};

  SharingProblem problem{.g = functions::equal_to(demand)};
  mpi::together(MPI_COMM_WORLD, [&] {
    for (int plant = rank; plant < plants; plant += ranks) {
      problem.blocks.push_back({.f = functions::squared_l2(1.0 + plant)});
    }
  });
  const Result result = mpi::solve(problem, MPI_COMM_WORLD, {.abs_tol = 1e-7, .rel_tol = 1e-7});
  MPI_Finalize();

  // At the price −y, plant k makes −y/(1 + k).
  const double supply_per_price = Vector::LinSpaced(plants, 1, plants).cwiseInverse().sum();
  return (demand + supply_per_price * result.y).norm() < 1e-4 ? 0 : 1;
}
