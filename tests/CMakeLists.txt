# Each folder is one doctest program, test_<folder>, unless it has a CMakeLists.txt of its own.
find_package(doctest REQUIRED)

# Tests spend their time in the library, so optimizing them would only slow the build.
add_library(saddle_test_support STATIC)
saddle_folder_sources(saddle_test_support ${CMAKE_CURRENT_SOURCE_DIR}/support)
target_include_directories(saddle_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(saddle_test_support PUBLIC -Og)
target_compile_definitions(saddle_test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_link_libraries(saddle_test_support PUBLIC saddle::saddle doctest::doctest)

# Makes test_<folder> from the sources in a folder. It runs from the project's root.
function(saddle_add_tests folder)
  cmake_path(GET folder FILENAME name)
  add_executable(test_${name})
  saddle_folder_sources(test_${name} ${folder})
  target_link_libraries(test_${name} PRIVATE saddle_test_support)
  add_test(NAME ${name} COMMAND test_${name} "--test-suite-exclude=public sets"
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

# An example checks its own answer, and exits with 1 if it is wrong.
function(saddle_add_example name source library)
  add_executable(${name} ${source})
  saddle_configure(${name})
  target_compile_options(${name} PRIVATE -Og)
  target_link_libraries(${name} PRIVATE ${library})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true ${CMAKE_CURRENT_SOURCE_DIR}/*)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(EXISTS ${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  elseif(sources)
    saddle_add_tests(${folder})
  endif()
endforeach()

foreach(name explain regression)
  add_test(NAME ${name}_public_sets COMMAND test_${name} "--test-suite=public sets")
  set_tests_properties(${name}_public_sets PROPERTIES SKIP_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/examples/*.cpp)
foreach(source IN LISTS examples)
  cmake_path(GET source STEM name)
  saddle_add_example(example_${name} ${source} saddle::saddle)
endforeach()
