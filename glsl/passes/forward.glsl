// The built-in renderer's fragment shader, but for the texturing: the file that includes this one
// defines apply_layer.
#include <texsprite/types.glsl>
#include "frame.glsl"
#include "light.glsl"

layout(constant_id = 0) const bool LIT = false;
layout(constant_id = 1) const uint LAYER_COUNT = 0u;

layout(set = 1, binding = 0, std140) uniform Layers { uvec4 layers[64]; };

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 0) out vec4 out_color;

void apply_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material);

void main() {
    // Triangles are two-sided.
    vec3 seen_side = gl_FrontFacing ? normal : -normal;
    TexspritePoint point = texsprite_point(position + frame.center, dFdxFine(position), dFdyFine(position), seen_side);

    TexspriteMaterial material = texsprite_material(frame.base_color);
    for (uint layer = 0u; layer < LAYER_COUNT; layer++) {
        apply_layer(layers[layer / 4u][layer % 4u], point, material);
    }

    vec4 color = material.color;
    if (LIT) {
        vec3 view = normalize((frame.eye.xyz - position * frame.eye.w) / frame.size);
        mat4 rows = transpose(frame.to_clip);
        vec3 lit = light(color.rgb / max(color.a, 1e-6), point.normal, view, normalize(rows[0].xyz), -normalize(rows[1].xyz));
        color.rgb = tone_map(lit) * color.a;
    }
    color += frame.background * (1.0 - color.a);
    // PNG has straight alpha.
    out_color = vec4(color.rgb / max(color.a, 1e-6), color.a);
}
