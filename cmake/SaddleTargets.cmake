# How every target of the project is compiled.

if(NOT SADDLE_EIGEN_ALIGNMENT MATCHES "^(16|32|64)$")
  message(FATAL_ERROR "SADDLE_EIGEN_ALIGNMENT is '${SADDLE_EIGEN_ALIGNMENT}'; use 16, 32 or 64")
endif()
set(eigen_settings "#define SADDLE_EIGEN_ALIGNMENT ${SADDLE_EIGEN_ALIGNMENT}\n")
# A subproject shares its parent's Eigen, which may not be the one that was found.
if(PROJECT_IS_TOP_LEVEL)
  # EIGEN_MAJOR_VERSION is 4 in Eigen 3.4, and 5 in Eigen 5.0.
  string(REGEX REPLACE "^(3\\.)?([0-9]+).*" "\\2" eigen_major ${Eigen3_VERSION})
  string(APPEND eigen_settings "#define SADDLE_EIGEN_MAJOR_VERSION ${eigen_major}\n")
endif()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/include/saddle/alignment.hpp CONTENT "${eigen_settings}")

# Warnings, the private headers, and the libraries that those headers include.
function(saddle_configure target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include ${PROJECT_SOURCE_DIR}/lib)
  # Eigen's own threads would ignore the thread budget, and round differently for each count.
  target_compile_definitions(${target} PRIVATE
    EIGEN_MAX_ALIGN_BYTES=${SADDLE_EIGEN_ALIGNMENT} EIGEN_DONT_PARALLELIZE)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -fno-math-errno
    -fno-semantic-interposition $<$<BOOL:${SADDLE_WARNINGS_AS_ERRORS}>:-Werror>)
  # `omp simd` is a hint, and Clang warns wherever instrumentation or -Os keeps it from being taken.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)
  # GCC cannot see that Eigen 5's dot product reads only the partial sums that it has set.
  if(Eigen3_VERSION VERSION_GREATER_EQUAL 5)
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  endif()
  target_link_libraries(${target} PRIVATE Eigen3::Eigen OpenMP::OpenMP_CXX fmt::fmt)
endfunction()

# Gives a target these sources, named from the folder `base`, as one translation unit. Eigen is then
# parsed, and its templates optimized, once for all of them. CMake's UNITY_BUILD would name them by
# absolute paths, which keeps ccache from sharing a unit between checkouts.
function(saddle_unit_sources target base)
  saddle_configure(${target})
  set(includes "")
  foreach(source IN LISTS ARGN)
    string(REGEX MATCH "^[^/]+" folder ${source})
    if(folder IN_LIST SADDLE_SEPARATE_PARTS)
      target_sources(${target} PRIVATE ${base}/${source})
    else()
      string(APPEND includes "#include \"${source}\"\n")
    endif()
  endforeach()
  set(unit ${PROJECT_BINARY_DIR}/units/${target}.cpp)
  file(CONFIGURE OUTPUT ${unit} CONTENT "${includes}" @ONLY)
  target_sources(${target} PRIVATE ${unit})
  target_include_directories(${target} PRIVATE ${base})
endfunction()

# The same for all the sources under a folder.
function(saddle_folder_sources target folder)
  cmake_path(GET folder PARENT_PATH parent)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${parent} ${folder}/*.cpp)
  saddle_unit_sources(${target} ${parent} ${sources})
endfunction()
