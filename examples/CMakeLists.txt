cmake_minimum_required(VERSION 3.16)
project(replay C)

find_package(banshee-dse REQUIRED)
add_executable(replay replay.c)
target_link_libraries(replay PRIVATE banshee-dse::banshee-dse)
