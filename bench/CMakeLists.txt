# Each NAME.cpp here is a Google Benchmark program, bench_NAME, with a main() of its own or the
# default one. The target `benchmarks` builds them all, and those that subfolders add to it.
find_package(benchmark REQUIRED)
add_custom_target(benchmarks)

function(saddle_add_benchmark name)
  add_executable(bench_${name} ${ARGN})
  saddle_configure(bench_${name})
  set_target_properties(bench_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  target_include_directories(bench_${name} PRIVATE ${PROJECT_SOURCE_DIR}/bench)
  target_link_libraries(bench_${name}
    PRIVATE saddle::saddle SuiteSparse::CHOLMOD LAPACK::LAPACK benchmark::benchmark_main)
  add_dependencies(benchmarks bench_${name})
endfunction()

file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  saddle_add_benchmark(${name} ${source})
endforeach()

file(GLOB subprojects CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(subproject IN LISTS subprojects)
  cmake_path(GET subproject PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
