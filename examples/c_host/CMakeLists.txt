# With texsprite installed or unpacked in PREFIX: cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.19)
project(c_host C)
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
option(USE_HLSL "Takes the fragment shader from wall.hlsl" OFF)

find_package(Vulkan REQUIRED)
# A project above this one may have added texsprite's source.
if(NOT TARGET texsprite::shared)
    find_package(texsprite 0.1 REQUIRED)
endif()

function(compile_shader source stage includes)
    add_custom_command(OUTPUT wall.${stage}.inc DEPENDS ${source} VERBATIM
        COMMAND Vulkan::glslc -O -mfmt=c -fshader-stage=${stage} -I "${includes}" "${CMAKE_CURRENT_SOURCE_DIR}/${source}" -o wall.${stage}.inc)
endfunction()
compile_shader(wall.vert vert "${texsprite_GLSL_DIR}")
if(USE_HLSL)
    compile_shader(wall.hlsl frag "${texsprite_HLSL_DIR}")
else()
    compile_shader(wall.frag frag "${texsprite_GLSL_DIR}")
endif()
add_library(engine OBJECT engine.c wall.vert.inc wall.frag.inc)
target_include_directories(engine PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(engine PUBLIC Vulkan::Vulkan)

add_executable(c_host main.c)
target_link_libraries(c_host engine texsprite::shared)
if(WIN32)
    # Windows looks for a DLL beside the program.
    add_custom_command(TARGET c_host POST_BUILD VERBATIM
        COMMAND "${CMAKE_COMMAND}" -E copy_if_different $<TARGET_FILE:texsprite::shared> $<TARGET_FILE_DIR:c_host>)
endif()
if(TARGET texsprite::static)
    add_executable(c_host_static main.c)
    target_link_libraries(c_host_static engine texsprite::static)
endif()
