// Generated from texsprite/renderer.glsl by `cargo run -p generate-shaders`. Do not edit.
// The built-in renderer's fragment shader, whole but for one function. To draw with code of your
// own, compile
//
//     #include <texsprite/sprites.hlsli>
//     #include <texsprite/renderer.hlsli>
//     void texsprite_shade_layer(uint layer, TexspritePoint point_, inout TexspriteMaterial material) { ... }
//
// and give it to RenderOptions::with_fragment_shader. The function is called for each layer, from the
// bottom one up. The rest may change.
#ifndef TEXSPRITE_RENDERER_HLSLI
#define TEXSPRITE_RENDERER_HLSLI

#include "numbers.hlsli"
#include "types.hlsli"
#include "abi/renderer.hlsli"
#include "renderer/frame.hlsli"
#include "renderer/base.hlsli"
#include "renderer/light.hlsli"

static float3 texsprite_rest_position;
static float3 texsprite_rest_normal;
static float3 texsprite_view_position;
static float3 texsprite_view_normal;
#ifdef TEXSPRITE_MINIMAL
static const float3 texsprite_inner_position = (float3)0.0f;
static const float4 texsprite_vertex_color = (float4)1.0f;
static const float4 texsprite_uvs = (float4)0.0f;
static const float4 texsprite_vertex_tangent = (float4)0.0f;
static const uint texsprite_triangle_part = 0u;
#else
// Within its triangle also under MSAA, where the pixel's centre may be off the surface.
static float3 texsprite_inner_position;
static float4 texsprite_vertex_color;
static float4 texsprite_uvs;
static float4 texsprite_vertex_tangent;
static uint texsprite_triangle_part;
#endif
static float4 texsprite_out_color;

void texsprite_shade_layer(uint layer, TexspritePoint point_, inout TexspriteMaterial material);

void texsprite_shade(TexspritePoint point_, inout TexspriteMaterial material) {
    if (point_.mask != 0u) {
        for (uint layer = 0u; layer < texsprite_specialized(TEXSPRITE_LAYER_COUNT); layer++) {
            texsprite_shade_layer(texsprite_frame.layers[layer / 4u][layer % 4u], point_, material);
        }
    }
}

// Cuts the mesh's bounds into slices of equal depth, and blends them from the front one back.
float4 texsprite_slices(TexspritePoint point_, TexspriteMaterial base) {
    float3x3 to_rest = transpose(texsprite_inverse((float3x3)texsprite_to_view()));
    float3 view_position = texsprite_view_position;
    bool perspective = texsprite_frame.perspective != 0u;
    float3 onward = perspective ? view_position / -view_position.z : float3(0.0f, 0.0f, -1.0f);
    float3 ray = mul(onward, to_rest);
    // The ray's change over one pixel, at a depth of 1 if it spreads.
    float3 across = perspective ? onward : float3(view_position.xy, 0.0f);
    float3 dx = mul(ddx_fine(across), to_rest) * texsprite_frame.footprint;
    float3 dy = mul(ddy_fine(across), to_rest) * texsprite_frame.footprint;

    float3 inverse_ray = 1.0f / TEXSPRITE_SELECT(ray, (float3)1e-20f, (abs(ray) < (float3)1e-20f));
    float3 middle = -view_position.z - texsprite_rest_position * inverse_ray;
    float3 enter = middle - texsprite_frame.extent * abs(inverse_ray);
    float3 leave = middle + texsprite_frame.extent * abs(inverse_ray);
    float2 depths = float2(max(max(enter.x, enter.y), max(enter.z, 0.0f)), min(min(leave.x, leave.y), leave.z));
    float gap = 2.0f * dot(abs(texsprite_instance.to_view[2].xyz), texsprite_frame.extent) / float(texsprite_frame.slices);

    // Within half an 8-bit step of 1.
    const float OPAQUE = 0.998f;
    float4 sum = (float4)0.0f;
    point_.normal = -normalize(ray);
    float near = depths.x;
    // The loop is also bounded by a count, since far from the camera a gap may be lost in a depth's rounding.
    for (uint slice = 0u; ((slice <= texsprite_frame.slices) && (near < depths.y)) && (sum.a < OPAQUE); slice++) {
        // Slices are counted from the box's face, or they would show on it as steps.
        float far = min(depths.x + float(slice + 1u) * gap, depths.y);
        float depth = 0.5f * (near + far);
        point_.position = texsprite_rest_position + ray * (depth + view_position.z) + texsprite_frame.center;
        point_.dx = perspective ? dx * depth : dx;
        point_.dy = perspective ? dy * depth : dy;
        point_.distance = perspective ? depth * length(onward) : depth;
        TexspriteMaterial material = base;
        texsprite_shade(point_, material);
        float layers = max(far - near, 0.0f) * length(ray) / texsprite_frame.thickness;
        float alpha = 1.0f - pow(clamp(1.0f - material.color.a, 1e-6f, 1.0f), layers);
        sum += float4(material.color.rgb / max(material.color.a, 1e-6f), 1.0f) * (alpha * (1.0f - sum.a));
        near = far;
    }
    return sum;
}

static bool texsprite_gl_front_facing;

void texsprite_main() {
    float side = (texsprite_gl_front_facing == (texsprite_instance.mirrored == 0u)) ? 1.0f : -1.0f;
    float3 view_position = texsprite_view_position / texsprite_frame.size;
    float3 view_dx = ddx_fine(view_position);
    float3 view_dy = ddy_fine(view_position);
    float3 position = texsprite_specialized(TEXSPRITE_MULTISAMPLED) ? texsprite_inner_position : texsprite_rest_position;
    TexspritePoint point_ = texsprite_point(position + texsprite_frame.center,
                                           ddx_fine(texsprite_rest_position) * texsprite_frame.footprint,
                                           ddy_fine(texsprite_rest_position) * texsprite_frame.footprint,
                                           texsprite_rest_normal * side);
    point_.distance = ((texsprite_frame.perspective != 0u) ? length(view_position) : -view_position.z) * texsprite_frame.size;
    point_.mask = texsprite_instance.mask;
    point_.part = texsprite_triangle_part;
    point_.back = !texsprite_specialized(TEXSPRITE_SLICED) && (side < 0.0f);
    float3x4 uvs = float3x4(texsprite_uvs, ddx_fine(texsprite_uvs) * texsprite_frame.footprint, ddy_fine(texsprite_uvs) * texsprite_frame.footprint);
    point_.uv = uvs[0].xy;
    point_.uv_dx = uvs[1].xy;
    point_.uv_dy = uvs[2].xy;
    TexspriteMaterial material = texsprite_base_material(point_, texsprite_vertex_color, uvs, texsprite_vertex_tangent);

    float3 view = (texsprite_frame.perspective != 0u) ? normalize(-view_position) : float3(0.0f, 0.0f, 1.0f);
    float3 mesh_normal = normalize(texsprite_view_normal) * side;
    float4 color;
    if (texsprite_specialized(TEXSPRITE_SLICED)) {
        color = texsprite_slices(point_, material);
        if (color.a == 0.0f) {
            discard;
        }
    } else {
        point_.view = texsprite_rest_direction(point_, view, mesh_normal, view_dx, view_dy);
        float base_alpha = material.color.a;
        texsprite_shade(point_, material);
        // Triangles are not sorted, so a hole is either open or closed.
        if (texsprite_specialized(TEXSPRITE_SPRITES_CUT_HOLES) && (material.color.a < base_alpha)) {
            float kept = material.color.a / base_alpha;
            if (kept < 0.5f) {
                discard;
            }
            material.color /= kept;
            material.metal_covariance /= kept;
            material.emission /= kept;
        }
        // The alpha test comes after the sprites, so that one can lie across a hole.
        if (texsprite_specialized(TEXSPRITE_ALPHA_TESTED) && (texsprite_base.alpha_cutoff > TEXSPRITE_ALPHA_KEPT)) {
            if (material.color.a < 0.5f) {
                discard;
            }
            material.metal_covariance /= material.color.a;
            material.color /= material.color.a;
        }
        color = material.color;
        if (texsprite_specialized(TEXSPRITE_LIT)) {
            float3 normal = texsprite_normal(material, point_, mesh_normal, view_dx, view_dy);
            float3 lit_ = texsprite_tone_map(texsprite_light(material, normal, view) + material.emission / max(color.a, 1e-6f)) * color.a;
            color.rgb = TEXSPRITE_SELECT(lit_, color.rgb, (bool3)(texsprite_base.unlit > 0.0f));
        }
    }
    color += texsprite_frame.background * (1.0f - color.a);
    // PNG has straight alpha, but samples must be averaged before they are divided by it.
    texsprite_out_color = texsprite_specialized(TEXSPRITE_MULTISAMPLED) ? color : float4(color.rgb / max(color.a, 1e-6f), color.a);
}

struct TexspriteInputs {
    [[vk::location(0)]] float3 texsprite_rest_position : TEXCOORD0;
    [[vk::location(1)]] centroid float3 texsprite_rest_normal : TEXCOORD1;
    [[vk::location(2)]] float3 texsprite_view_position : TEXCOORD2;
    [[vk::location(3)]] centroid float3 texsprite_view_normal : TEXCOORD3;
#ifdef TEXSPRITE_MINIMAL
#else
    [[vk::location(4)]] centroid float3 texsprite_inner_position : TEXCOORD4;
    [[vk::location(5)]] centroid float4 texsprite_vertex_color : TEXCOORD5;
    [[vk::location(6)]] float4 texsprite_uvs : TEXCOORD6;
    [[vk::location(7)]] centroid float4 texsprite_vertex_tangent : TEXCOORD7;
    [[vk::location(8)]] nointerpolation uint texsprite_triangle_part : TEXCOORD8;
#endif
    bool texsprite_gl_front_facing : SV_IsFrontFace;
};

struct TexspriteOutputs {
    [[vk::location(0)]] float4 texsprite_out_color : SV_Target0;
};

TexspriteOutputs main(TexspriteInputs inputs) {
    texsprite_rest_position = inputs.texsprite_rest_position;
    texsprite_rest_normal = inputs.texsprite_rest_normal;
    texsprite_view_position = inputs.texsprite_view_position;
    texsprite_view_normal = inputs.texsprite_view_normal;
#ifdef TEXSPRITE_MINIMAL
#else
    texsprite_inner_position = inputs.texsprite_inner_position;
    texsprite_vertex_color = inputs.texsprite_vertex_color;
    texsprite_uvs = inputs.texsprite_uvs;
    texsprite_vertex_tangent = inputs.texsprite_vertex_tangent;
    texsprite_triangle_part = inputs.texsprite_triangle_part;
#endif
    texsprite_gl_front_facing = inputs.texsprite_gl_front_facing;
    texsprite_main();
    TexspriteOutputs outputs;
    outputs.texsprite_out_color = texsprite_out_color;
    return outputs;
}

#endif
