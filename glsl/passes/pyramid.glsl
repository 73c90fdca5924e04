// What the two passes that compute the tree's MIP levels share. An invocation computes two texels of a tile.
#include <texsprite/averages.glsl>
#include <texsprite/pass.glsl>

struct Task {
    TexspriteFilterJob job;
    // False past the job's end. The rest is then that of its first tile.
    bool exists;
    // The address of the TexspriteTileRecord in quads, and its members.
    uint record;
    TexspriteTileAxis x;
    TexspriteTileAxis y;
    TexspriteTilePlace place;
    uint link;
    // The first of its texels, within the tile and within the pool.
    uint texel;
    uint pool_texel;
};

Task own_task() {
    TexspriteWork work = texsprite_work();
    TexspriteFilterJob job = texsprite_unpack_filter_job(work.job);
    uint entry = work.item / TEXSPRITE_INVOCATIONS_PER_TILE;
    bool exists = entry < job.count;
    uint tile = texsprite_word(job.list + mix(0u, entry, exists));
    uint address = job.tiles + TEXSPRITE_TILE_RECORD_QUADS * tile;
    TexspriteTileRecord record = texsprite_read_tile_record(address);
    uint texel = 2u * (work.item % TEXSPRITE_INVOCATIONS_PER_TILE);
    return Task(job, exists, address, texsprite_unpack_tile_axis(record.axes.x), texsprite_unpack_tile_axis(record.axes.y),
                texsprite_unpack_tile_place(record.place), record.link, texel, TEXSPRITE_TILE_TEXELS * tile + texel);
}

// Adds a part of the given area to an average whose ink is still a sum.
void add_average(inout TexspriteAverage sum, TexspriteAverage part, float area) {
    texsprite_add_ink(sum.ink, part.ink, area);
    sum.area += area;
    sum.mask &= mix(~0u, part.mask, area > 0.0);
    sum.distance = mix(sum.distance, min(sum.distance, part.distance), area > 0.0);
}

uvec2 finite_halves(vec4 value) {
    return texsprite_pack_halves(clamp(value, -TEXSPRITE_HALF_MAX, TEXSPRITE_HALF_MAX));
}

// The leading `count` bits of a half float without its sign, rounded to the nearest finite value.
uint short_half(float value, uint count) {
    uint dropped = TEXSPRITE_HALF_BITS - count;
    uint bits = packHalf2x16(vec2(clamp(value, 0.0, TEXSPRITE_HALF_MAX), 0.0)) & ((1u << TEXSPRITE_HALF_BITS) - 1u);
    return min(bits + (1u << dropped >> 1), packHalf2x16(vec2(TEXSPRITE_HALF_MAX, 0.0))) >> dropped;
}

// Divides such a sum by its area, as the task's first or `second` texel. `words` collects the two for write_texels.
void finish_texel(TexspriteLayer layer, Task task, uint second, TexspriteAverage sum, inout uvec4 words) {
    TexspriteInk ink = texsprite_scaled_ink(sum.ink, 1.0 / max(sum.area, 1e-30));
    TexspriteTexelRest rest = TexspriteTexelRest(short_half(ink.color.b, TEXSPRITE_TEXEL_COLOR_BITS), short_half(ink.color.a, TEXSPRITE_TEXEL_COLOR_BITS),
                                                 short_half(sum.area, TEXSPRITE_TEXEL_AREA_BITS));
    words = uvec4(words.zw, finite_halves(ink.color).x, texsprite_pack_texel_rest(rest));
    if (texsprite_has_average_maps(layer)) {
        uvec2 orm = texsprite_has_packed_orm(layer) ? texsprite_pack_orm(ink) : finite_halves(ink.orm);
        uvec4 maps[2];
        texsprite_pack_average_maps_record(
            TexspriteAverageMapsRecord(finite_halves(ink.gradient), orm, finite_halves(vec4(ink.emission, ink.variance)),
                                       sum.mask, sum.distance), maps);
        uint address = layer.average_maps + TEXSPRITE_AVERAGE_MAPS_RECORD_QUADS * (task.pool_texel + second);
        texsprite_write(address, maps[0]);
        texsprite_write(address + 1u, maps[1]);
    }
}

void write_texels(TexspriteLayer layer, Task task, uvec4 words) {
    texsprite_write(layer.averages + task.pool_texel / 2u, words);
}
