// Generated from src/abi by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_VERSION_GLSL
#define TEXSPRITE_ABI_VERSION_GLSL

#include "store.glsl"

// A checksum of the other files here. The library reads it from a shader's SPIR-V, and nothing ever sets it.
layout(constant_id = TEXSPRITE_VERSION_CONSTANT_ID) const uint TEXSPRITE_ABI_VERSION = 4266310849u;

// Returns `value`. Using the version in this way keeps an optimizer from removing it, and a driver folds it away.
uint texsprite_keep_version(uint value) {
    return mix(0u, value, TEXSPRITE_ABI_VERSION != 0u);
}

#endif
