// The descriptor set of a gpu::Store, and how its contents are read.
#ifndef TEXSPRITE_STORE_GLSL
#define TEXSPRITE_STORE_GLSL

#ifndef TEXSPRITE_SET
#define TEXSPRITE_SET 0
#endif

// gpu::Specialization sets these to suit the device.
layout(constant_id = 200) const bool TEXSPRITE_TEXEL_READS = true;
layout(constant_id = 201) const bool TEXSPRITE_SAMPLER_ANISOTROPY = false;
// One bit for each blend that a layer may have.
layout(constant_id = 202) const uint TEXSPRITE_BLENDS = 31u;
layout(constant_id = 203) const bool TEXSPRITE_DENSE = false;
layout(constant_id = 204) const bool TEXSPRITE_FILTERED = true;
layout(constant_id = 205) const bool TEXSPRITE_BUMPS = true;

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
    // log2 N in bits 0 to 7, the blend in 8 to 15, and the outline margin as a 16-bit fraction.
    uint options;
    // The MIP levels: where their buckets and values start, in units of 16 bytes; the number of
    // buckets less one, or 0 if there are no levels to use; and the deepest level.
    uvec4 pyramid;
    uint sprite_count;
    uint unused[3];
};

struct TexspriteRecord {
    // A row of (l h n)^-1 in xyz, and one coordinate of the centre in w.
    vec4 rows[3];
    // The direction of n, as three signed 10-bit fractions.
    uint facing;
    // The pattern's index in the low 24 bits, and its reach in the high 8.
    uint pattern;
    // Premultiplied half floats.
    uvec2 tint;
};

// Where a pattern lies in the atlas, in texels of level 0.
struct TexspritePattern {
    // x in the low 16 bits, y in the high.
    uint corner;
    uint size;
    uint page;
    // The last MIP level in the low 16 bits. In the high, as a half float, the steepest slope of the
    // pattern's bumps, which are the next pattern; or 0.
    uint levels;
};

layout(set = TEXSPRITE_SET, binding = 0, std430) readonly buffer TexspriteWords { uint texsprite_words[]; };
layout(set = TEXSPRITE_SET, binding = 0, std430) readonly buffer TexspriteQuads { uvec4 texsprite_quads[]; };
layout(set = TEXSPRITE_SET, binding = 0, std430) readonly buffer TexspriteRoots { TexspriteRoot texsprite_root; };
layout(set = TEXSPRITE_SET, binding = 0, std430) readonly buffer TexspriteHeaders { TexspriteHeader texsprite_headers[]; };
layout(set = TEXSPRITE_SET, binding = 0, std430) readonly buffer TexspriteRecords { TexspriteRecord texsprite_records[]; };
layout(set = TEXSPRITE_SET, binding = 0, std430) readonly buffer TexspritePatterns { TexspritePattern texsprite_patterns[]; };
// The same buffer again, for drivers that fetch texels faster than they read storage.
layout(set = TEXSPRITE_SET, binding = 1) uniform usamplerBuffer texsprite_word_texels;
layout(set = TEXSPRITE_SET, binding = 2) uniform usamplerBuffer texsprite_quad_texels;
layout(set = TEXSPRITE_SET, binding = 3) uniform sampler2DArray texsprite_atlas;

uint texsprite_word(uint index) {
    return TEXSPRITE_TEXEL_READS ? texelFetch(texsprite_word_texels, int(index)).x : texsprite_words[index];
}

uvec4 texsprite_quad(uint index) {
    return TEXSPRITE_TEXEL_READS ? texelFetch(texsprite_quad_texels, int(index)) : texsprite_quads[index];
}

TexspriteRecord texsprite_record(uint block) {
    if (!TEXSPRITE_TEXEL_READS) {
        return texsprite_records[block];
    }
    uint first = 4u * block;
    uvec4 last = texsprite_quad(first + 3u);
    vec4 rows[3] = vec4[](uintBitsToFloat(texsprite_quad(first)), uintBitsToFloat(texsprite_quad(first + 1u)),
                          uintBitsToFloat(texsprite_quad(first + 2u)));
    return TexspriteRecord(rows, last.x, last.y, last.zw);
}

TexspritePattern texsprite_pattern(uint index) {
    if (!TEXSPRITE_TEXEL_READS) {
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
    uint blend;
    float margin;
    uint patterns;
    vec2 texel;
    uint buckets;
    uint values;
    uint bucket_mask;
    uint finest_level;
};

TexspriteLayer texsprite_layer(uint index) {
    vec4 domain;
    uvec4 pools;
    uvec3 root;
    if (TEXSPRITE_TEXEL_READS) {
        domain = uintBitsToFloat(texsprite_quad(4u * index));
        pools = texsprite_quad(4u * index + 1u);
        root = texsprite_quad(0u).xyz;
    } else {
        TexspriteHeader header = texsprite_headers[index];
        domain = vec4(header.origin, header.scale);
        pools = uvec4(header.nodes, header.vectors, header.records, header.options);
        root = uvec3(floatBitsToUint(texsprite_root.texel), texsprite_root.patterns);
    }
    uvec4 pyramid = texsprite_quad(4u * index + 2u);
    return TexspriteLayer(domain.xyz, domain.w, pools.x, pools.y, pools.z, pools.w & 0xffu, (pools.w >> 8) & 0xffu,
                          float(pools.w >> 16) / 65535.0, root.z, uintBitsToFloat(root.xy),
                          pyramid.x, pyramid.y, pyramid.z, pyramid.w);
}

#endif
