# Every rank runs the same tests, on this machine alone: shared memory, and loopback to start up.
if(NOT SADDLE_BUILD_MPI)
  return()
endif()
find_package(MPI REQUIRED COMPONENTS CXX)

add_executable(test_mpi ranks.cpp)
saddle_configure(test_mpi)
target_link_libraries(test_mpi PRIVATE saddle_test_support saddle::mpi)

set(one_machine
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
  OMPI_MCA_btl_vader_single_copy_mechanism=none
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMP_WAIT_POLICY=passive
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
foreach(ranks 1 2 4)
  add_test(NAME mpi_${ranks}_ranks
    COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_mpi>)
  set_tests_properties(mpi_${ranks}_ranks PROPERTIES
    ENVIRONMENT "${one_machine}" PROCESSORS ${ranks} TIMEOUT 120)
endforeach()

add_executable(example_mpi_sharing ${PROJECT_SOURCE_DIR}/docs/examples/mpi/sharing.cpp)
saddle_configure(example_mpi_sharing)
target_compile_options(example_mpi_sharing PRIVATE -Og)
target_link_libraries(example_mpi_sharing PRIVATE saddle::mpi)
add_test(NAME example_mpi_sharing
  COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:example_mpi_sharing>)
set_tests_properties(example_mpi_sharing PROPERTIES ENVIRONMENT "${one_machine}" TIMEOUT 120)

find_package(Python3 3.10 COMPONENTS Interpreter)
if(TARGET saddle_mpi_program AND Python3_FOUND)
  foreach(ranks 1 2 4)
    add_test(NAME mpi_fit_${ranks}_ranks WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
      COMMAND Python3::Interpreter tests/fit/programs.py $<TARGET_FILE:saddle_program>
              ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
              $<TARGET_FILE:saddle_mpi_program>)
    set_tests_properties(mpi_fit_${ranks}_ranks PROPERTIES
      ENVIRONMENT "${one_machine}" PROCESSORS ${ranks} TIMEOUT 120)
  endforeach()
endif()
