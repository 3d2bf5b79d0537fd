# esc_seeker/gazebo/modern.py runs this on first use, and names the gz sim that it has found.
cmake_minimum_required(VERSION 3.16)
project(light_source C CXX)
set(CMAKE_CXX_STANDARD 17)

# From Jetty on, the packages' names have no version in them.
if(GZ_SIM_MAJOR LESS 10)
  math(EXPR plugin_major "${GZ_SIM_MAJOR} - 6")
  set(sim gz-sim${GZ_SIM_MAJOR})
  set(plugin gz-plugin${plugin_major})
else()
  set(sim gz-sim)
  set(plugin gz-plugin)
endif()
find_package(${sim} ${GZ_SIM_MAJOR} REQUIRED)
find_package(${plugin} REQUIRED COMPONENTS register)

add_library(light_source MODULE light_source.cc)
target_compile_options(light_source PRIVATE -O1 -w)
target_link_libraries(light_source PRIVATE ${sim}::${sim} ${plugin}::register)
