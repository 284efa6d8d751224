add_library(saddle STATIC)
add_library(saddle::saddle ALIAS saddle)
set_target_properties(saddle PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(saddle PUBLIC cxx_std_20)
target_compile_definitions(saddle PUBLIC EIGEN_MAX_ALIGN_BYTES=${SADDLE_EIGEN_ALIGNMENT})
target_include_directories(saddle PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
set(system_libraries
  SuiteSparse::CHOLMOD LAPACK::LAPACK OpenMP::OpenMP_CXX ZLIB::ZLIB fmt::fmt ${CMAKE_DL_LIBS})
target_link_libraries(saddle PUBLIC Eigen3::Eigen PRIVATE ${system_libraries})

file(GLOB_RECURSE unclaimed CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER unclaimed EXCLUDE REGEX "^(c|cli|mpi|python)/")

# Adds a translation unit to the library. It takes the sources whose paths start as one of the
# further arguments does, unless an earlier unit has them.
function(saddle_add_unit name optimization)
  list(JOIN ARGN "|" starts)
  set(sources ${unclaimed})
  list(FILTER sources INCLUDE REGEX "^(${starts})")
  list(FILTER unclaimed EXCLUDE REGEX "^(${starts})")
  set(unclaimed ${unclaimed} PARENT_SCOPE)

  add_library(saddle_${name} OBJECT)
  saddle_unit_sources(saddle_${name} ${CMAKE_CURRENT_SOURCE_DIR} ${sources})
  target_compile_options(saddle_${name} PRIVATE $<$<CONFIG:Release>:${optimization}>)
  target_link_libraries(saddle_${name}
    PRIVATE SuiteSparse::CHOLMOD ZLIB::ZLIB nlohmann_json::nlohmann_json)
  target_sources(saddle PRIVATE $<TARGET_OBJECTS:saddle_${name}>)
endfunction()

# Only hand-written inner loops gain from -O3, which takes half as long again to build.
saddle_add_unit(barriers -O3
  interior_point/conic interior_point/nonlinear linalg/dense_decompositions linalg/square_root)
saddle_add_unit(splitting -O3 admm prox)
saddle_add_unit(autodiff -O3 autodiff)
saddle_add_unit(cones -O2
  cones core/packing core/quadratic_constraint optimality/convex/cone_entry
  presolve/block_splitting presolve/chordal presolve/faces presolve/lowering
  presolve/slack_elimination solver/convex/first_order_attempt)
saddle_add_unit(smooth -O2
  smooth newton descent multipliers kkt/nonconvex_kkt optimality/nonlinear_verifier
  solver/model solver/nonlinear_session solver/smooth_methods)
saddle_add_unit(blocks -O2
  structure core/separable/blocks core/separable/function optimality/separable
  solver/blocks solver/separable kkt/ldlt simplex/ranging)
saddle_add_unit(files -O2
  io/cbf io/dataset io/nl io/sdpa io/smps io/lp/writer io/mps/writer io/decomposition_file
  io/json_input io/picture io/quadratic_cones io/read_solution io/rewriting io/write_problem)
saddle_add_unit(models -O2 models optimality/models)
saddle_add_unit(explain -O1 explain)

# What is left is all that an LP or QP needs by default, and makes the program saddle-qp.
saddle_add_unit(qp_road -O2 core kkt presolve optimality active_set simplex solver)
saddle_add_unit(qp_linalg -O3 linalg)
saddle_add_unit(qp_methods -O3 interior_point pdhg)
saddle_add_unit(qp_files -O2 io)
target_compile_definitions(saddle_qp_road PRIVATE SADDLE_VERSION="${PROJECT_VERSION}")

if(unclaimed)
  message(FATAL_ERROR "No translation unit takes ${unclaimed}; add it to one in lib/CMakeLists.txt")
endif()

if(SADDLE_BUILD_PROGRAM)
  add_subdirectory(cli)
endif()
if(SADDLE_BUILD_C)
  add_subdirectory(c)
endif()
if(SADDLE_BUILD_MPI)
  add_subdirectory(mpi)
endif()
if(SADDLE_BUILD_PYTHON)
  add_subdirectory(python)
endif()
