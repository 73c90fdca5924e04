// Generated from src/abi/bake.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_BAKE
#define TEXSPRITE_ABI_BAKE

// What of the material a texture holds. All are linear, as glTF defines them.
// Premultiplied by its alpha.
static const uint TEXSPRITE_CHANNEL_COLOR = 0u;
// A tangent-space normal, stored as n / 2 + ½. x is along u, and y toward the image's top.
static const uint TEXSPRITE_CHANNEL_NORMAL = 1u;
// Occlusion, roughness and metalness. Normal detail that is finer than a texel is in the roughness.
static const uint TEXSPRITE_CHANNEL_ORM = 2u;
// It may be above 1.
static const uint TEXSPRITE_CHANNEL_EMISSION = 3u;

// The baker's descriptor set. Set 0 is the store's.
static const uint TEXSPRITE_BAKE_SET = 1u;

static const uint TEXSPRITE_BAKE_BINDING_CONSTANTS = 0u;
static const uint TEXSPRITE_BAKE_BINDING_TRIANGLES = 1u;

static const uint TEXSPRITE_MAX_BAKED_LAYERS = 256u;

// Each triangle is drawn as a rectangle round it, which takes this many vertices.
static const uint TEXSPRITE_BAKE_VERTICES_PER_TRIANGLE = 6u;

// Where the texture repeats, a triangle may reach two tiles along each axis. An instance draws it in each.
static const uint TEXSPRITE_BAKE_TILES_PER_AXIS = 2u;

// A triangle has the first three of these or all of them. Each is a vec4 for each corner.
// With the u to bake to in w.
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_POSITION = 0u;
// With the v to bake to in w.
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_NORMAL = 1u;
// The tangent that normals are baked in, with the bitangent's sign in w. Zero for the triangle's own.
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_BAKED_TANGENT = 2u;
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_COLOR = 3u;
// The mesh's own two sets.
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_UVS = 4u;
// The mesh's own, or zero.
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_TANGENT = 5u;
// In x. A float holds the number exactly. y is 1 if the triangle's back is baked.
static const uint TEXSPRITE_TRIANGLE_ATTRIBUTE_PART = 6u;

struct TexspriteBakeConstants {
    // The material under the first layer. The colour is premultiplied.
    float4 color;
    float roughness;
    float metalness;
    // For the sprites' distance fades and masks.
    float distance;
    uint mask;
    // A `Channel`.
    uint channel;
    uint layer_count;
    // The texture's side in texels.
    float size;
    // How many `TriangleAttribute`s each triangle has.
    uint attribute_count;
    // 1 if the texture repeats.
    uint repeats;
    uint padding;
    uint2 more_padding;
    // The blocks of the layers' headers.
    uint4 layers[64];
};

// The side of a workgroup of the push-pull pass.
static const uint TEXSPRITE_PUSH_PULL_GROUP_SIDE = 8u;

// Its storage images, which are two neighbouring MIP levels.
static const uint TEXSPRITE_PUSH_PULL_BINDING_FINE = 0u;
static const uint TEXSPRITE_PUSH_PULL_BINDING_FINE_WEIGHTS = 1u;
static const uint TEXSPRITE_PUSH_PULL_BINDING_COARSE = 2u;
static const uint TEXSPRITE_PUSH_PULL_BINDING_COARSE_WEIGHTS = 3u;

struct TexspritePushPullJob {
    // 0 to write the coarser level, and 1 to fill the gaps of the finer one.
    uint pulls;
};

#endif
