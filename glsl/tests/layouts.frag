#version 450
// Uses every struct that Rust shares, with no specialization, which the reflection cannot evaluate.
#include <texsprite/store.glsl>
#include <texsprite/types.glsl>
#include <texsprite/renderer/frame.glsl>
#include <texsprite/renderer/base.glsl>

layout(location = 0) out vec4 color;

void main() {
    color = vec4(texsprite_root.texel.x, texsprite_headers[1].scale, texsprite_records[1].facing, texsprite_patterns[1].page)
        * texsprite_frame.size * texsprite_instance.to_view[0] * texsprite_base.color;
}
