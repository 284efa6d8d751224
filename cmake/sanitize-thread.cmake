# A preset for `cmake -C`: ThreadSanitizer. It needs Clang, since only LLVM's OpenMP runtime tells
# the sanitizer of its barriers. Run with TSAN_OPTIONS=ignore_noninstrumented_modules=1.
set(CMAKE_CXX_COMPILER clang++-16 CACHE STRING "")
set(CMAKE_BUILD_TYPE Debug CACHE STRING "")
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -DNDEBUG" CACHE STRING "")
set(CMAKE_CXX_FLAGS "-fsanitize=thread" CACHE STRING "")
