// What the built-in renderer tells its shaders. It is FrameConstants in src/render/pipeline.rs.
// Positions are relative to `center`, so that a mesh far from the origin keeps its precision.
layout(push_constant) uniform Frame {
    mat4 to_clip;
    // The camera as a homogeneous point: w is 0 if it is orthographic.
    vec4 eye;
    vec4 base_color;
    vec4 background;
    vec3 center;
    // The mesh's diagonal.
    float size;
} frame;
