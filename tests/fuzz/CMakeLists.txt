# A libFuzzer program for each reader, under AddressSanitizer and UBSan. See docs/architecture.md.
option(SADDLE_BUILD_FUZZERS "Build the fuzzers; needs Clang" OFF)
if(NOT SADDLE_BUILD_FUZZERS)
  return()
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need Clang; configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

find_package(nlohmann_json 3 REQUIRED)

file(GLOB autodiff_sources ${PROJECT_SOURCE_DIR}/lib/autodiff/*.cpp)

foreach(part core linalg smooth structure)
  add_library(saddle_fuzz_${part} OBJECT)
  saddle_folder_sources(saddle_fuzz_${part} ${PROJECT_SOURCE_DIR}/lib/${part})
  target_link_libraries(saddle_fuzz_${part} PRIVATE SuiteSparse::CHOLMOD)
  list(APPEND plain_objects $<TARGET_OBJECTS:saddle_fuzz_${part}>)
endforeach()
target_compile_definitions(saddle_fuzz_core PRIVATE SADDLE_VERSION="${PROJECT_VERSION}")

# Only the readers are instrumented, so the library's own copy of them is not linked.
add_library(saddle_fuzzed STATIC readers.cpp
  ${PROJECT_SOURCE_DIR}/lib/models/model_file.cpp ${PROJECT_SOURCE_DIR}/lib/prox/loss/sample_loss.cpp
  ${autodiff_sources} ${plain_objects})
saddle_folder_sources(saddle_fuzzed ${PROJECT_SOURCE_DIR}/lib/io)
target_compile_options(saddle_fuzzed PUBLIC -O1 -gline-tables-only -UNDEBUG -D_GLIBCXX_ASSERTIONS
  -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(saddle_fuzzed PUBLIC -fsanitize=fuzzer,address,undefined)
target_include_directories(saddle_fuzzed INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(saddle_fuzzed PRIVATE
  SuiteSparse::CHOLMOD LAPACK::LAPACK ZLIB::ZLIB nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

add_custom_target(fuzzers)
foreach(reader any mps lp cbf sdpa nl smps dec basis solution dataset model)
  add_executable(fuzz_${reader} entry.cpp)
  target_compile_features(fuzz_${reader} PRIVATE cxx_std_20)
  target_compile_definitions(fuzz_${reader} PRIVATE SADDLE_FUZZED_READER=read_${reader})
  target_link_libraries(fuzz_${reader} PRIVATE saddle_fuzzed)
  add_dependencies(fuzzers fuzz_${reader})
endforeach()
