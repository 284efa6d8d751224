saddle_add_tests(${CMAKE_CURRENT_SOURCE_DIR})

find_package(Python3 3.10 COMPONENTS Interpreter)
if(TARGET saddle_program AND Python3_FOUND)
  add_test(NAME fit_programs WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/programs.py
            $<TARGET_FILE:saddle_program>)
endif()
