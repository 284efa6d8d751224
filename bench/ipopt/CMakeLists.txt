# The race against Ipopt is built only where Ipopt is installed.
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND)
  pkg_check_modules(IPOPT QUIET IMPORTED_TARGET ipopt)
endif()
if(IPOPT_FOUND)
  saddle_add_benchmark(ipopt_race ipopt_race.cpp families.cpp)
  target_link_libraries(bench_ipopt_race PRIVATE PkgConfig::IPOPT)
endif()
