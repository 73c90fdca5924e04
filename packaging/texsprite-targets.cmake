# The targets texsprite::shared and texsprite::static, for an installed package and for a build from the source.

# Sets the libraries' paths within a package, and the system libraries that the static one needs.
macro(_texsprite_file_names)
    set(_texsprite_static lib/libtexsprite.a)
    set(_texsprite_import "")
    if(WIN32)
        set(_texsprite_shared bin/texsprite.dll)
        set(_texsprite_system_libraries ntdll userenv ws2_32 dbghelp)
        if(MINGW)
            set(_texsprite_import lib/libtexsprite.dll.a)
        else()
            set(_texsprite_import lib/texsprite.dll.lib)
            set(_texsprite_static lib/texsprite.lib)
        endif()
    elseif(APPLE)
        set(_texsprite_shared lib/libtexsprite.1.dylib)
        set(_texsprite_system_libraries iconv)
    else()
        set(_texsprite_shared lib/libtexsprite.so.1)
        set(_texsprite_system_libraries pthread dl m)
    endif()
endmacro()

# `prefix` has the folders bin and lib. With GLOBAL after the header's folder, the libraries are yet to be built.
function(_texsprite_add_targets prefix include_folder)
    _texsprite_file_names()
    # The header needs Vulkan's headers, but not its library. An engine that has them elsewhere gives them itself.
    if(Vulkan_INCLUDE_DIR)
        list(APPEND include_folder "${Vulkan_INCLUDE_DIR}")
    endif()

    add_library(texsprite::shared SHARED IMPORTED ${ARGN})
    set_target_properties(texsprite::shared PROPERTIES
        IMPORTED_LOCATION "${prefix}/${_texsprite_shared}" INTERFACE_INCLUDE_DIRECTORIES "${include_folder}")
    get_filename_component(shared_name "${_texsprite_shared}" NAME)
    if(WIN32)
        set_target_properties(texsprite::shared PROPERTIES IMPORTED_IMPLIB "${prefix}/${_texsprite_import}")
    elseif(APPLE)
        set_target_properties(texsprite::shared PROPERTIES IMPORTED_SONAME "@rpath/${shared_name}")
    else()
        set_target_properties(texsprite::shared PROPERTIES IMPORTED_SONAME "${shared_name}")
    endif()

    # A static library serves only the kind of compiler that it was built for, and the archive for Windows has MinGW's.
    if(ARGN OR EXISTS "${prefix}/${_texsprite_static}")
        add_library(texsprite::static STATIC IMPORTED ${ARGN})
        set_target_properties(texsprite::static PROPERTIES
            IMPORTED_LOCATION "${prefix}/${_texsprite_static}" INTERFACE_INCLUDE_DIRECTORIES "${include_folder}"
            INTERFACE_LINK_LIBRARIES "${_texsprite_system_libraries}")
    endif()
endfunction()
