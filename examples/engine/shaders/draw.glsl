// As Draw in world.rs. Lighting is in the camera's space.
layout(push_constant) uniform Draw {
    mat4 to_view;
    vec3 color;
    // How far the upper bone is turned about z, in radians.
    float bend;
    vec3 lamp;
    // From the bottom on, and then NO_LAYER.
    uvec4 layers;
    vec2 lens;
};

const uint NO_LAYER = 0xffffffffu;

// Depth runs from 0 at a distance of 1 to 1 at infinity.
vec4 project(vec3 in_view) {
    return vec4(in_view.xy * lens, -in_view.z - 1.0, -in_view.z);
}
