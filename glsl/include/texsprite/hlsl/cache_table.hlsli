// Generated from texsprite/cache_table.glsl by `cargo run -p generate-shaders`. Do not edit.
// Finding a cell's tile in the cache's hash table, and choosing among its sheets.
#ifndef TEXSPRITE_CACHE_TABLE_HLSLI
#define TEXSPRITE_CACHE_TABLE_HLSLI

#include "cache_footprint.hlsli"

// A sheet is chosen by how many texels it is above or below the point. These are added to that: for a sheet that only comes
// near, so that it loses a tie; for one of another part; and for one that is not there at all, which is never chosen.
static const float TEXSPRITE_NEAR_SHEET_GAP = 0.02f;
static const float TEXSPRITE_OTHER_PART_GAP = 1000.0f;
static const float TEXSPRITE_NO_SHEET_GAP = 10000.0f;

// A part in the 16 bits that a guide has for it. It is never 0.
uint texsprite_guide_part(uint part) {
    return part % 0xffffu + 1u;
}

// `state` and `place` are those of an entry that has a guide.
float texsprite_sheet_gap(TexspriteCacheState state, TexspriteCachePlace place, float3 at, float2 slope, uint part) {
    float2 block = floor(0.5f * at.xy);
    int2 texel = int2(uint2(place.guide_x, place.guide_y) * (TEXSPRITE_CACHE_TILE_SIDE / 2u)) + int2(block);
    uint4 bytes = uint4(int4(texsprite_cache_guides.Load(int4(int3(texel, int(state.guide_page)), 0)) * 255.0f + 0.5f));
    TexspriteCacheGuide guide = texsprite_unpack_cache_guide(((bytes.x | (bytes.y << 8u)) | (bytes.z << 16u)) | (bytes.w << 24u));
    float height = at.z + float(TEXSPRITE_CACHE_DEPTH_BORDER) + dot(2.0f * block + 1.0f - at.xy, slope);
    float gap = abs(float(int(guide.height)) * (1.0f / TEXSPRITE_CACHE_HEIGHT_STEPS) - height) + TEXSPRITE_SELECT(0.0f, TEXSPRITE_NEAR_SHEET_GAP, guide.is_near);
    gap += TEXSPRITE_SELECT(TEXSPRITE_OTHER_PART_GAP, 0.0f, any(((uint2)guide.part == uint2(0u, texsprite_guide_part(part)))));
    return TEXSPRITE_SELECT(gap, TEXSPRITE_NO_SHEET_GAP, guide.height == 0u);
}

// The TexspriteCacheState and the TexspriteCachePlace of the tile that holds a point. Both are 0 if there is none.
uint2 texsprite_find_tile(TexspriteCacheCell cell, float2 slope, uint part) {
    uint index = texsprite_cache_hash(cell.key, 0u) >> texsprite_cache[0].table_shift;
    uint2 found = (uint2)0u;
    float least = 0.5f * TEXSPRITE_NO_SHEET_GAP;
    // No index is so large. But lavapipe cannot know that, so it keeps the test at the top, as it must for a right result.
    bool is_done = texsprite_specialized(TEXSPRITE_LAVAPIPE) && (index == ~0u);
    while (!is_done) {
        uint4 entry = texsprite_cache_table.Load(int(index));
        TexspriteCacheState state = texsprite_unpack_cache_state(entry.z);
        bool matches = all((uint3(entry.xy, state.z) == cell.key));
        float gap = TEXSPRITE_SELECT(TEXSPRITE_NO_SHEET_GAP, 0.0f, matches);
        if (all(bool2(matches, state.has_guide))) {
            gap = texsprite_sheet_gap(state, texsprite_unpack_cache_place(entry.w), cell.at, slope, part);
        }
        found = TEXSPRITE_SELECT(found, entry.zw, (bool2)(gap <= least));
        least = min(least, gap);
        is_done = any(bool2(entry.y == 0u, all(bool2(matches, state.is_last_sheet))));
        index = (index + 1u) & (~0u >> texsprite_cache[0].table_shift);
    }
    return found;
}

#endif
