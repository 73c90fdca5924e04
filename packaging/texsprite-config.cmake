# Gives texsprite::shared and texsprite::static, and in texsprite_GLSL_DIR the include path for shaders.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Vulkan)

get_filename_component(_texsprite_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(texsprite_GLSL_DIR "${_texsprite_prefix}/include")

if(NOT TARGET texsprite::shared)
    add_library(texsprite::shared SHARED IMPORTED)
    add_library(texsprite::static STATIC IMPORTED)
    set_target_properties(texsprite::shared texsprite::static PROPERTIES
        INTERFACE_INCLUDE_DIRECTORIES "${_texsprite_prefix}/include;${Vulkan_INCLUDE_DIRS}")
    set_target_properties(texsprite::shared PROPERTIES IMPORTED_LOCATION "${_texsprite_prefix}/lib/libtexsprite.so.1")
    set_target_properties(texsprite::static PROPERTIES
        IMPORTED_LOCATION "${_texsprite_prefix}/lib/libtexsprite.a"
        INTERFACE_LINK_LIBRARIES "Threads::Threads;${CMAKE_DL_LIBS};m")
endif()
unset(_texsprite_prefix)
