#version 450
// Draws a wall that spans -1 to 1. One of the macros BY_ADDRESS and BY_HEAP, or neither, says how the store is read.
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_nonuniform_qualifier : require

layout(buffer_reference, std430) writeonly buffer Pixels { uint values[]; };
// As in main.rs.
layout(push_constant) uniform Draw {
    Pixels pixels;
    uvec2 store_address;
    uint side;
    uint first_atlas;
    uint store_buffer;
    uint layer_count;
    uint layers[4];
} draw;

#if defined(BY_ADDRESS)
#define TEXSPRITE_STORE_ADDRESS draw.store_address
#define TEXSPRITE_CUSTOM_ATLASES
#elif defined(BY_HEAP)
#define TEXSPRITE_CUSTOM_STORE
#define TEXSPRITE_CUSTOM_ATLASES
#endif
#define TEXSPRITE_COMPRESSED_PATTERNS
#include <texsprite/sprites.glsl>

#ifdef TEXSPRITE_CUSTOM_ATLASES
// The engine's heap of descriptors.
layout(binding = 0) uniform sampler atlas_sampler;
layout(binding = 1) uniform texture2DArray images[];

vec4 texsprite_custom_atlas_lod(uint atlas, vec3 uv, float level) {
    return textureLod(nonuniformEXT(sampler2DArray(images[draw.first_atlas + atlas], atlas_sampler)), uv, level);
}

vec4 texsprite_custom_atlas_grad(uint atlas, vec3 uv, vec2 dx, vec2 dy) {
    return textureGrad(nonuniformEXT(sampler2DArray(images[draw.first_atlas + atlas], atlas_sampler)), uv, dx, dy);
}
#endif

#ifdef BY_HEAP
layout(binding = 2, std430) readonly buffer Words { uint values[]; } word_buffers[];
layout(binding = 2, std430) readonly buffer Quads { uvec4 values[]; } quad_buffers[];

uint texsprite_custom_word(uint address) {
    return word_buffers[draw.store_buffer].values[address];
}

uvec4 texsprite_custom_quad(uint address) {
    return quad_buffers[draw.store_buffer].values[address];
}
#endif

layout(local_size_x = 8, local_size_y = 8) in;

void main() {
    uvec2 pixel = gl_GlobalInvocationID.xy;
    float width = 2.0 / float(draw.side);
    vec2 at = (vec2(pixel) + 0.5) * width - 1.0;
    TexspritePoint point = texsprite_point(vec3(at.x, -at.y, 0.0), vec3(width, 0.0, 0.0), vec3(0.0, -width, 0.0), vec3(0.0, 0.0, 1.0));
    TexspriteMaterial material = texsprite_material(vec4(0.0, 0.0, 0.0, 1.0));
    for (uint layer = 0u; layer < draw.layer_count; layer++) {
        texsprite_lookup(draw.layers[layer], point, material);
    }
    draw.pixels.values[pixel.y * draw.side + pixel.x] = packUnorm4x8(vec4(pow(material.color.rgb, vec3(1.0 / 2.2)), 1.0));
}
