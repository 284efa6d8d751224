if(TARGET saddle_c)
  saddle_add_tests(${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(test_c PRIVATE saddle::c)
endif()
