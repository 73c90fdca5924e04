// The built-in renderer's fragment shader, but for the texturing: the file that includes this one
// defines apply_layer.
#include <texsprite/types.glsl>
#include "frame.glsl"
#include "light.glsl"

layout(constant_id = 0) const bool LIT = false;
layout(constant_id = 1) const uint LAYER_COUNT = 0u;

layout(location = 0) in vec3 rest_position;
layout(location = 1) in vec3 rest_normal;
layout(location = 2) in vec3 view_position;
layout(location = 3) in vec3 view_normal;
layout(location = 0) out vec4 out_color;

void apply_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material);

void main() {
    // Triangles are two-sided.
    float side = gl_FrontFacing == (instance.mirrored == 0u) ? 1.0 : -1.0;
    vec3 dx = dFdxFine(rest_position) * frame.footprint;
    vec3 dy = dFdyFine(rest_position) * frame.footprint;
    vec3 view_dx = dFdxFine(view_position) * frame.footprint;
    vec3 view_dy = dFdyFine(view_position) * frame.footprint;
    TexspritePoint point = texsprite_point(rest_position + frame.center, dx, dy, rest_normal * side);

    TexspriteMaterial material = texsprite_material(frame.base_color);
    for (uint layer = 0u; layer < LAYER_COUNT; layer++) {
        apply_layer(frame.layers[layer / 4u][layer % 4u], point, material);
    }

    vec4 color = material.color;
    if (LIT) {
        vec3 view = frame.perspective != 0u ? normalize(-view_position / frame.size) : vec3(0.0, 0.0, 1.0);
        vec3 normal = texsprite_bumped(material, normalize(view_normal) * side, view_dx, view_dy);
        vec3 lit = light(color.rgb / max(color.a, 1e-6), normal, view);
        color.rgb = tone_map(lit) * color.a;
    }
    color += frame.background * (1.0 - color.a);
    // PNG has straight alpha.
    out_color = vec4(color.rgb / max(color.a, 1e-6), color.a);
}
