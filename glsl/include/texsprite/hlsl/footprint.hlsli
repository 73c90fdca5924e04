// Generated from texsprite/footprint.glsl by `cargo run -p generate-shaders`. Do not edit.
// Filtering the texels of the tree's MIP levels over a pixel's footprint.
#ifndef TEXSPRITE_FOOTPRINT_HLSLI
#define TEXSPRITE_FOOTPRINT_HLSLI

#include "averages.hlsli"
#include "types.hlsli"

// The level that is read has texels of up to this fraction of the footprint's size, and of at least half of that.
static const float TEXSPRITE_MAX_TEXEL = 0.58f;
// The next coarser level fades in over this last fraction of a level's range.
static const float TEXSPRITE_LEVEL_FADE = 0.3f;
// A footprint's size is its width, or this fraction of the root of its area if that is more. So a long one reads no
// more than about 40 texels of a level.
static const float TEXSPRITE_SIZE_FROM_AREA = 0.75f;
// A footprint is taken to be at most this many times longer than wide.
static const float TEXSPRITE_MAX_FILTER_ANISOTROPY = 32.0f;
// The surface may curve away from the point's plane by this many texels.
static const float TEXSPRITE_CURVATURE_TEXELS = 0.25f;
// An average fades out over the last 1/8 of the way to the distance at which one of its sprites starts to fade.
static const float TEXSPRITE_DISTANCE_FADE_SLOPE = 8.0f;
// A texel that the point may not use has its full say once its weight is 1 over this. Below that its say falls to
// nothing, so that the image does not jump as it comes into reach.
static const float TEXSPRITE_VALIDITY_SLOPE = 200.0f;

// A pixel as a rectangle on the tiles of one side, in the tree's integer coordinates. Its axes are those of the tiles,
// with x and y exchanged if it is longer along y.
struct TexspriteTileFootprint {
    float3 center;
    // The change of the surface's z along x and y.
    float2 slope;
    // The unit direction of its longer side.
    float2 along;
    // Its length and its width.
    float2 sides;
    uint side;
    // As for texsprite_in_tile_axes.
    bool2 across;
    bool exchanged;
};

TexspriteTileFootprint texsprite_new_tile_footprint(float3 center_, float2 slope, float2 along, float2 sides, uint side, bool2 across, bool exchanged) {
    TexspriteTileFootprint built;
    built.center = center_;
    built.slope = slope;
    built.along = along;
    built.sides = sides;
    built.side = side;
    built.across = across;
    built.exchanged = exchanged;
    return built;
}

// `address` is the point's place in the tree.
TexspriteTileFootprint texsprite_tile_footprint(TexspriteLayer layer, TexspritePoint point_, float3 address) {
    float3 facing = abs(point_.normal);
    bool2 across = bool2(facing.x >= max(facing.y, facing.z), facing.y >= facing.z);
    float3 normal = texsprite_in_tile_axes(point_.normal, across);
    float2 dx = texsprite_in_tile_axes(point_.dx, across).xy;
    float2 dy = texsprite_in_tile_axes(point_.dy, across).xy;
    float3 center_ = texsprite_in_tile_axes(address, across);

    // The rectangle lies along the longer of the two, which matches the pixel's own square best when they are equal.
    float2 squares = float2(dot(dx, dx), dot(dy, dy));
    float longer_square = max(squares.x, squares.y);
    float inverse = rsqrt(longer_square);
    float2 along = TEXSPRITE_SELECT(dx, dy, (bool2)(squares.y > squares.x)) * inverse;
    float skew = dot(dx, dy) * inverse;
    float length_ = sqrt(longer_square + skew * skew);
    float width = max(abs(dx.x * dy.y - dx.y * dy.x) * inverse, length_ / TEXSPRITE_MAX_FILTER_ANISOTROPY);

    bool2 exchanged = (bool2)(abs(along.y) > abs(along.x));
    uint side = TEXSPRITE_SELECT(TEXSPRITE_SELECT(2u, 1u, across.y), 0u, across.x) + TEXSPRITE_SELECT(0u, 3u, normal.z < 0.0f);
    return texsprite_new_tile_footprint(float3(TEXSPRITE_SELECT(center_.xy, center_.yx, exchanged), center_.z), TEXSPRITE_SELECT(normal.xy, normal.yx, exchanged) / -normal.z,
                                  TEXSPRITE_SELECT(along, along.yx, exchanged), float2(length_, width) * layer.scale, side, across, exchanged.x);
}

// False for a point without a normal or without derivatives, on which the loops below might never end. It compares bits,
// because a compiler may assume that no float is a NaN.
bool texsprite_is_finite(TexspriteTileFootprint footprint) {
    // Otherwise the direction's x is within 0.3 of 1 or -1, and the slope at most 1.
    return asuint(abs(abs(footprint.along.x) - 1.0f) + 0.01f * abs(footprint.slope.x)) < asuint(0.5f);
}

float texsprite_footprint_size(TexspriteTileFootprint footprint) {
    return max(footprint.sides.y, TEXSPRITE_SIZE_FROM_AREA * sqrt(footprint.sides.x * footprint.sides.y));
}

// A node of the MIP levels in one word: the index of its first child, with the log2 of its width in the lowest bits.
static const uint TEXSPRITE_NODE_SHIFT_BITS = 5u;

uint texsprite_pack_node(uint link, uint shift) {
    return (texsprite_first_child(link) << TEXSPRITE_NODE_SHIFT_BITS) | shift;
}

// The child of a node that holds `address`. The child is 2^shift wide.
uint2 texsprite_child(TexspriteLayer layer, uint first_child, uint3 address, uint shift) {
    uint3 upper = texsprite_bit_field(address, int(shift), 1);
    return texsprite_level_cell(layer, first_child + upper.x + 2u * (upper.y + 2u * upper.z));
}

// The sums over the texels that a footprint meets.
struct TexspriteFilterSum {
    TexspriteInk ink;
    // The weights that the ink was added with. Each has the texel's area in it, so one off the surface counts for nothing.
    float weight;
    // From 1 to 0: it falls where a texel holds a sprite that this point should not see in full.
    float validity;
};

TexspriteFilterSum texsprite_new_filter_sum(TexspriteInk ink, float weight, float validity) {
    TexspriteFilterSum built;
    built.ink = ink;
    built.weight = weight;
    built.validity = validity;
    return built;
}

// Adds the surface in one column along z, which is `texel` wide and has its middle at `offset` from the footprint's.
// `top` is the packed node that holds the whole footprint and the point's `address`.
void texsprite_add_column(TexspriteLayer layer, TexspritePoint point_, TexspriteTileFootprint footprint, uint top, uint3 address,
                          float2 offset, float texel, float weight, inout TexspriteFilterSum sum) {
    float spread = (0.5f * (abs(footprint.slope.x) + abs(footprint.slope.y)) + TEXSPRITE_CURVATURE_TEXELS + float(layer.has_surface_tolerance)) * texel;
    float3 at = footprint.center + float3(offset, dot(offset, footprint.slope)) * texel;
    at.xy = TEXSPRITE_SELECT(at.xy, at.yx, (bool2)footprint.exchanged);
    float last = at.z + spread;
    at.z = max(at.z - spread, 0.0f);
    // A slanted surface may pass from one cell to the next within the column.
    do {
        uint3 own = uint3(int3(texsprite_in_rest_axes(at, footprint.across)));
        uint3 moved = own ^ address;
        uint shift = texsprite_bit_field(top, 0, int(TEXSPRITE_NODE_SHIFT_BITS));
        bool inside = (((moved.x | moved.y) | moved.z) >> shift) == 0u;
        uint first_child = top >> TEXSPRITE_NODE_SHIFT_BITS;
        uint2 cell = (uint2)0u;
        // On lavapipe it has two ways out, since that may go on changing the cell of a pixel that has taken the only one.
        for (;;) {
            cell = texsprite_child(layer, first_child, own, --shift);
            bool is_fine_enough = float(1u << shift) <= (float(TEXSPRITE_TILE_SIDE) * texel);
            if (texsprite_specialized(TEXSPRITE_LAVAPIPE) && is_fine_enough) {
                break;
            }
            if (any(bool2(is_fine_enough, !texsprite_is_kind(cell.x, TEXSPRITE_CELL_KIND_NODE)))) {
                break;
            }
            first_child = texsprite_first_child(cell.x);
        }
        if (all(bool2(inside, texsprite_has_side(cell.y, footprint.side)))) {
            uint2 place = texsprite_bit_field(uint2(at.xy), int(shift - TEXSPRITE_TILE_SIDE_LOG2), int(TEXSPRITE_TILE_SIDE_LOG2));
            TexspriteAverage average = texsprite_average(layer, texsprite_first_texel(cell.y, footprint.side) + place.x + TEXSPRITE_TILE_SIDE * place.y);
            texsprite_add_ink(sum.ink, average.ink, weight * average.area);
            sum.weight += weight * average.area;
            if (texsprite_has(TEXSPRITE_AVERAGE_VALIDITY_FEATURES)) {
                const float SLOPE = TEXSPRITE_DISTANCE_FADE_SLOPE;
                float valid = TEXSPRITE_SELECT(0.0f, clamp(SLOPE - SLOPE * point_.distance / max(average.distance, 1e-30f), 0.0f, 1.0f), (average.mask & point_.mask) != 0u);
                sum.validity = min(sum.validity, lerp(1.0f, valid, min(TEXSPRITE_VALIDITY_SLOPE * weight, 1.0f)));
            }
        }
        at.z = float(((uint(at.z) >> shift) + 1u) << shift);
    } while (at.z <= last);
}

// Adds the texels of one level, each by how much of it lies in the footprint. `weight` is the level's, over the
// footprint's area.
void texsprite_add_level(TexspriteLayer layer, TexspritePoint point_, TexspriteTileFootprint footprint, uint top, uint3 address,
                         float texel, float weight, inout TexspriteFilterSum sum) {
    // These are in texels, from the footprint's middle to a texel's.
    float2 phase = frac(0.5f - footprint.center.xy / texel);
    float2 reach = 0.5f * footprint.sides / texel + 0.5f;
    float2 offset = float2(phase.x - floor(phase.x + dot(reach, abs(footprint.along))), 0.0f);
    do {
        // The middle of the texels at this x, and how far they reach from it along y.
        float2 column = float2(offset.x * footprint.along.y / footprint.along.x, reach.y / abs(footprint.along.x));
        offset.y = phase.y + ceil(column.x - column.y - phase.y);
        float end = column.x + column.y;
        do {
            float2 apart = float2(dot(offset, footprint.along), offset.y * footprint.along.x - offset.x * footprint.along.y);
            float2 overlap = min(clamp(reach - abs(apart), (float2)0.0f, (float2)1.0f) * texel, footprint.sides);
            texsprite_add_column(layer, point_, footprint, top, address, offset, texel, weight * overlap.x * overlap.y, sum);
        } while (++offset.y < end);
    } while (++offset.x < dot(reach, abs(footprint.along)));
}

#endif
