// Generated from texsprite/bake.glsl by `cargo run -p generate-shaders`. Do not edit.
// The fragment shader that draws the composite in UV space (1.3.4 of the chapter), whole but for one
// function. To bake with a projector, blend or shading of your own, compile
//
//     #include <texsprite/sprites.hlsli>
//     #include <texsprite/bake.hlsli>
//     void texsprite_shade_layer(uint layer, TexspritePoint point_, inout TexspriteMaterial material) { ... }
//
// and give it to BakeDesc::fragment_shader. The rest may change.
#ifndef TEXSPRITE_BAKE_HLSLI
#define TEXSPRITE_BAKE_HLSLI

#include "numbers.hlsli"
#include "types.hlsli"
#include "abi/bake.hlsli"
#include "bake/edges.hlsli"
#include "bake/triangles.hlsli"

// In the coarser MIP levels, a texel that is only near a triangle counts this much as one that it covers.
static const float TEXSPRITE_BORDER_WEIGHT = 1.0f / 32.0f;
// Such a texel's depth is x, plus y times its distance. So the nearest triangle takes each texel, however thin it is,
// and one that covers the texel, at depth 0, comes first.
static const float2 TEXSPRITE_BORDER_DEPTH = float2(0.01f, 0.5f);

static uint texsprite_triangle;
// Added to the triangle's corners, in texels, where the texture repeats.
static float2 texsprite_tile;
static float4 texsprite_out_value;
static float texsprite_out_weight;

void texsprite_shade_layer(uint layer, TexspritePoint point_, inout TexspriteMaterial material);

// The material under the first layer. `weights` are barycentric, and `dx` and `dy` their change over a texel.
TexspriteMaterial texsprite_bake_base(TexspritePoint point_, float3 weights, float3 dx, float3 dy);

#ifndef TEXSPRITE_BAKE_BASE
TexspriteMaterial texsprite_bake_base(TexspritePoint point_, float3 weights, float3 dx, float3 dy) {
    TexspriteMaterial material = texsprite_material(texsprite_bake[0].color);
    material.roughness = texsprite_bake[0].roughness;
    material.metalness = texsprite_bake[0].metalness;
    return material;
}
#endif

// The unit normal that a reader turns back into the one of this surface gradient. `tangent` is interpolated, and has the
// bitangent's sign in w. If it is zero, x is along the triangle's u, and y toward the top of the image.
float3 texsprite_in_tangent_space(TexspritePoint point_, float4 tangent, float3 gradient) {
    float3 along_u = point_.dx / max(length(point_.dx), 1e-30f);
    along_u -= point_.normal * dot(along_u, point_.normal);
    bool has_tangent = dot(tangent.xyz, tangent.xyz) > 1e-6f;
    float3 right = has_tangent ? tangent.xyz : along_u;
    right /= max(length(right), 1e-6f);
    float3 up = cross(point_.normal, right);
    float hand = (has_tangent ? tangent.w < 0.0f : dot(up, point_.dy) > 0.0f) ? -1.0f : 1.0f;
    // An interpolated tangent is not at right angles to the normal, and readers leave it so. This inverts their frame.
    float3 normal = point_.normal * (1.0f + dot(gradient, point_.normal)) - gradient;
    return normalize(float3(dot(normal, cross(up, point_.normal)), hand * dot(normal, up), dot(normal, cross(right, up)) + 1e-12f));
}

static float texsprite_gl_frag_depth;

static float4 texsprite_gl_frag_coord;

void texsprite_main() {
    float3x2 texels = texsprite_triangle_texels(texsprite_triangle);
    float2 to_texel = texsprite_tile - texsprite_gl_frag_coord.xy;
    float3 xs = float3(texels[0].x, texels[1].x, texels[2].x) + to_texel.x;
    float3 ys = float3(texels[0].y, texels[1].y, texels[2].y) + to_texel.y;
    float area = determinant(float2x2(texels[1] - texels[0], texels[2] - texels[0]));
    area = (area < 0.0f) ? min(area, -1e-12f) : max(area, 1e-12f);
    float3 weights = cross(xs, ys) / area;
    float4 edge = texsprite_nearest_on_edges(float3x2(xs.x, ys.x, xs.y, ys.y, xs.z, ys.z));
    bool inside = all((weights >= (float3)0.0f)) && (abs(area) > 1e-3f);
    if (!inside && (edge.w > TEXSPRITE_BORDER)) {
        discard;
    }
    weights = inside ? weights / dot(weights, (float3)1.0f) : edge.xyz;
    texsprite_gl_frag_depth = inside ? 0.0f : TEXSPRITE_BORDER_DEPTH.x + TEXSPRITE_BORDER_DEPTH.y * edge.w;
    texsprite_out_weight = inside ? 1.0f : TEXSPRITE_BORDER_WEIGHT;

    // The footprint of a texel that is wider than its triangle is limited to that triangle.
    float3 dx = (ys.yzx - ys.zxy) / area;
    float3 dy = (xs.zxy - xs.yzx) / area;
    dx /= max(0.5f * dot(abs(dx), (float3)1.0f), 1.0f);
    dy /= max(0.5f * dot(abs(dy), (float3)1.0f), 1.0f);
    float3x4 corners = texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_POSITION);
    float2x3 edges = float2x3(corners[1].xyz - corners[0].xyz, corners[2].xyz - corners[0].xyz);
    TexspritePoint point_ = texsprite_point(corners[0].xyz + mul(weights.yz, edges), mul(dx.yz, edges), mul(dy.yz, edges),
                                           mul(weights, texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_NORMAL)).xyz + 1e-9f);
    point_.distance = texsprite_bake[0].distance;
    point_.mask = texsprite_bake[0].mask;
    if (texsprite_bake[0].attribute_count > TEXSPRITE_TRIANGLE_ATTRIBUTE_UVS) {
        float3x2 uvs = (float3x2)texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_UVS);
        point_.uv = mul(weights, uvs);
        point_.uv_dx = mul(dx, uvs);
        point_.uv_dy = mul(dy, uvs);
        float4 part = texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_PART)[0];
        point_.part = uint(part.x);
        point_.back = part.y > 0.0f;
    }
    TexspriteMaterial material = texsprite_bake_base(point_, weights, dx, dy);
    for (uint layer = 0u; layer < texsprite_bake[0].layer_count; layer++) {
        texsprite_shade_layer(texsprite_bake[0].layers[layer / 4u][layer % 4u], point_, material);
    }

    if (texsprite_bake[0].channel == TEXSPRITE_CHANNEL_COLOR) {
        texsprite_out_value = material.color;
    } else if (texsprite_bake[0].channel == TEXSPRITE_CHANNEL_NORMAL) {
        float4 tangent = mul(weights, texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_BAKED_TANGENT));
        texsprite_out_value = float4(0.5f + 0.5f * texsprite_in_tangent_space(point_, tangent, material.gradient), 1.0f);
    } else if (texsprite_bake[0].channel == TEXSPRITE_CHANNEL_ORM) {
        texsprite_out_value = float4(material.occlusion, texsprite_roughness(material), material.metalness, 1.0f);
    } else {
        texsprite_out_value = float4(material.emission, 1.0f);
    }
    // Past the largest half float, every average above it would be infinite.
    texsprite_out_value = clamp(texsprite_out_value, (float4)0.0f, (float4)TEXSPRITE_HALF_MAX);
}

struct TexspriteInputs {
    [[vk::location(0)]] nointerpolation uint texsprite_triangle : TEXCOORD0;
    [[vk::location(1)]] nointerpolation float2 texsprite_tile : TEXCOORD1;
    float4 texsprite_gl_frag_coord : SV_Position;
};

struct TexspriteOutputs {
    [[vk::location(0)]] float4 texsprite_out_value : SV_Target0;
    [[vk::location(1)]] float texsprite_out_weight : SV_Target1;
    float texsprite_gl_frag_depth : SV_Depth;
};

TexspriteOutputs main(TexspriteInputs inputs) {
    texsprite_triangle = inputs.texsprite_triangle;
    texsprite_tile = inputs.texsprite_tile;
    texsprite_gl_frag_coord = inputs.texsprite_gl_frag_coord;
    texsprite_main();
    TexspriteOutputs outputs;
    outputs.texsprite_out_value = texsprite_out_value;
    outputs.texsprite_out_weight = texsprite_out_weight;
    outputs.texsprite_gl_frag_depth = texsprite_gl_frag_depth;
    return outputs;
}

#endif
