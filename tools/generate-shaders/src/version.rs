//! The number by which the library tells whether a host's shader agrees with it. It is a checksum of the contract, so
//! nobody has to remember to raise it.

/// A host's shader that looks layers up, animates or spawns includes none of these.
const PRIVATE: [&str; 5] =
    ["abi/cache_fill.glsl", "abi/coverage.glsl", "abi/renderer.glsl", "abi/spawn.glsl", "tool/abi.glsl"];

/// The include that has the number for these generated files, each with its path.
pub fn file(files: &[(String, String)]) -> String {
    let shared = files.iter().filter(|(path, _)| !PRIVATE.iter().any(|name| path.ends_with(name)));
    let code = shared.flat_map(|(_, text)| text.lines()).filter(|line| !line.trim_start().starts_with("//"));
    let version = crc32fast::hash(code.collect::<String>().as_bytes()).max(1);
    format!(
        "// Generated from src/abi by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_VERSION_GLSL
#define TEXSPRITE_ABI_VERSION_GLSL

#include \"store.glsl\"

// A checksum of the other files here. The library reads it from a shader's SPIR-V, and nothing ever sets it.
layout(constant_id = TEXSPRITE_VERSION_CONSTANT_ID) const uint TEXSPRITE_ABI_VERSION = {version}u;

// Returns `value`. Using the version in this way keeps an optimizer from removing it, and a driver folds it away.
uint texsprite_keep_version(uint value) {{
    return mix(0u, value, TEXSPRITE_ABI_VERSION != 0u);
}}

#endif
"
    )
}
