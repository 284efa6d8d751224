# What `cmake --install` and `cpack` deliver: the libraries, the headers, the programs, and what
# find_package and pkg-config need to find them. The installed tree can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Saddle)

install(TARGETS saddle EXPORT SaddleLibrary INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT SaddleLibrary NAMESPACE saddle:: DESTINATION ${config_dir})
install(DIRECTORY include/saddle ${PROJECT_BINARY_DIR}/include/saddle TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)

# A set of its own, so that only those who ask for the component need MPI.
if(TARGET saddle_mpi)
  set_target_properties(saddle_mpi PROPERTIES EXPORT_NAME mpi)
  install(TARGETS saddle_mpi EXPORT SaddleMpi)
  install(EXPORT SaddleMpi NAMESPACE saddle:: DESTINATION ${config_dir})
endif()

if(TARGET saddle_c)
  install(TARGETS saddle_c EXPORT SaddleC INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT SaddleC NAMESPACE saddle:: DESTINATION ${config_dir})
endif()

foreach(program IN ITEMS saddle_program saddle_mpi_program)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()

# Whatever is public works in every later release.
write_basic_package_version_file(SaddleConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/SaddleConfig.cmake cmake/FindCHOLMOD.cmake
  ${PROJECT_BINARY_DIR}/SaddleConfigVersion.cmake DESTINATION ${config_dir})

# The library is static, so its own dependencies go on every link line.
get_target_property(cholmod SuiteSparse::CHOLMOD LOCATION)
set(pc_libraries ${cholmod} ${LAPACK_LIBRARIES} ${OpenMP_CXX_LIBRARIES})
list(REMOVE_DUPLICATES pc_libraries)
list(TRANSFORM pc_libraries REPLACE "^(.*)/lib([^/]*)\\.(so|a)$" "-L\\1 -l\\2")
list(JOIN pc_libraries " " pc_libraries)
file(RELATIVE_PATH pc_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pc_includedir ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/saddle.pc.in saddle.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/saddle.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(TARGET saddle_c)
  configure_file(cmake/saddle-c.pc.in saddle-c.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/saddle-c.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_NAME saddle)
  set(CPACK_PACKAGE_VENDOR "The Saddle authors")
  set(CPACK_PACKAGE_CONTACT "The Saddle authors")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "g++, libeigen3-dev, libfmt-dev, libopenblas-dev, libsuitesparse-dev, zlib1g-dev")
  if(TARGET saddle_mpi)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenmpi-dev, openmpi-bin")
  endif()
  include(CPack)
endif()
