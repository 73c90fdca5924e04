// What every stage shares. Set 0 is texsprite's.

// As View in scene.rs.
layout(push_constant) uniform View {
    mat4 camera_to_world;
    uvec2 size;
    // The side of a pixel, at a distance of 1.
    float pixel_angle;
    // A pixel has this many rays along each side.
    uint samples;
    // The mirror faces +z. Its centre is at this height and this z.
    vec2 mirror_center;
    vec2 mirror_half_size;
    uint layer;
    bool is_lit;
};

layout(set = 1, binding = 0) uniform accelerationStructureEXT world;

// What a ray has met, in the world.
struct Surface {
    vec3 color;
    vec3 normal;
    // Negative after a miss. Before a ray is traced, this is the length of its path so far.
    float distance;
};

// A ray starts this far from a surface, so that rounding does not let it meet that one again.
const float NEAR = 2e-3;
const float FAR = 1e3;
