# Finds all that the library needs, and names every missing package at once.

# With a version, CMake would pass over the caller's Eigen3_DIR if that held another major one.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_FOUND AND Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Saddle needs Eigen 3.4 or later, but ${Eigen3_DIR} has ${Eigen3_VERSION}. "
    "Name another with -DEigen3_DIR.")
endif()
find_package(CHOLMOD QUIET)
find_package(LAPACK QUIET)
find_package(OpenMP QUIET COMPONENTS CXX)
find_package(ZLIB QUIET)
find_package(fmt QUIET)
find_package(nlohmann_json 3 QUIET)

set(libraries Eigen3 CHOLMOD LAPACK OpenMP ZLIB fmt nlohmann_json)
set(packages libeigen3-dev libsuitesparse-dev libopenblas-dev g++ zlib1g-dev libfmt-dev
  nlohmann-json3-dev)
foreach(library package IN ZIP_LISTS libraries packages)
  if(NOT ${library}_FOUND)
    string(APPEND saddle_missing_libraries " ${library}")
    string(APPEND saddle_missing_packages " ${package}")
  endif()
endforeach()
if(saddle_missing_libraries)
  message(FATAL_ERROR "Saddle needs libraries that were not found:${saddle_missing_libraries}\n"
    "On Debian or Ubuntu, run:\n  sudo apt-get install${saddle_missing_packages}\n")
endif()
