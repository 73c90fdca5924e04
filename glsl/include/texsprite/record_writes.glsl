// Writing parts of a sprite's record, for the passes that animate it.
#ifndef TEXSPRITE_RECORD_WRITES_GLSL
#define TEXSPRITE_RECORD_WRITES_GLSL

#include "layer.glsl"
#include "pass.glsl"

void texsprite_write_rows(TexspriteLayer layer, uint slot, mat3 rows, vec3 center) {
    vec4 packed_rows[3] = {vec4(rows[0], center.x), vec4(rows[1], center.y), vec4(rows[2], center.z)};
    uvec4 quads[TEXSPRITE_SPRITE_RECORD_QUADS];
    texsprite_pack_sprite_record(TexspriteSpriteRecord(packed_rows, 0u, 0u, uvec2(0u)), quads);
    uint address = TEXSPRITE_BLOCK_QUADS * (layer.records + slot);
    texsprite_write(address, quads[0]);
    texsprite_write(address + 1u, quads[1]);
    texsprite_write(address + 2u, quads[2]);
}

void texsprite_write_appearance(TexspriteLayer layer, uint slot, uint facing, uint pattern, vec4 tint) {
    vec4 no_rows[3] = {vec4(0.0), vec4(0.0), vec4(0.0)};
    uvec4 quads[TEXSPRITE_SPRITE_RECORD_QUADS];
    texsprite_pack_sprite_record(TexspriteSpriteRecord(no_rows, facing, pattern, texsprite_pack_halves(tint)), quads);
    texsprite_write(TEXSPRITE_BLOCK_QUADS * (layer.records + slot) + TEXSPRITE_SPRITE_APPEARANCE_QUAD, quads[TEXSPRITE_SPRITE_APPEARANCE_QUAD]);
}

#endif
