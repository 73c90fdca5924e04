// Reads of the store's buffer by its device address. TEXSPRITE_STORE_ADDRESS is the host's expression for that: a uvec2
// with the low word first. store.glsl includes it. Pointers differ in each language, so hlsl/device_address.hlsli is its own file.
#ifndef TEXSPRITE_DEVICE_ADDRESS_GLSL
#define TEXSPRITE_DEVICE_ADDRESS_GLSL
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require

layout(buffer_reference, buffer_reference_align = 4, std430) readonly buffer TexspriteWordPointer { uint words[]; };
layout(buffer_reference, buffer_reference_align = 16, std430) readonly buffer TexspriteQuadPointer { uvec4 quads[]; };

uint texsprite_custom_word(uint address) {
    return TexspriteWordPointer(TEXSPRITE_STORE_ADDRESS).words[address];
}

uvec4 texsprite_custom_quad(uint address) {
    return TexspriteQuadPointer(TEXSPRITE_STORE_ADDRESS).quads[address];
}

#endif
