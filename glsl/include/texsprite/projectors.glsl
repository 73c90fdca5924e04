// The projectors other than the parallel one (section 6 of the report). Each straightens the space
// round a sprite, in an orthonormal frame whose z is perpendicular to l and h. The sprite is then a box in it.
#ifndef TEXSPRITE_PROJECTORS_GLSL
#define TEXSPRITE_PROJECTORS_GLSL

#include "layer.glsl"

// A point in the straightened space.
struct TexspriteStraight {
    vec3 at;
    // The gradients of `at`.
    mat3 rows;
    // The unit direction that a surface must face.
    vec3 outward;
    // From 1 down to 0 where the projector does not reach.
    float visibility;
};

// Projects from the point that is `apex` along z.
TexspriteStraight texsprite_perspective(vec3 at, float apex) {
    float depth = max(apex - at.z, 1e-4 * apex);
    float scale = apex / depth;
    mat3 rows = mat3(vec3(1.0, 0.0, at.x / depth) * scale, vec3(0.0, 1.0, at.y / depth) * scale, vec3(0.0, 0.0, 1.0));
    return TexspriteStraight(vec3(at.xy * scale, at.z), rows, normalize(vec3(-at.xy / depth, 1.0)), float(at.z < apex));
}

// Arcs round an axis along y, or longitude and latitude round a point, `radius` behind the origin.
TexspriteStraight texsprite_round(vec3 at, float radius, bool spherical) {
    vec3 arm = vec3(at.x, spherical ? at.y : 0.0, at.z + radius) / radius;
    // The small term gives the axis itself a longitude.
    arm.z += arm.x == 0.0 && arm.z == 0.0 ? 1e-6 : 0.0;
    float ring = max(length(arm.xz), 1e-6);
    float distance_out = max(length(arm), 1e-6);
    vec3 outward = arm / distance_out;
    vec3 east = vec3(arm.z, 0.0, -arm.x) / ring;
    vec3 arcs = radius * vec3(atan(arm.x, arm.z), atan(arm.y, ring), distance_out - 1.0);
    mat3 rows = mat3(east / ring, spherical ? cross(outward, east) / distance_out : vec3(0.0, 1.0, 0.0), outward);
    return TexspriteStraight(vec3(arcs.x, spherical ? arcs.y : at.y, arcs.z), rows, outward, 1.0);
}

// Mixes the `count` sub-sprites at the address `first`. Each is a parallel projection of one part of the surface, and is
// weighted by how near the point is to that part. src/sprites/wrap/charts.rs fits them. `radius` is the bounding sphere's.
TexspriteStraight texsprite_wrapped(vec3 at, vec3 normal, float radius, TexspriteProjectorRecord projector, uint first, uint count) {
    at /= radius;
    vec3 sum = vec3(0.0);
    mat3 rows = mat3(0.0);
    float total = 1e-30;
    // The loop tests at its top, or lavapipe gives a pixel with fewer sub-sprites than its neighbour a wrong sum.
    const uint STRIDE = TEXSPRITE_SUB_SPRITE_RECORD_QUADS;
    for (uint next = first; next < first + STRIDE * count; next += STRIDE) {
        TexspriteSubSpriteRecord record = texsprite_read_sub_sprite_record(next);
        vec4 center = texsprite_projector_numbers(record.center);
        vec4 outward = texsprite_projector_numbers(record.normal);
        mat3 gradients = mat3(texsprite_projector_numbers(record.gradient_x).xyz, texsprite_projector_numbers(record.gradient_y).xyz, outward.xyz);
        vec3 offset = at - center.xyz;
        vec3 straight = offset * gradients + vec3(center.w, outward.w, 0.0);

        float turn = 1.0 - dot(normal, outward.xyz);
        float weight = 1.0 / (TEXSPRITE_SUB_SPRITE_BASE_COST + dot(offset, offset)
            + TEXSPRITE_SUB_SPRITE_HEIGHT_COST * straight.z * straight.z + TEXSPRITE_SUB_SPRITE_TURN_COST * turn * turn);
        weight *= weight;
        weight *= weight;
        // Two that disagree lie on either side of a tear, as where a sprite has gone right round a limb. Their mean
        // would be a smear, so the one with less weight is faded out.
        float agreement = 1.0 - smoothstep(TEXSPRITE_TEAR_DISTANCES.x, TEXSPRITE_TEAR_DISTANCES.y, distance(straight.xy, sum.xy / total));
        vec2 kept = weight > total ? vec2(agreement, weight) : vec2(1.0, agreement * weight);
        sum = sum * kept.x + straight * kept.y;
        rows = rows * kept.x + gradients * kept.y;
        total = total * kept.x + kept.y;
    }
    sum /= total;
    float visibility = (1.0 - smoothstep(projector.size, TEXSPRITE_SURFACE_HEIGHT_FADE * projector.size, abs(sum.z)))
        * smoothstep(TEXSPRITE_SURFACE_WEIGHT_FADE * projector.min_weight, projector.min_weight, total);
    return TexspriteStraight(sum * radius, rows / total, rows[2] / max(length(rows[2]), 1e-20), visibility);
}

#endif
