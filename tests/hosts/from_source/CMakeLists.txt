# An engine's project that takes texsprite from its repository: by FetchContent, or with -DFETCH=OFF by add_subdirectory.
cmake_minimum_required(VERSION 3.19)
project(from_source C)
option(FETCH "Clones the repository" ON)

if(FETCH)
    include(FetchContent)
    FetchContent_Declare(texsprite GIT_REPOSITORY "${REPOSITORY}" GIT_TAG "${COMMIT}")
    FetchContent_MakeAvailable(texsprite)
else()
    add_subdirectory("${REPOSITORY}" texsprite)
endif()
add_subdirectory("${REPOSITORY}/examples/c_host" c_host)
