cmake_minimum_required(VERSION 3.21)
project(Saddle VERSION 0.1.0 DESCRIPTION "Large sparse optimization" LANGUAGES CXX)

option(SADDLE_BUILD_PROGRAM "Build the saddle program" ${PROJECT_IS_TOP_LEVEL})
option(SADDLE_BUILD_TESTS "Build the tests and examples" ${PROJECT_IS_TOP_LEVEL})
option(SADDLE_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(SADDLE_BUILD_MPI "Build saddle::mpi and the saddle-mpi program" OFF)
option(SADDLE_BUILD_PYTHON "Build the Python module" OFF)
option(SADDLE_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)
set(SADDLE_SEPARATE_PARTS "" CACHE STRING
    "Folders of lib/ and tests/ to compile file by file, while working on them")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(SaddleTargets)

add_subdirectory(lib)
if(SADDLE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
