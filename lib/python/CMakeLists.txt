find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.12 CONFIG REQUIRED)

pybind11_add_module(saddle_python NO_EXTRAS)
saddle_folder_sources(saddle_python ${CMAKE_CURRENT_SOURCE_DIR}/binding)
target_link_libraries(saddle_python PRIVATE saddle::saddle)
# No time is spent in the binding, and pybind11 is slow to optimize.
target_compile_options(saddle_python PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)

# The package also runs from the build tree, with PYTHONPATH=build/python.
set(package ${PROJECT_BINARY_DIR}/python/saddle)
set_target_properties(saddle_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS saddle/*.py)
foreach(module IN LISTS modules)
  configure_file(${module} ${package}/ COPYONLY)
endforeach()

if(SKBUILD)
  install(TARGETS saddle_python DESTINATION saddle)
endif()
