# saddle::mpi, apart from libsaddle.a so that the core needs no MPI.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_library(saddle_mpi STATIC mpi.cpp team.cpp)
add_library(saddle::mpi ALIAS saddle_mpi)
saddle_configure(saddle_mpi)
set_target_properties(saddle_mpi PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(saddle_mpi PUBLIC saddle::saddle MPI::MPI_CXX)
