// The built-in renderer's fragment shader, whole but for one function. To draw with code of your
// own, compile
//
//     #version 450
//     #include <texsprite/sprites.glsl>
//     #include <texsprite/renderer.glsl>
//     void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) { ... }
//
// and give it to RenderOptions::with_fragment_shader. The function is called for each layer, from the
// bottom one up. The rest may change.
#ifndef TEXSPRITE_RENDERER_GLSL
#define TEXSPRITE_RENDERER_GLSL

#include "numbers.glsl"
#include "types.glsl"
#include "abi/renderer.glsl"
#include "renderer/frame.glsl"
#include "renderer/base.glsl"
#include "renderer/light.glsl"

layout(location = 0) in vec3 texsprite_rest_position;
layout(location = 1) centroid in vec3 texsprite_rest_normal;
layout(location = 2) in vec3 texsprite_view_position;
layout(location = 3) centroid in vec3 texsprite_view_normal;
#ifdef TEXSPRITE_MINIMAL
const vec3 texsprite_inner_position = vec3(0.0);
const vec4 texsprite_vertex_color = vec4(1.0);
const vec4 texsprite_uvs = vec4(0.0);
const vec4 texsprite_vertex_tangent = vec4(0.0);
const uint texsprite_triangle_part = 0u;
#else
// Within its triangle also under MSAA, where the pixel's centre may be off the surface.
layout(location = 4) centroid in vec3 texsprite_inner_position;
layout(location = 5) centroid in vec4 texsprite_vertex_color;
layout(location = 6) in vec4 texsprite_uvs;
layout(location = 7) centroid in vec4 texsprite_vertex_tangent;
layout(location = 8) flat in uint texsprite_triangle_part;
#endif
layout(location = 0) out vec4 texsprite_out_color;

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material);

void texsprite_shade(TexspritePoint point, inout TexspriteMaterial material) {
    if (point.mask != 0u) {
        for (uint layer = 0u; layer < TEXSPRITE_LAYER_COUNT; layer++) {
            texsprite_shade_layer(texsprite_frame.layers[layer / 4u][layer % 4u], point, material);
        }
    }
}

// Cuts the mesh's bounds into slices of equal depth, and blends them from the front one back.
vec4 texsprite_slices(TexspritePoint point, TexspriteMaterial base) {
    mat3 to_rest = transpose(inverse(mat3(texsprite_to_view())));
    vec3 view_position = texsprite_view_position;
    bool perspective = texsprite_frame.perspective != 0u;
    vec3 onward = perspective ? view_position / -view_position.z : vec3(0.0, 0.0, -1.0);
    vec3 ray = to_rest * onward;
    // The ray's change over one pixel, at a depth of 1 if it spreads.
    vec3 across = perspective ? onward : vec3(view_position.xy, 0.0);
    vec3 dx = to_rest * dFdxFine(across) * texsprite_frame.footprint;
    vec3 dy = to_rest * dFdyFine(across) * texsprite_frame.footprint;

    vec3 inverse_ray = 1.0 / mix(ray, vec3(1e-20), lessThan(abs(ray), vec3(1e-20)));
    vec3 middle = -view_position.z - texsprite_rest_position * inverse_ray;
    vec3 enter = middle - texsprite_frame.extent * abs(inverse_ray);
    vec3 leave = middle + texsprite_frame.extent * abs(inverse_ray);
    vec2 depths = vec2(max(max(enter.x, enter.y), max(enter.z, 0.0)), min(min(leave.x, leave.y), leave.z));
    float gap = 2.0 * dot(abs(texsprite_instance.to_view[2].xyz), texsprite_frame.extent) / float(texsprite_frame.slices);

    // Within half an 8-bit step of 1.
    const float OPAQUE = 0.998;
    vec4 sum = vec4(0.0);
    point.normal = -normalize(ray);
    float near = depths.x;
    // The loop is also bounded by a count, since far from the camera a gap may be lost in a depth's rounding.
    for (uint slice = 0u; slice <= texsprite_frame.slices && near < depths.y && sum.a < OPAQUE; slice++) {
        // Slices are counted from the box's face, or they would show on it as steps.
        float far = min(depths.x + float(slice + 1u) * gap, depths.y);
        float depth = 0.5 * (near + far);
        point.position = texsprite_rest_position + ray * (depth + view_position.z) + texsprite_frame.center;
        point.dx = perspective ? dx * depth : dx;
        point.dy = perspective ? dy * depth : dy;
        point.distance = perspective ? depth * length(onward) : depth;
        TexspriteMaterial material = base;
        texsprite_shade(point, material);
        float layers = max(far - near, 0.0) * length(ray) / texsprite_frame.thickness;
        float alpha = 1.0 - pow(clamp(1.0 - material.color.a, 1e-6, 1.0), layers);
        sum += vec4(material.color.rgb / max(material.color.a, 1e-6), 1.0) * (alpha * (1.0 - sum.a));
        near = far;
    }
    return sum;
}

void main() {
    float side = gl_FrontFacing == (texsprite_instance.mirrored == 0u) ? 1.0 : -1.0;
    vec3 view_position = texsprite_view_position / texsprite_frame.size;
    vec3 view_dx = dFdxFine(view_position);
    vec3 view_dy = dFdyFine(view_position);
    vec3 position = TEXSPRITE_MULTISAMPLED ? texsprite_inner_position : texsprite_rest_position;
    TexspritePoint point = texsprite_point(position + texsprite_frame.center,
                                           dFdxFine(texsprite_rest_position) * texsprite_frame.footprint,
                                           dFdyFine(texsprite_rest_position) * texsprite_frame.footprint,
                                           texsprite_rest_normal * side);
    point.distance = (texsprite_frame.perspective != 0u ? length(view_position) : -view_position.z) * texsprite_frame.size;
    point.mask = texsprite_instance.mask;
    point.part = texsprite_triangle_part;
    point.back = !TEXSPRITE_SLICED && side < 0.0;
    mat3x4 uvs = mat3x4(texsprite_uvs, dFdxFine(texsprite_uvs) * texsprite_frame.footprint, dFdyFine(texsprite_uvs) * texsprite_frame.footprint);
    point.uv = uvs[0].xy;
    point.uv_dx = uvs[1].xy;
    point.uv_dy = uvs[2].xy;
    TexspriteMaterial material = texsprite_base_material(point, texsprite_vertex_color, uvs, texsprite_vertex_tangent);

    vec3 view = texsprite_frame.perspective != 0u ? normalize(-view_position) : vec3(0.0, 0.0, 1.0);
    vec3 mesh_normal = normalize(texsprite_view_normal) * side;
    vec4 color;
    if (TEXSPRITE_SLICED) {
        color = texsprite_slices(point, material);
        if (color.a == 0.0) {
            discard;
        }
    } else {
        point.view = texsprite_rest_direction(point, view, mesh_normal, view_dx, view_dy);
        float base_alpha = material.color.a;
        texsprite_shade(point, material);
        // Triangles are not sorted, so a hole is either open or closed.
        if (TEXSPRITE_SPRITES_CUT_HOLES && material.color.a < base_alpha) {
            float kept = material.color.a / base_alpha;
            if (kept < 0.5) {
                discard;
            }
            material.color /= kept;
            material.metal_covariance /= kept;
            material.emission /= kept;
        }
        // The alpha test comes after the sprites, so that one can lie across a hole.
        if (TEXSPRITE_ALPHA_TESTED && texsprite_base.alpha_cutoff > TEXSPRITE_ALPHA_KEPT) {
            if (material.color.a < 0.5) {
                discard;
            }
            material.metal_covariance /= material.color.a;
            material.color /= material.color.a;
        }
        color = material.color;
        if (TEXSPRITE_LIT) {
            vec3 normal = texsprite_normal(material, point, mesh_normal, view_dx, view_dy);
            vec3 lit = texsprite_tone_map(texsprite_light(material, normal, view) + material.emission / max(color.a, 1e-6)) * color.a;
            color.rgb = mix(lit, color.rgb, bvec3(texsprite_base.unlit > 0.0));
        }
    }
    color += texsprite_frame.background * (1.0 - color.a);
    // PNG has straight alpha, but samples must be averaged before they are divided by it.
    texsprite_out_color = TEXSPRITE_MULTISAMPLED ? color : vec4(color.rgb / max(color.a, 1e-6), color.a);
}

#endif
