// What GLSL has built in and HLSL lacks, and all that differs between glslang, DXC and Slang. The other files here are
// generated from the GLSL, and call these. All of it is internal.
#ifndef TEXSPRITE_BUILT_INS_HLSLI
#define TEXSPRITE_BUILT_INS_HLSLI

#if defined(__SLANG__)
#define TEXSPRITE_HAS_SELECT
#elif defined(__HLSL_VERSION)
#if __HLSL_VERSION >= 2021
#define TEXSPRITE_HAS_SELECT
#endif
#endif

// GLSL's mix with truth values: a choice for each component, with no branch.
#ifdef TEXSPRITE_HAS_SELECT
#define TEXSPRITE_SELECT(if_false, if_true, condition) select(condition, if_true, if_false)
#else
#define TEXSPRITE_SELECT(if_false, if_true, condition) ((condition) ? (if_true) : (if_false))
#endif

// A combined image sampler. Slang has a type for it. Elsewhere it is a texture and a sampler with one binding, which Vulkan
// allows, and which DXC can be told to make one variable of.
#ifdef __SLANG__
#define TEXSPRITE_SAMPLER_2D(image, image_sampler, slot) [[slot]] Sampler2D<float4> image
#define TEXSPRITE_SAMPLER_2D_ARRAY(image, image_sampler, slot) [[slot]] Sampler2DArray<float4> image
#define TEXSPRITE_SAMPLE_LEVEL(image, image_sampler, uv, level) image.SampleLevel(uv, level)
#define TEXSPRITE_SAMPLE_GRAD(image, image_sampler, uv, dx, dy) image.SampleGrad(uv, dx, dy)
#else
#ifdef __hlsl_dx_compiler
#define TEXSPRITE_COMBINED [[vk::combinedImageSampler]]
#else
#define TEXSPRITE_COMBINED
#endif
#define TEXSPRITE_SAMPLER_2D(image, image_sampler, slot) TEXSPRITE_COMBINED [[slot]] Texture2D<float4> image; TEXSPRITE_COMBINED [[slot]] SamplerState image_sampler
#define TEXSPRITE_SAMPLER_2D_ARRAY(image, image_sampler, slot) TEXSPRITE_COMBINED [[slot]] Texture2DArray<float4> image; TEXSPRITE_COMBINED [[slot]] SamplerState image_sampler
#define TEXSPRITE_SAMPLE_LEVEL(image, image_sampler, uv, level) image.SampleLevel(image_sampler, uv, level)
#define TEXSPRITE_SAMPLE_GRAD(image, image_sampler, uv, dx, dy) image.SampleGrad(image_sampler, uv, dx, dy)
#endif

// The format of a texel buffer that is written. glslang and DXC take it from the type.
#ifdef __SLANG__
#define TEXSPRITE_UINT4_FORMAT [[vk::image_format("rgba32ui")]]
#else
#define TEXSPRITE_UINT4_FORMAT
#endif

// A specialization constant as an ordinary value. DXC makes invalid SPIR-V of a vector that is filled with one directly.
bool texsprite_specialized(bool value) { return value; }
uint texsprite_specialized(uint value) { return value; }

// Unlike fmod, it has the sign of the divisor.
float2 texsprite_mod(float2 value, float2 divisor) {
    return value - divisor * floor(value / divisor);
}

#ifdef __SLANG__
#define texsprite_bit_field(value, first, count) bitfieldExtract(value, uint(first), uint(count))

// Slang's f32tof16 and f16tof32 go through 16-bit types, which need device features.
uint texsprite_pack_half2x16(float2 value) {
    return spirv_asm { result:$$uint = OpExtInst glsl450 PackHalf2x16 $value };
}

float2 texsprite_unpack_half2x16(uint word) {
    return spirv_asm { result:$$float2 = OpExtInst glsl450 UnpackHalf2x16 $word };
}
#else
// Unlike in GLSL, `count` must be under 32.
uint texsprite_bit_field(uint value, int first, int count) { return (value >> uint(first)) & ((1u << uint(count)) - 1u); }
uint2 texsprite_bit_field(uint2 value, int first, int count) { return (value >> uint(first)) & ((1u << uint(count)) - 1u); }
uint3 texsprite_bit_field(uint3 value, int first, int count) { return (value >> uint(first)) & ((1u << uint(count)) - 1u); }

// With the field's sign. `count` must also be above 0.
int texsprite_bit_field(int value, int first, int count) {
    return (value << (32 - first - count)) >> (32 - count);
}

uint texsprite_pack_half2x16(float2 value) {
    return f32tof16(value.x) | (f32tof16(value.y) << 16u);
}

float2 texsprite_unpack_half2x16(uint word) {
    return float2(f16tof32(word), f16tof32(word >> 16u));
}
#endif

float2 texsprite_unpack_snorm2x16(uint word) {
    return max(float2(int2(int(word << 16u), int(word)) >> 16) / 32767.0f, (float2)(-1.0f));
}

float2 texsprite_unpack_unorm2x16(uint word) {
    return float2(uint2(word & 0xffffu, word >> 16u)) / 65535.0f;
}

float3x3 texsprite_inverse(float3x3 m) {
    float3x3 cofactors = float3x3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
    return transpose(cofactors) * (1.0f / dot(m[0], cofactors[0]));
}

// Both words of a product, from those of the 16-bit halves. A 64-bit integer would need a device feature.
void texsprite_multiply_wide(uint a, uint b, out uint high, out uint low) {
    uint2 own = uint2(a & 0xffffu, a >> 16u);
    uint2 other = uint2(b & 0xffffu, b >> 16u);
    uint first_middle = own.y * other.x + ((own.x * other.x) >> 16u);
    uint second_middle = own.x * other.y + (first_middle & 0xffffu);
    high = own.y * other.y + (first_middle >> 16u) + (second_middle >> 16u);
    low = a * b;
}

uint texsprite_subtract_with_borrow(uint a, uint b, out uint borrow) {
    borrow = uint(a < b);
    return a - b;
}

#endif
