// Generated from texsprite/record_writes.glsl by `cargo run -p generate-shaders`. Do not edit.
// Writing parts of a sprite's record, for the passes that animate it.
#ifndef TEXSPRITE_RECORD_WRITES_HLSLI
#define TEXSPRITE_RECORD_WRITES_HLSLI

#include "layer.hlsli"
#include "pass.hlsli"

void texsprite_write_rows(TexspriteLayer layer, uint slot, float3x3 rows, float3 center_) {
    float4 packed_rows[3] = {float4(rows[0], center_.x), float4(rows[1], center_.y), float4(rows[2], center_.z)};
    uint4 quads[TEXSPRITE_SPRITE_RECORD_QUADS];
    texsprite_pack_sprite_record(texsprite_new_sprite_record(packed_rows, 0u, 0u, (uint2)0u), quads);
    uint address = TEXSPRITE_BLOCK_QUADS * (layer.records + slot);
    texsprite_write(address, quads[0]);
    texsprite_write(address + 1u, quads[1]);
    texsprite_write(address + 2u, quads[2]);
}

void texsprite_write_appearance(TexspriteLayer layer, uint slot, uint facing, uint pattern, float4 tint) {
    float4 no_rows[3] = {(float4)0.0f, (float4)0.0f, (float4)0.0f};
    uint4 quads[TEXSPRITE_SPRITE_RECORD_QUADS];
    texsprite_pack_sprite_record(texsprite_new_sprite_record(no_rows, facing, pattern, texsprite_pack_halves(tint)), quads);
    texsprite_write(TEXSPRITE_BLOCK_QUADS * (layer.records + slot) + TEXSPRITE_SPRITE_APPEARANCE_QUAD, quads[TEXSPRITE_SPRITE_APPEARANCE_QUAD]);
}

#endif
