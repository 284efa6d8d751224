# Each test builds project/ outside this build, as a user would, and runs it.
function(saddle_add_route route)
  add_test(NAME consumer_${route}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/try_route.sh ${route} ${PROJECT_BINARY_DIR})
  set_tests_properties(consumer_${route} PROPERTIES ENVIRONMENT
    "CXX=${CMAKE_CXX_COMPILER};CMAKE_GENERATOR=${CMAKE_GENERATOR}")
endfunction()

if(SADDLE_INSTALL)
  saddle_add_route(installed)
  saddle_add_route(packaged)
endif()
