// The descriptor set of a gpu::Store, and how its contents are read.
#ifndef TEXSPRITE_STORE_GLSL
#define TEXSPRITE_STORE_GLSL

#ifndef TEXSPRITE_SET
#define TEXSPRITE_SET 0
#endif

// The first of four. Any but 0 is for a set of the host's own: see Store::layout_bindings.
#ifndef TEXSPRITE_BINDING
#define TEXSPRITE_BINDING 0
#endif

// Only the tool's views run what this holds.
#ifndef TEXSPRITE_NOTE
#define TEXSPRITE_NOTE(statement)
#endif

// gpu::Specialization sets these to suit the device.
layout(constant_id = 200) const bool TEXSPRITE_TEXEL_READS = true;
layout(constant_id = 201) const bool TEXSPRITE_SAMPLER_ANISOTROPY = false;
// One bit for each blend that a layer may have.
layout(constant_id = 202) const uint TEXSPRITE_BLENDS = 63u;
layout(constant_id = 203) const bool TEXSPRITE_DENSE = false;
layout(constant_id = 204) const bool TEXSPRITE_FILTERED = true;
// One bit for each of sprites::Features, and from bit 16 on, one for each kind of layer.
layout(constant_id = 205) const uint TEXSPRITE_FEATURES = 0xffffffffu;

// A function, because spirv-opt does not fold a constant that is derived from a specialized one.
bool texsprite_has(uint features) {
    return (TEXSPRITE_FEATURES & features) != 0u;
}

const uint TEXSPRITE_SPRITES = 0u;
const uint TEXSPRITE_OCTREE = 1u;
const uint TEXSPRITE_LIQUID = 2u;
const uint TEXSPRITE_PATCHES = 3u;

// From the `options` of any layer's header.
uint texsprite_kind(uint options) {
    return (options >> 4) & 7u;
}

// Whether a layer is of a kind that this shader has code for.
bool texsprite_is(uint options, uint kind) {
    return texsprite_has(0x10000u << kind) && texsprite_kind(options) == kind;
}

const uint TEXSPRITE_NORMALS_BIT = 1u;
const uint TEXSPRITE_ORM_BIT = 2u;
#define TEXSPRITE_NORMALS texsprite_has(TEXSPRITE_NORMALS_BIT)
#define TEXSPRITE_ORM texsprite_has(TEXSPRITE_ORM_BIT)
#define TEXSPRITE_EMISSION texsprite_has(4u)
#define TEXSPRITE_FAINT texsprite_has(8u)
#define TEXSPRITE_VOLUMES texsprite_has(16u)
#define TEXSPRITE_DETAILS texsprite_has(32u)
#define TEXSPRITE_REGIONS texsprite_has(64u)
#define TEXSPRITE_CURVES texsprite_has(128u)
#define TEXSPRITE_WRAPS texsprite_has(256u)
#define TEXSPRITE_HOSTED texsprite_has(512u)
// Whether some sprites show for some points only, by their mask, distance or the host's projector.
#define TEXSPRITE_SELECTIVE texsprite_has(1024u)
#define TEXSPRITE_BENT texsprite_has(128u | 256u)

// Everything but the texels lies in one buffer of 64-byte blocks. Block 0 is the root.
struct TexspriteRoot {
    // One over the size of an atlas page.
    vec2 texel;
    // The pattern table, in units of 16 bytes.
    uint patterns;
    uint unused[13];
};

struct TexspriteHeader {
    vec3 origin;
    // Integer coordinates for each unit of the rest pose. 0 in a layer that was never uploaded.
    float scale;
    // The pools: nodes and leaf vectors in words, records in blocks.
    uint nodes;
    uint vectors;
    uint records;
    // log2 N in bits 0 to 3, the kind in 4 to 6, whether it is two-sided in 7, the blend in 8 to 15,
    // and the outline margin as a 16-bit fraction.
    uint options;
    // The MIP levels: where their buckets and values start, in units of 16 bytes; the number of
    // buckets less one, or 0 if there are no levels to use; and the deepest level, with the layer's
    // features in the high 16 bits.
    uvec4 pyramid;
    uint sprite_count;
    // In words, each slot's offset into the details; and in units of 16 bytes, the details.
    uint detail_starts;
    uint details;
    // Where the MIP levels have two more quads for each value, or 0 if they have only colour.
    uint more_values;
};

// In TexspriteRecord.facing. With the second, the details decide which way a surface must face.
const uint TEXSPRITE_HAS_DETAILS = 0x40000000u;
const uint TEXSPRITE_ANY_SIDE = 0x80000000u;

struct TexspriteRecord {
    // A row of (l h n)^-1 in xyz, and one coordinate of the centre in w.
    vec4 rows[3];
    // The direction of n, as three signed 10-bit fractions, and two flags.
    uint facing;
    // The pattern's index in the low 24 bits, and its reach in the high 8.
    uint pattern;
    // Premultiplied half floats.
    uvec2 tint;
};

// What few sprites have. The projector's own numbers follow it. See src/sprites/details.rs.
struct TexspriteDetails {
    vec4 ball;
    uint projector;
    uint mask;
    uint tag;
    uint unused;
    vec4 region;
    uint angle_fade;
    uint depth_fade;
    vec2 distance_fade;
};

// Where one of a pattern's images lies in the atlas, in texels of level 0.
struct TexspritePattern {
    // x in the low 16 bits, y in the high.
    uint corner;
    uint size;
    // In the high 16 bits, its strength as a half float.
    uint page;
    // The last MIP level in the low 8 bits, then 8 of flags, then the number of slices.
    uint levels;
};

layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING, std430) readonly buffer TexspriteWords { uint texsprite_words[]; };
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING, std430) readonly buffer TexspriteQuads { uvec4 texsprite_quads[]; };
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING, std430) readonly buffer TexspriteRoots { TexspriteRoot texsprite_root; };
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING, std430) readonly buffer TexspriteHeaders { TexspriteHeader texsprite_headers[]; };
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING, std430) readonly buffer TexspriteRecords { TexspriteRecord texsprite_records[]; };
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING, std430) readonly buffer TexspritePatterns { TexspritePattern texsprite_patterns[]; };
// The same buffer again, for drivers that fetch texels faster than they read storage.
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING + 1) uniform usamplerBuffer texsprite_word_texels;
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING + 2) uniform usamplerBuffer texsprite_quad_texels;
layout(set = TEXSPRITE_SET, binding = TEXSPRITE_BINDING + 3) uniform sampler2DArray texsprite_atlas;

uint texsprite_word(uint index) {
    TEXSPRITE_NOTE(reads++);
    return TEXSPRITE_TEXEL_READS ? texelFetch(texsprite_word_texels, int(index)).x : texsprite_words[index];
}

uvec4 texsprite_quad(uint index) {
    TEXSPRITE_NOTE(reads++);
    return TEXSPRITE_TEXEL_READS ? texelFetch(texsprite_quad_texels, int(index)) : texsprite_quads[index];
}

vec4 texsprite_floats(uint index) {
    return uintBitsToFloat(texsprite_quad(index));
}

// The reads with no branch, for long runs of them: SwiftShader's time to compile doubles with each branch
// in a row. A driver drops the read that is not chosen. But SwiftShader loses such a read after a loop
// that other pixels leave later, unless the loop tests at the top or has two ways out.
uint texsprite_flat_word(uint index) {
    TEXSPRITE_NOTE(reads++);
    uint texel = texelFetch(texsprite_word_texels, mix(0, int(index), TEXSPRITE_TEXEL_READS)).x;
    uint stored = texsprite_words[mix(index, 0u, TEXSPRITE_TEXEL_READS)];
    return mix(stored, texel, TEXSPRITE_TEXEL_READS);
}

uvec4 texsprite_flat_quad(uint index) {
    TEXSPRITE_NOTE(reads++);
    uvec4 texel = texelFetch(texsprite_quad_texels, mix(0, int(index), TEXSPRITE_TEXEL_READS));
    uvec4 stored = texsprite_quads[mix(index, 0u, TEXSPRITE_TEXEL_READS)];
    return mix(stored, texel, bvec4(TEXSPRITE_TEXEL_READS));
}

TexspriteRecord texsprite_record(uint block) {
    if (!TEXSPRITE_TEXEL_READS) {
        TEXSPRITE_NOTE(reads += 4u);
        return texsprite_records[block];
    }
    uint first = 4u * block;
    uvec4 last = texsprite_quad(first + 3u);
    vec4 rows[3] = vec4[](texsprite_floats(first), texsprite_floats(first + 1u), texsprite_floats(first + 2u));
    return TexspriteRecord(rows, last.x, last.y, last.zw);
}

TexspriteDetails texsprite_details(uint first) {
    uvec4 words = texsprite_quad(first + 1u);
    uvec4 fades = texsprite_quad(first + 3u);
    return TexspriteDetails(texsprite_floats(first), words.x, words.y, words.z, words.w,
                            texsprite_floats(first + 2u), fades.x, fades.y, uintBitsToFloat(fades.zw));
}

TexspritePattern texsprite_pattern(uint index) {
    if (!TEXSPRITE_TEXEL_READS) {
        TEXSPRITE_NOTE(reads++);
        return texsprite_patterns[index];
    }
    uvec4 quad = texsprite_quad(index);
    return TexspritePattern(quad.x, quad.y, quad.z, quad.w);
}

// A layer's header and the root, unpacked.
struct TexspriteLayer {
    vec3 origin;
    float scale;
    uint nodes;
    uint vectors;
    uint records;
    uint node_bits;
    bool two_sided;
    uint blend;
    float margin;
    uint patterns;
    vec2 texel;
    uint buckets;
    uint values;
    uint bucket_mask;
    uint finest_level;
    uint features;
    uint detail_starts;
    uint details;
    uint more_values;
};

bool texsprite_holds_sprites(uint layer_index) {
    return texsprite_is(texsprite_flat_word(16u * layer_index + 7u), TEXSPRITE_SPRITES);
}

TexspriteLayer texsprite_layer(uint index) {
    vec4 domain;
    uvec4 pools;
    uvec3 root;
    if (TEXSPRITE_TEXEL_READS) {
        domain = texsprite_floats(4u * index);
        pools = texsprite_quad(4u * index + 1u);
        root = texsprite_quad(0u).xyz;
    } else {
        TEXSPRITE_NOTE(reads += 3u);
        TexspriteHeader header = texsprite_headers[index];
        domain = vec4(header.origin, header.scale);
        pools = uvec4(header.nodes, header.vectors, header.records, header.options);
        root = uvec3(floatBitsToUint(texsprite_root.texel), texsprite_root.patterns);
    }
    uvec4 pyramid = texsprite_quad(4u * index + 2u);
    uvec4 more = texsprite_quad(4u * index + 3u);
    return TexspriteLayer(domain.xyz, domain.w, pools.x, pools.y, pools.z, pools.w & 0xfu, (pools.w & 0x80u) != 0u,
                          (pools.w >> 8) & 0xffu, float(pools.w >> 16) / 65535.0, root.z, uintBitsToFloat(root.xy),
                          pyramid.x, pyramid.y, pyramid.z, pyramid.w & 0xffffu, pyramid.w >> 16, more.y, more.z, more.w);
}

#endif
