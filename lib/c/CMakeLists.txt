# libsaddle.so: the C interface. It holds its own copy of the library, and exports only saddle_*,
# so its Eigen never meets another library's.
add_library(saddle_c SHARED)
add_library(saddle::c ALIAS saddle_c)
saddle_folder_sources(saddle_c ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(saddle_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(saddle_c PRIVATE saddle::saddle)
target_link_options(saddle_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# C may pass any int for an enumeration.
target_compile_options(saddle_c PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1> -fno-sanitize=enum)
# In a folder of its own, so that -lsaddle in the build tree finds the static library.
set_target_properties(saddle_c PROPERTIES OUTPUT_NAME saddle EXPORT_NAME c
  VERSION ${PROJECT_VERSION} SOVERSION 0 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/c)
