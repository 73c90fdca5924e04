#version 450
// Rigid sprites (section 9.1 of the report). Reads the pose at four points round each, and divides
// the stretch between them out of the record that the animation pass has just written.
#include <texsprite/ellipse.glsl>
#include <texsprite/record_writes.glsl>
#include <texsprite/abi/animation.glsl>

TexspriteStretchJob job;

vec3 vertex(uint index) {
    return uintBitsToFloat(texsprite_quad(job.pose + index).xyz);
}

vec3 posed(uvec4 point) {
    vec2 weights = unpackUnorm2x16(point.w);
    vec3 first = vertex(point.x);
    return first + (vertex(point.y) - first) * weights.x + (vertex(point.z) - first) * weights.y;
}

void main() {
    TexspriteWork work = texsprite_work();
    job = texsprite_unpack_stretch_job(work.job[0]);
    if (work.item >= job.count) {
        return;
    }
    TexspriteAnchorRecord anchors = texsprite_read_anchor_record(job.anchors + TEXSPRITE_ANCHOR_RECORD_QUADS * work.item);
    // F maps an orthonormal basis u, v of the tangent plane at rest to the pose.
    vec3 u = normalize(anchors.along_l);
    vec3 upright = anchors.along_h - u * dot(u, anchors.along_h);
    vec3 v = normalize(upright);
    vec3 f_u = (posed(anchors.points[0]) - posed(anchors.points[1])) / length(anchors.along_l);
    vec3 f_v = (posed(anchors.points[2]) - posed(anchors.points[3]) - f_u * dot(u, anchors.along_h)) / length(upright);

    // F is a rotation of the stretch S, whose square is F^T F. S has two axes, and a factor on each.
    vec4 axes = texsprite_ellipse(vec2(dot(f_u, f_u), dot(f_v, f_v)), dot(f_u, f_v));
    vec2 factors = clamp(sqrt(max(axes.zw, 0.0)), 1.0 / TEXSPRITE_MAX_STRETCH, TEXSPRITE_MAX_STRETCH);
    vec3 longer = u * axes.x + v * axes.y;
    vec3 shorter = v * axes.x - u * axes.y;
    mat3 stretch = mat3(1.0) + outerProduct(longer, longer) * (factors.x - 1.0) + outerProduct(shorter, shorter) * (factors.y - 1.0);

    TexspriteLayer layer = texsprite_layer(job.layer);
    TexspriteSpriteRecord record = texsprite_record(layer, anchors.slot);
    mat3 rows = mat3(stretch * record.rows[0].xyz, stretch * record.rows[1].xyz, record.rows[2].xyz);
    texsprite_write_rows(layer, anchors.slot, rows, texsprite_center(record.rows));
}
