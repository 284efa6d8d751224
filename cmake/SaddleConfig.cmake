# find_package(Saddle) defines saddle::saddle, and saddle::mpi with COMPONENTS mpi. With
# COMPONENTS c it defines saddle::c, which needs no C++ compiler and no other package.
include(CMakeFindDependencyMacro)

if("c" IN_LIST Saddle_FIND_COMPONENTS AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/SaddleC.cmake)
  include(${CMAKE_CURRENT_LIST_DIR}/SaddleC.cmake)
  set(Saddle_c_FOUND TRUE)
  if(NOT CMAKE_CXX_COMPILER_LOADED)
    return()
  endif()
endif()

list(PREPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})
find_dependency(CHOLMOD)
list(POP_FRONT CMAKE_MODULE_PATH)

find_dependency(Eigen3 NO_MODULE)
find_dependency(LAPACK)
find_dependency(OpenMP COMPONENTS CXX)
find_dependency(ZLIB)
find_dependency(fmt)
include(${CMAKE_CURRENT_LIST_DIR}/SaddleLibrary.cmake)

foreach(saddle_component IN LISTS Saddle_FIND_COMPONENTS)
  if(saddle_component STREQUAL "mpi" AND EXISTS ${CMAKE_CURRENT_LIST_DIR}/SaddleMpi.cmake)
    find_dependency(MPI COMPONENTS CXX)
    include(${CMAKE_CURRENT_LIST_DIR}/SaddleMpi.cmake)
    set(Saddle_mpi_FOUND TRUE)
  elseif(Saddle_FIND_REQUIRED_${saddle_component} AND NOT Saddle_${saddle_component}_FOUND)
    set(Saddle_FOUND FALSE)
    string(CONCAT Saddle_NOT_FOUND_MESSAGE "This Saddle has no component '${saddle_component}'. "
      "They are 'c' and 'mpi', built with -DSADDLE_BUILD_C=ON and -DSADDLE_BUILD_MPI=ON.")
  endif()
endforeach()
