saddle_add_tests(${CMAKE_CURRENT_SOURCE_DIR})

find_package(Python3 3.10 COMPONENTS Interpreter)
if(TARGET saddle_program AND Python3_FOUND)
  set(programs Python3::Interpreter tests/fit/programs.py $<TARGET_FILE:saddle_program>)
  add_test(NAME fit_programs COMMAND ${programs} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  add_test(NAME fit_public_sets COMMAND ${programs} --public
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(fit_public_sets PROPERTIES SKIP_REGULAR_EXPRESSION "skipped=")
endif()
