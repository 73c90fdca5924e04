// What the built-in renderer tells its shaders. src/render/view.rs has the same structs.

layout(constant_id = 210) const bool TEXSPRITE_LIT = false;
layout(constant_id = 211) const uint TEXSPRITE_LAYER_COUNT = 0u;
// Each of the renderer's own shaders is also built bare: without MSAA, slices and the mesh's own
// materials. Inputs that go unused still cost a driver time for each triangle.
#ifdef TEXSPRITE_BARE
#define TEXSPRITE_OPTION(id) const bool
#else
#define TEXSPRITE_OPTION(id) layout(constant_id = id) const bool
#endif
// Whether the mesh has vertex colours, and whether any of its materials has a map.
TEXSPRITE_OPTION(212) TEXSPRITE_COLORED = false;
TEXSPRITE_OPTION(213) TEXSPRITE_MAPPED = false;
TEXSPRITE_OPTION(214) TEXSPRITE_MULTISAMPLED = false;
TEXSPRITE_OPTION(215) TEXSPRITE_SLICED = false;
// Whether any material cuts holes by its alpha.
TEXSPRITE_OPTION(216) TEXSPRITE_CUT = false;

layout(set = 1, binding = 0, std140) uniform TexspriteFrame {
    vec4 background;
    // Of the mesh at rest: the centre that vertices are relative to, and the diagonal.
    vec3 center;
    float size;
    // Half the sides of its bounds, and the side of a sample's footprint in pixels.
    vec3 extent;
    float footprint;
    uint perspective;
    // A volume's slices, and the thickness at which a slice has its sprites' own alpha.
    uint slices;
    float thickness;
    uint unused;
    uvec4 layers[64];
} texsprite_frame;

layout(push_constant) uniform TexspriteInstance {
    mat4 to_clip;
    // The rows of the transform to the camera's space, where z points back.
    vec4 to_view[3];
    uint mirrored;
    uint mask;
} texsprite_instance;

mat3x4 texsprite_to_view() {
    return mat3x4(texsprite_instance.to_view[0], texsprite_instance.to_view[1], texsprite_instance.to_view[2]);
}
