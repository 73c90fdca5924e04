// Draws a wall that spans -1 to 1. One of the macros BY_ADDRESS and BY_HEAP, or neither, says how the store is read.

// As in main.rs.
struct Draw {
    uint *pixels;
    uint64_t store_address;
    uint side;
    uint first_atlas;
    uint store_buffer;
    uint layer_count;
    uint layers[4];
};
[[vk::push_constant]] ConstantBuffer<Draw> draw;

#if defined(BY_ADDRESS)
#define TEXSPRITE_STORE_ADDRESS draw.store_address
#define TEXSPRITE_CUSTOM_ATLASES
#elif defined(BY_HEAP)
#define TEXSPRITE_CUSTOM_STORE
#define TEXSPRITE_CUSTOM_ATLASES
#endif
#define TEXSPRITE_COMPRESSED_PATTERNS
#include "texsprite/sprites.hlsli"

#ifdef TEXSPRITE_CUSTOM_ATLASES
// The engine's heap of descriptors.
[[vk::binding(0)]] SamplerState atlas_sampler;
[[vk::binding(1)]] Texture2DArray<float4> images[];

float4 texsprite_custom_atlas_lod(uint atlas, float3 uv, float level) {
    return images[NonUniformResourceIndex(draw.first_atlas + atlas)].SampleLevel(atlas_sampler, uv, level);
}

float4 texsprite_custom_atlas_grad(uint atlas, float3 uv, float2 dx, float2 dy) {
    return images[NonUniformResourceIndex(draw.first_atlas + atlas)].SampleGrad(atlas_sampler, uv, dx, dy);
}
#endif

#ifdef BY_HEAP
[[vk::binding(2)]] ByteAddressBuffer buffers[];

uint texsprite_custom_word(uint address) {
    return buffers[draw.store_buffer].Load(4 * address);
}

uint4 texsprite_custom_quad(uint address) {
    return buffers[draw.store_buffer].Load4(16 * address);
}
#endif

[numthreads(8, 8, 1)]
void main(uint3 pixel : SV_DispatchThreadID) {
    float width = 2.0 / float(draw.side);
    float2 at = (float2(pixel.xy) + 0.5) * width - 1.0;
    TexspritePoint surface = texsprite_point(float3(at.x, -at.y, 0.0), float3(width, 0.0, 0.0), float3(0.0, -width, 0.0), float3(0.0, 0.0, 1.0));
    TexspriteMaterial material = texsprite_material(float4(0.0, 0.0, 0.0, 1.0));
    for (uint layer = 0; layer < draw.layer_count; layer++) {
        texsprite_lookup(draw.layers[layer], surface, material);
    }
    draw.pixels[pixel.y * draw.side + pixel.x] = packUnorm4x8(float4(pow(material.color.rgb, 1.0 / 2.2), 1.0));
}
