find_package(CLI11 2 REQUIRED)
find_package(Threads REQUIRED)

# What saddle and saddle-mpi share: flags, the report, exit codes, Ctrl-C and errors.
add_library(saddle_cli_common STATIC)
saddle_folder_sources(saddle_cli_common ${CMAKE_CURRENT_SOURCE_DIR}/common)
target_link_libraries(saddle_cli_common PUBLIC saddle::saddle CLI11::CLI11 Threads::Threads)
# No time is spent in this code, and CLI11 is slow to optimize.
target_compile_options(saddle_cli_common PUBLIC $<$<NOT:$<CONFIG:Debug>>:-O1>)

add_executable(saddle_program)
saddle_folder_sources(saddle_program ${CMAKE_CURRENT_SOURCE_DIR}/commands)
target_link_libraries(saddle_program PRIVATE saddle_cli_common)
set_target_properties(saddle_program PROPERTIES
  OUTPUT_NAME saddle RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# A program of its own, so that saddle needs no MPI.
if(SADDLE_BUILD_MPI)
  add_executable(saddle_mpi_program)
  saddle_folder_sources(saddle_mpi_program ${CMAKE_CURRENT_SOURCE_DIR}/mpi)
  target_link_libraries(saddle_mpi_program PRIVATE saddle::mpi saddle_cli_common)
  set_target_properties(saddle_mpi_program PROPERTIES
    OUTPUT_NAME saddle-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
