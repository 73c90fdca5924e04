# Gives texsprite::shared and texsprite::static. texsprite_GLSL_DIR and texsprite_HLSL_DIR are the include path for shaders.
include("${CMAKE_CURRENT_LIST_DIR}/texsprite-targets.cmake")
find_package(Threads QUIET)
find_package(Vulkan QUIET)

get_filename_component(_texsprite_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(texsprite_GLSL_DIR "${_texsprite_prefix}/include")
set(texsprite_HLSL_DIR "${texsprite_GLSL_DIR}")
if(NOT TARGET texsprite::shared)
    _texsprite_add_targets("${_texsprite_prefix}" "${_texsprite_prefix}/include")
endif()
unset(_texsprite_prefix)
