cmake_minimum_required(VERSION 3.21)
project(ConsumerInC LANGUAGES C)

find_package(Saddle 0.1 REQUIRED COMPONENTS c)
add_executable(in_c c_portfolio.c)
target_compile_options(in_c PRIVATE -std=c99 -pedantic -Wall -Wextra -Werror)
target_link_libraries(in_c PRIVATE saddle::c m)
