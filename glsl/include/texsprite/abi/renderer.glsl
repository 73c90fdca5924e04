// Generated from src/abi/renderer.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_RENDERER
#define TEXSPRITE_ABI_RENDERER

// Its descriptor sets. Set 0 is the store's.
const uint TEXSPRITE_FRAME_SET = 1u;

const uint TEXSPRITE_MATERIAL_SET = 2u;

// For a hook's own shaders.
const uint TEXSPRITE_HOOK_SET = 3u;

layout(constant_id = 210) const bool TEXSPRITE_LIT = false;

layout(constant_id = 211) const uint TEXSPRITE_LAYER_COUNT = 0u;

layout(constant_id = 212) const bool TEXSPRITE_VERTEX_COLORS = false;

// Whether any of the mesh's materials has a texture.
layout(constant_id = 213) const bool TEXSPRITE_TEXTURED = false;

layout(constant_id = 214) const bool TEXSPRITE_MULTISAMPLED = false;

// Whether a volume is drawn, as slices.
layout(constant_id = 215) const bool TEXSPRITE_SLICED = false;

// Whether any of the mesh's materials cuts holes by its alpha.
layout(constant_id = 216) const bool TEXSPRITE_ALPHA_TESTED = false;

// Whether some sprites cut holes in the surface.
layout(constant_id = 217) const bool TEXSPRITE_SPRITES_CUT_HOLES = false;

// The locations of the vertex shader's inputs.
const uint TEXSPRITE_VERTEX_INPUT_REST_POSITION = 0u;
const uint TEXSPRITE_VERTEX_INPUT_REST_NORMAL = 1u;
const uint TEXSPRITE_VERTEX_INPUT_POSITION = 2u;
const uint TEXSPRITE_VERTEX_INPUT_NORMAL = 3u;
const uint TEXSPRITE_VERTEX_INPUT_COLOR = 4u;
const uint TEXSPRITE_VERTEX_INPUT_UVS = 5u;
const uint TEXSPRITE_VERTEX_INPUT_TANGENT = 6u;
const uint TEXSPRITE_VERTEX_INPUT_PART = 7u;

const uint TEXSPRITE_MAX_DRAWN_LAYERS = 256u;

// The uniform buffer at binding 0 of `FRAME_SET`.
struct TexspriteFrameConstants {
    // Premultiplied.
    vec4 background;
    // The centre of the mesh's bounds at rest. Vertices are relative to it.
    vec3 center;
    // The length of their diagonal.
    float size;
    // Half their sides.
    vec3 extent;
    // The side of a sample's footprint, in pixels.
    float footprint;
    // 1 for a perspective camera.
    uint perspective;
    // A volume's number of slices, and the thickness at which a slice has its sprites' own alpha.
    uint slices;
    float thickness;
    uint padding;
    // The blocks of the layers' headers.
    uvec4 layers[64];
};

// The push constants.
struct TexspriteInstanceConstants {
    // The columns of the transform to clip space.
    vec4 to_clip[4];
    // The rows of the transform to view space, where z points back.
    vec4 to_view[3];
    // 1 if that transform mirrors.
    uint mirrored;
    uint mask;
    uvec2 padding;
};

// The textures of a glTF material.
const uint TEXSPRITE_MATERIAL_MAP_COLOR = 0u;
const uint TEXSPRITE_MATERIAL_MAP_METALLIC_ROUGHNESS = 1u;
const uint TEXSPRITE_MATERIAL_MAP_OCCLUSION = 2u;
const uint TEXSPRITE_MATERIAL_MAP_NORMAL = 3u;
const uint TEXSPRITE_MATERIAL_MAP_EMISSION = 4u;

const uint TEXSPRITE_MATERIAL_MAPS = 5u;

// In `MATERIAL_SET`, the maps are bound from here on. Binding 0 has the `MaterialConstants`.
const uint TEXSPRITE_FIRST_MAP_BINDING = 1u;

// The `alpha_cutoff` of a material that ignores its alpha, and of one that keeps it.
const float TEXSPRITE_ALPHA_OPAQUE = -1.0;

const float TEXSPRITE_ALPHA_KEPT = 0.0;

// The mesh's own material, as glTF defines it.
struct TexspriteMaterialConstants {
    // With straight alpha.
    vec4 color;
    vec3 emission;
    // The least alpha that is drawn.
    float alpha_cutoff;
    float roughness;
    float metalness;
    float occlusion_strength;
    float normal_scale;
    // 1, or 0 where the scene's own value overrides the map.
    float roughness_map_weight;
    float metalness_map_weight;
    // 1 if the colour map is premultiplied.
    float premultiplied;
    // 1 if it is shown without light.
    float unlit;
    // For each map, the two rows of its UV transform in xyz. w is 1 if it reads the second set of UVs.
    vec4 uv_transforms[10];
};

#endif
