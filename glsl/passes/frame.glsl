// What the built-in renderer tells its shaders. src/render/view.rs has the same structs.

layout(set = 1, binding = 0, std140) uniform Frame {
    vec4 base_color;
    vec4 background;
    // Of the mesh at rest: the centre that vertices are relative to, and the diagonal.
    vec3 center;
    float size;
    // The side of a sample's footprint, in pixels.
    float footprint;
    uint perspective;
    uvec2 unused;
    uvec4 layers[64];
} frame;

layout(push_constant) uniform Instance {
    mat4 to_clip;
    // The rows of the transform to the camera's space, where z points back.
    vec4 to_view[3];
    uint mirrored;
} instance;
