# The parts of libsaddle.a, from the lowest floor up. A part uses only parts on lower floors.
set(parts
  core
  linalg
  kkt cones prox smooth structure
  autodiff presolve optimality
  io active_set
  interior_point newton descent multipliers admm pdhg simplex
  solver
  models explain)

add_library(saddle STATIC)
add_library(saddle::saddle ALIAS saddle)
set_target_properties(saddle PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(saddle PUBLIC cxx_std_20)
target_compile_definitions(saddle PUBLIC EIGEN_MAX_ALIGN_BYTES=${SADDLE_EIGEN_ALIGNMENT})
target_include_directories(saddle PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_link_libraries(saddle
  PUBLIC Eigen3::Eigen
  PRIVATE SuiteSparse::CHOLMOD LAPACK::LAPACK OpenMP::OpenMP_CXX ZLIB::ZLIB fmt::fmt
          ${CMAKE_DL_LIBS})

foreach(part IN LISTS parts)
  add_library(saddle_${part} OBJECT)
  saddle_folder_sources(saddle_${part} ${CMAKE_CURRENT_SOURCE_DIR}/${part})
  target_link_libraries(saddle_${part}
    PRIVATE SuiteSparse::CHOLMOD ZLIB::ZLIB nlohmann_json::nlohmann_json)
  target_sources(saddle PRIVATE $<TARGET_OBJECTS:saddle_${part}>)
endforeach()

# Only the parts with hand-written inner loops gain from -O3, which takes half as long again to build.
set(plain_parts ${parts})
list(REMOVE_ITEM plain_parts linalg prox autodiff interior_point admm pdhg)
foreach(part IN LISTS plain_parts)
  target_compile_options(saddle_${part} PRIVATE $<$<CONFIG:Release>:-O2>)
endforeach()
target_compile_options(saddle_explain PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_definitions(saddle_core PRIVATE SADDLE_VERSION="${PROJECT_VERSION}")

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
