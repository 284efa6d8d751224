find_package(CLI11 2 REQUIRED)
find_package(Threads REQUIRED)

# What the programs share: flags, the report, exit codes, Ctrl-C, errors, and the command `solve`.
add_library(saddle_cli_common OBJECT)
saddle_folder_sources(saddle_cli_common ${CMAKE_CURRENT_SOURCE_DIR}/common)
target_link_libraries(saddle_cli_common PUBLIC CLI11::CLI11 Threads::Threads)
# No time is spent in this code, and CLI11 is slow to optimize.
target_compile_options(saddle_cli_common PUBLIC $<$<NOT:$<CONFIG:Debug>>:-O1>)

add_executable(saddle_program)
saddle_folder_sources(saddle_program ${CMAKE_CURRENT_SOURCE_DIR}/commands)
target_link_libraries(saddle_program PRIVATE saddle::saddle saddle_cli_common)
set_target_properties(saddle_program PROPERTIES
  OUTPUT_NAME saddle RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# `saddle solve` from the units that an LP or QP needs, for a quick first answer; see qp/main.cpp.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(objects $<TARGET_OBJECTS:saddle_qp_road> $<TARGET_OBJECTS:saddle_qp_linalg>
              $<TARGET_OBJECTS:saddle_qp_methods> $<TARGET_OBJECTS:saddle_qp_files>)
  set(absent ${CMAKE_CURRENT_BINARY_DIR}/absent_functions.ld)
  add_executable(saddle_qp_program EXCLUDE_FROM_ALL qp/main.cpp ${objects})
  saddle_configure(saddle_qp_program)
  add_custom_command(TARGET saddle_qp_program PRE_LINK
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/qp/list_absent.sh ${CMAKE_NM} ${absent} ${objects}
            $<TARGET_OBJECTS:saddle_cli_common>
    COMMAND_EXPAND_LISTS VERBATIM)
  target_link_options(saddle_qp_program PRIVATE ${absent})
  target_link_libraries(saddle_qp_program PRIVATE saddle_cli_common ${system_libraries})
  set_target_properties(saddle_qp_program PROPERTIES
    OUTPUT_NAME saddle-qp RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

# A program of its own, so that saddle needs no MPI.
if(SADDLE_BUILD_MPI)
  add_executable(saddle_mpi_program)
  saddle_folder_sources(saddle_mpi_program ${CMAKE_CURRENT_SOURCE_DIR}/mpi)
  target_link_libraries(saddle_mpi_program PRIVATE saddle::mpi saddle_cli_common)
  set_target_properties(saddle_mpi_program PROPERTIES
    OUTPUT_NAME saddle-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
