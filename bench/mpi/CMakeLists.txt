if(SADDLE_BUILD_MPI)
  saddle_add_benchmark(mpi_scaling scaling.cpp)
  target_link_libraries(bench_mpi_scaling PRIVATE saddle::mpi)
endif()
