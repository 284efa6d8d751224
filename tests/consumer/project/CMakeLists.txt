cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES CXX)

if(SADDLE_FOLDER)
  add_subdirectory(${SADDLE_FOLDER} _deps/saddle-build)
elseif(SADDLE_URL)
  include(FetchContent)
  FetchContent_Declare(saddle GIT_REPOSITORY ${SADDLE_URL} GIT_TAG ${SADDLE_TAG})
  FetchContent_MakeAvailable(saddle)
else()
  find_package(Saddle 0.1 REQUIRED OPTIONAL_COMPONENTS mpi)
endif()

add_executable(portable main.cpp)
target_link_libraries(portable PRIVATE saddle::saddle)

# Eigen aligns and allocates differently for wider vector instructions.
add_executable(native main.cpp)
target_compile_options(native PRIVATE -march=native)
target_link_libraries(native PRIVATE saddle::saddle)

if(Saddle_mpi_FOUND)
  add_executable(ranks ranks.cpp)
  target_link_libraries(ranks PRIVATE saddle::mpi)
endif()
