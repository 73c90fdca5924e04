#version 450
// Rigid sprites (section 9.1 of the report). Reads the pose at four points round each, and divides
// the stretch between them out of the record that the animation pass has just written.
#include <texsprite/ellipse.glsl>
#include <texsprite/pass.glsl>
#include "records.glsl"

// The tree allows for this much. It is MAX_STRETCH in src/sprites/motion.rs.
const float MAX_STRETCH = 1.6;

Anchors read_anchors(uint first) {
    uvec4 l = texsprite_quad(first + 4u);
    uvec4 points[4] = uvec4[](texsprite_quad(first), texsprite_quad(first + 1u), texsprite_quad(first + 2u), texsprite_quad(first + 3u));
    return Anchors(points, uintBitsToFloat(l.xyz), l.w, texsprite_floats(first + 5u).xyz, 0u);
}

vec3 vertex(uint index) {
    return texsprite_floats(texsprite_job.other + index).xyz;
}

vec3 posed(uvec4 point) {
    vec2 weights = unpackUnorm2x16(point.w);
    vec3 first = vertex(point.x);
    return first + (vertex(point.y) - first) * weights.x + (vertex(point.z) - first) * weights.y;
}

void main() {
    if (texsprite_item() >= texsprite_job.count) {
        return;
    }
    Anchors anchors = read_anchors(texsprite_job.items + 6u * texsprite_item());
    // F maps an orthonormal basis u, v of the tangent plane at rest to the pose.
    vec3 u = normalize(anchors.along_l);
    vec3 upright = anchors.along_h - u * dot(u, anchors.along_h);
    vec3 v = normalize(upright);
    vec3 f_u = (posed(anchors.points[0]) - posed(anchors.points[1])) / length(anchors.along_l);
    vec3 f_v = (posed(anchors.points[2]) - posed(anchors.points[3]) - f_u * dot(u, anchors.along_h)) / length(upright);

    // F is a rotation of the stretch S, whose square is F^T F. S has two axes, and a factor on each.
    vec4 axes = texsprite_ellipse(vec2(dot(f_u, f_u), dot(f_v, f_v)), dot(f_u, f_v));
    vec2 factors = clamp(sqrt(max(axes.zw, 0.0)), 1.0 / MAX_STRETCH, MAX_STRETCH);
    vec3 longer = u * axes.x + v * axes.y;
    vec3 shorter = v * axes.x - u * axes.y;
    mat3 stretch = mat3(1.0) + outerProduct(longer, longer) * (factors.x - 1.0) + outerProduct(shorter, shorter) * (factors.y - 1.0);

    uint block = texsprite_layer(texsprite_job.layer).records + anchors.slot;
    TexspriteRecord record = texsprite_record(block);
    mat3 rows = mat3(stretch * record.rows[0].xyz, stretch * record.rows[1].xyz, record.rows[2].xyz);
    texsprite_write_rows(block, rows, vec3(record.rows[0].w, record.rows[1].w, record.rows[2].w));
}
