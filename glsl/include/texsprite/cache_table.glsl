// Finding a cell's tile in the cache's hash table, and choosing among its sheets.
#ifndef TEXSPRITE_CACHE_TABLE_GLSL
#define TEXSPRITE_CACHE_TABLE_GLSL

#include "cache_footprint.glsl"

// A sheet is chosen by how many texels it is above or below the point. These are added to that: for a sheet that only comes
// near, so that it loses a tie; for one of another part; and for one that is not there at all, which is never chosen.
const float TEXSPRITE_NEAR_SHEET_GAP = 0.02;
const float TEXSPRITE_OTHER_PART_GAP = 1000.0;
const float TEXSPRITE_NO_SHEET_GAP = 10000.0;

// A part in the 16 bits that a guide has for it. It is never 0.
uint texsprite_guide_part(uint part) {
    return part % 0xffffu + 1u;
}

// `state` and `place` are those of an entry that has a guide.
float texsprite_sheet_gap(TexspriteCacheState state, TexspriteCachePlace place, vec3 at, vec2 slope, uint part) {
    vec2 block = floor(0.5 * at.xy);
    ivec2 texel = ivec2(uvec2(place.guide_x, place.guide_y) * (TEXSPRITE_CACHE_TILE_SIDE / 2u)) + ivec2(block);
    uvec4 bytes = uvec4(ivec4(texelFetch(texsprite_cache_guides, ivec3(texel, int(state.guide_page)), 0) * 255.0 + 0.5));
    TexspriteCacheGuide guide = texsprite_unpack_cache_guide(bytes.x | bytes.y << 8 | bytes.z << 16 | bytes.w << 24);
    float height = at.z + float(TEXSPRITE_CACHE_DEPTH_BORDER) + dot(2.0 * block + 1.0 - at.xy, slope);
    float gap = abs(float(int(guide.height)) * (1.0 / TEXSPRITE_CACHE_HEIGHT_STEPS) - height) + mix(0.0, TEXSPRITE_NEAR_SHEET_GAP, guide.is_near);
    gap += mix(TEXSPRITE_OTHER_PART_GAP, 0.0, any(equal(uvec2(guide.part), uvec2(0u, texsprite_guide_part(part)))));
    return mix(gap, TEXSPRITE_NO_SHEET_GAP, guide.height == 0u);
}

// The TexspriteCacheState and the TexspriteCachePlace of the tile that holds a point. Both are 0 if there is none.
uvec2 texsprite_find_tile(TexspriteCacheCell cell, vec2 slope, uint part) {
    uint index = texsprite_cache_hash(cell.key, 0u) >> texsprite_cache.table_shift;
    uvec2 found = uvec2(0u);
    float least = 0.5 * TEXSPRITE_NO_SHEET_GAP;
    // No index is so large. But lavapipe cannot know that, so it keeps the test at the top, as it must for a right result.
    bool is_done = TEXSPRITE_LAVAPIPE && index == ~0u;
    while (!is_done) {
        uvec4 entry = texelFetch(texsprite_cache_table, int(index));
        TexspriteCacheState state = texsprite_unpack_cache_state(entry.z);
        bool matches = all(equal(uvec3(entry.xy, state.z), cell.key));
        float gap = mix(TEXSPRITE_NO_SHEET_GAP, 0.0, matches);
        if (all(bvec2(matches, state.has_guide))) {
            gap = texsprite_sheet_gap(state, texsprite_unpack_cache_place(entry.w), cell.at, slope, part);
        }
        found = mix(found, entry.zw, bvec2(gap <= least));
        least = min(least, gap);
        is_done = any(bvec2(entry.y == 0u, all(bvec2(matches, state.is_last_sheet))));
        index = index + 1u & ~0u >> texsprite_cache.table_shift;
    }
    return found;
}

#endif
