// Links the MPI component, and passes an error through it.
#include <saddle/error.hpp>
#include <saddle/mpi.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  bool caught = false;
  try {
    saddle::mpi::together(MPI_COMM_WORLD, [] { throw saddle::InputError("on purpose"); });
  } catch (const saddle::InputError&) {
    caught = true;
  }
  MPI_Finalize();
  return caught ? 0 : 1;
}
