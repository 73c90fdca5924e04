// Generated from texsprite/sources.glsl by `cargo run -p generate-shaders`. Do not edit.
// Where an image's texels come from, and single fetches of them: the RGBA atlas, a compressed atlas or the host's function.
#ifndef TEXSPRITE_SOURCES_HLSLI
#define TEXSPRITE_SOURCES_HLSLI

#include "pattern.hlsli"

// Whether the shader can read the images of a source. It is a constant for a constant source.
bool texsprite_reads(uint source) {
    bool reads = false;
#ifdef TEXSPRITE_COMPRESSED_PATTERNS
    reads = any(bool2(reads, texsprite_has(TEXSPRITE_FEATURE_COMPRESSED) && (source == TEXSPRITE_IMAGE_SOURCE_COMPRESSED)));
#endif
#ifdef TEXSPRITE_CUSTOM_TEXTURES
    reads = any(bool2(reads, texsprite_has(TEXSPRITE_FEATURE_HOST_TEXTURES) && (source == TEXSPRITE_IMAGE_SOURCE_HOST)));
#endif
    return reads;
}

// Whether it can read any besides those of the RGBA atlas.
bool texsprite_reads_other_sources() {
    return any(bool2(texsprite_reads(TEXSPRITE_IMAGE_SOURCE_COMPRESSED), texsprite_reads(TEXSPRITE_IMAGE_SOURCE_HOST)));
}

bool texsprite_is_from(TexspriteImageRecord image, uint source) {
    return all(bool2(texsprite_reads(source), texsprite_style(image).source == source));
}

bool texsprite_is_in_rgba_atlas(TexspriteImageRecord image) {
    return !texsprite_reads(texsprite_style(image).source);
}

uint texsprite_image_flags(TexspriteImageRecord image) {
    return texsprite_unpack_image_levels(image.levels).flags;
}

bool texsprite_is_volume(TexspriteImageRecord image) {
    return texsprite_has(TEXSPRITE_FEATURE_VOLUMES) && ((texsprite_image_flags(image) & TEXSPRITE_IMAGE_FLAG_SLICES) != 0u);
}

// The image at an address of the pattern table. For a stand-in, it is the image itself if the shader can read that.
TexspriteImageRecord texsprite_image(uint address) {
    TexspriteImageRecord image = texsprite_read_image_record(address);
    if (texsprite_reads(texsprite_style(image).stands_in_for) && !texsprite_is_volume(image)) {
        image = texsprite_read_image_record(address + TEXSPRITE_STAND_IN_DISTANCE);
    }
    return image;
}

TexspriteLevelRecord texsprite_level(TexspriteLayer layer, TexspriteImageRecord image, int level) {
    float2 size = float2(int2(texsprite_pair(image.size)));
    TexspriteLevelRecord record;
    record.span = size * texsprite_power_of_two(-level);
    if (texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_COMPRESSED)) {
        record = texsprite_read_level_record(layer.levels + TEXSPRITE_LEVEL_RECORD_QUADS * (image.location + uint(level)));
    } else if (texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST)) {
        // Vulkan rounds a level's size down.
        record.span = max(floor(record.span), (float2)1.0f);
        record.origin = (float2)0.0f;
        record.texel_size = 1.0f / record.span;
        record.place = 0u;
    } else {
        bool chained = float(level) <= texsprite_last_chained(image);
        float2 beside = float2(size.x, ceil(record.span.y) + float(int(TEXSPRITE_MAX_IMAGE_LEVEL) - level));
        uint atlas_level = TEXSPRITE_SELECT(0u, uint(level), chained);
        record.origin = (float2(int2(texsprite_pair(image.location))) + TEXSPRITE_SELECT(beside, (float2)0.0f, (bool2)chained)) * layer.texel_size;
        record.texel_size = layer.texel_size * texsprite_power_of_two(int(atlas_level));
        record.place = texsprite_pack_level_place(texsprite_new_level_place(TEXSPRITE_ATLAS_FORMAT_RGBA, atlas_level, texsprite_unpack_image_page(image.page).page));
    }
    return record;
}

// The atlas that holds a level. It is a constant in a shader that reads no compressed images.
uint texsprite_atlas_of(TexspriteLevelPlace place) {
    return TEXSPRITE_SELECT(TEXSPRITE_ATLAS_FORMAT_RGBA, place.atlas, texsprite_reads(TEXSPRITE_IMAGE_SOURCE_COMPRESSED));
}

// BC4 has one channel, which stands for grey.
float4 texsprite_spread_grey(uint atlas, float4 texel) {
    return TEXSPRITE_SELECT(texel, texel.rrra, (bool4)(atlas == TEXSPRITE_ATLAS_FORMAT_BC4));
}

// A bilinear fetch in one level, at a place in its texels. Only the host's function uses `width`: the size in texture
// coordinates of a square footprint that selects this level.
float4 texsprite_fetch_level(TexspriteImageRecord image, TexspriteLevelRecord level, float2 at, float2 width) {
    TexspriteLevelPlace place = texsprite_unpack_level_place(level.place);
    float3 uv = float3(level.origin + at * level.texel_size, float(int(place.page)));
    float4 texel;
    if (texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST)) {
        texel = texsprite_custom_texture(image.location, uv.xy, float2(width.x, 0.0f), float2(0.0f, width.y));
    } else {
        uint atlas = texsprite_atlas_of(place);
        texel = texsprite_spread_grey(atlas, texsprite_custom_atlas_lod(atlas, uv, TEXSPRITE_SELECT(float(int(place.level)), 0.0f, texsprite_specialized(TEXSPRITE_LAVAPIPE))));
    }
    return texel;
}

// One fetch with the sampler's own filter, over the whole footprint. `width` is as for texsprite_is_well_inside.
float4 texsprite_fetch_filtered(TexspriteLayer layer, TexspriteImageRecord image, TexspriteTaps taps, float width) {
    TexspriteLevelRecord level = texsprite_level(layer, image, 0);
    TexspriteLevelPlace place = texsprite_unpack_level_place(level.place);
    float3 uv = float3(level.origin + taps.center * level.texel_size, float(int(place.page)));
    float4 texel = (float4)0.0f;
    if (texsprite_is_from(image, TEXSPRITE_IMAGE_SOURCE_HOST)) {
        float2x2 gradients = TEXSPRITE_SHARPNESS * texsprite_gradients(taps);
        texel = texsprite_custom_texture(image.location, uv.xy, gradients[0] * level.texel_size, gradients[1] * level.texel_size);
    } else if (!texsprite_specialized(TEXSPRITE_LAVAPIPE) && texsprite_reads(TEXSPRITE_IMAGE_SOURCE_COMPRESSED)) {
        float2x2 gradients = texsprite_sampler_gradients(taps, width);
        uint atlas = texsprite_atlas_of(place);
        texel = texsprite_spread_grey(atlas, texsprite_custom_atlas_grad(atlas, uv, gradients[0] * level.texel_size, gradients[1] * level.texel_size));
    }
    return texel;
}

#endif
