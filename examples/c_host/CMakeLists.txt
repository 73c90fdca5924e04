# scripts/install-c PREFIX, and then: cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.19)
project(c_host C)
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)

find_package(Vulkan REQUIRED)
find_package(texsprite 0.1 REQUIRED)

foreach(shader wall.vert wall.frag)
    add_custom_command(OUTPUT ${shader}.inc DEPENDS ${shader} VERBATIM
        COMMAND Vulkan::glslc -O -mfmt=c -I "${texsprite_GLSL_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}/${shader}" -o ${shader}.inc)
endforeach()
add_library(engine OBJECT engine.c wall.vert.inc wall.frag.inc)
target_include_directories(engine PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(engine PUBLIC Vulkan::Vulkan)

add_executable(c_host main.c)
target_link_libraries(c_host engine texsprite::shared)
add_executable(c_host_static main.c)
target_link_libraries(c_host_static engine texsprite::static)
