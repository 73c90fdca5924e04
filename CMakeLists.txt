# Builds the C libraries with cargo. After add_subdirectory or FetchContent there are the same targets and variables as after
# find_package(texsprite), and `cmake --install` makes that package.
cmake_minimum_required(VERSION 3.19)
file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(texsprite VERSION ${version} LANGUAGES C)

include(packaging/rust-target.cmake)
include(packaging/texsprite-targets.cmake)

find_program(TEXSPRITE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
    NO_CMAKE_FIND_ROOT_PATH)
if(NOT TEXSPRITE_CARGO)
    message(FATAL_ERROR "Building texsprite from its source needs Rust: see https://rustup.rs. Its archives need none.")
endif()
set(TEXSPRITE_CARGO_PROFILE release CACHE STRING "Cargo's profile, such as release or dev")
set(TEXSPRITE_RUST_TARGET "" CACHE STRING "Rust's target triple, if it is not the one that suits the C compiler")
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(TEXSPRITE_INSTALL "Whether `cmake --install` installs texsprite" ${is_top_level})

set(cargo_folder "${PROJECT_BINARY_DIR}/cargo")
if(DEFINED ENV{CARGO_TARGET_DIR})
    get_filename_component(cargo_folder "$ENV{CARGO_TARGET_DIR}" ABSOLUTE BASE_DIR "${PROJECT_SOURCE_DIR}")
endif()
set(triple "${TEXSPRITE_RUST_TARGET}")
if(NOT triple)
    _texsprite_rust_target(triple)
endif()
set(cargo_options --profile "${TEXSPRITE_CARGO_PROFILE}" --target-dir "${cargo_folder}")
if(triple)
    list(APPEND cargo_options --target "${triple}")
endif()
string(REGEX REPLACE "^dev$" debug profile_folder "${TEXSPRITE_CARGO_PROFILE}")
set(built "${cargo_folder}/${triple}/${profile_folder}")

# The libraries are copied to where an installed package has them.
_texsprite_file_names()
get_filename_component(shared_name "${_texsprite_shared}" NAME)
set(rustc_options "")
if(WIN32)
    set(link_name "${shared_name}")
elseif(APPLE)
    set(link_name libtexsprite.dylib)
    set(rustc_options -C "link-arg=-Wl,-install_name,@rpath/${shared_name}")
else()
    set(link_name libtexsprite.so)
    set(rustc_options -C "link-arg=-Wl,-soname,${shared_name}")
endif()
set(libraries ${_texsprite_shared} ${_texsprite_static} ${_texsprite_import})
set(copies "")
foreach(library ${libraries})
    get_filename_component(folder "${library}" DIRECTORY)
    get_filename_component(name "${library}" NAME)
    if(name STREQUAL shared_name)
        set(name "${link_name}")
    endif()
    file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${folder}")
    list(APPEND copies COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/${name}" "${PROJECT_BINARY_DIR}/${library}")
endforeach()
list(TRANSFORM libraries PREPEND "${PROJECT_BINARY_DIR}/" OUTPUT_VARIABLE copied)
# It always runs, since only cargo knows whether anything has changed.
add_custom_target(texsprite_cargo ALL
    COMMAND "${TEXSPRITE_CARGO}" rustc --locked --lib --no-default-features --features capi --crate-type cdylib,staticlib
        ${cargo_options} -- ${rustc_options}
    ${copies}
    BYPRODUCTS ${copied}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)

find_package(Vulkan QUIET)
_texsprite_add_targets("${PROJECT_BINARY_DIR}" "${PROJECT_SOURCE_DIR}/include" GLOBAL)
add_dependencies(texsprite::shared texsprite_cargo)
add_dependencies(texsprite::static texsprite_cargo)
set(texsprite_GLSL_DIR "${PROJECT_SOURCE_DIR}/glsl/include" CACHE INTERNAL "")
set(texsprite_HLSL_DIR "${texsprite_GLSL_DIR}" CACHE INTERNAL "")

if(TEXSPRITE_INSTALL)
    include(packaging/install.cmake)
endif()
