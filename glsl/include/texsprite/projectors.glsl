// The projectors other than the parallel one (section 6 of the report). Each straightens the space
// round a sprite, in a frame of unit axes whose z is across l and h. The sprite is then a box in it.
#ifndef TEXSPRITE_PROJECTORS_GLSL
#define TEXSPRITE_PROJECTORS_GLSL

#include "store.glsl"

// The kinds, as in src/sprites/details.rs. 0 is parallel, and 2 cylindrical.
const uint TEXSPRITE_PERSPECTIVE = 1u;
const uint TEXSPRITE_SPHERICAL = 3u;
const uint TEXSPRITE_SURFACE = 4u;
const uint TEXSPRITE_HOSTS = 5u;

struct TexspriteStraight {
    vec3 at;
    // The gradients of `at`.
    mat3 rows;
    // The unit direction that a surface must face.
    vec3 outward;
    // From 1 down to 0 where the projector does not reach.
    float trust;
};

// From a point `apex` along z.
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
    float level = max(length(arm.xz), 1e-6);
    float reach = max(length(arm), 1e-6);
    vec3 outward = arm / reach;
    vec3 east = vec3(arm.z, 0.0, -arm.x) / level;
    vec3 arcs = radius * vec3(atan(arm.x, arm.z), atan(arm.y, level), reach - 1.0);
    mat3 rows = mat3(east / level, spherical ? cross(outward, east) / reach : vec3(0.0, 1.0, 0.0), outward);
    return TexspriteStraight(vec3(arcs.x, spherical ? arcs.y : at.y, arcs.z), rows, outward, 1.0);
}

// Two of a sub-sprite's numbers.
vec2 texsprite_pair(uint word) {
    return 4.0 * unpackSnorm2x16(word);
}

// Mixes `count` sub-sprites, each a parallel projection of one part of the surface, by how near the
// point is to that part. Lengths are in units of `radius`. src/sprites/wrap/charts.rs fits them,
// with the same weights. `limits` are the greatest height and the least weight on its surface.
TexspriteStraight texsprite_wrapped(vec3 at, vec3 normal, float radius, vec2 limits, uint first, uint count) {
    at /= radius;
    vec3 sum = vec3(0.0);
    mat3 rows = mat3(0.0);
    float total = 1e-30;
    // Tested at the top, or lavapipe gives a pixel with fewer sub-sprites than its neighbour a wrong sum.
    for (uint next = first; next < first + 2u * count; next += 2u) {
        uvec4 place = texsprite_quad(next);
        uvec4 axes = texsprite_quad(next + 1u);
        vec2 middle = texsprite_pair(place.y);
        vec3 offset = at - vec3(texsprite_pair(place.x), middle.x);
        vec3 outward = vec3(middle.y, texsprite_pair(place.z));
        middle = texsprite_pair(axes.y);
        mat3 own = mat3(vec3(texsprite_pair(axes.x), middle.x), vec3(middle.y, texsprite_pair(axes.z)), outward);
        vec3 straight = offset * own + vec3(texsprite_pair(place.w), 0.0);

        float turn = 1.0 - dot(normal, outward);
        float weight = 1.0 / (0.06 + dot(offset, offset) + 6.0 * straight.z * straight.z + 2.0 * turn * turn);
        weight *= weight;
        weight *= weight;
        // Two that disagree lie on either side of a tear, as where a sprite has gone right round a
        // limb. Their mean would be a smear, so the lighter gives way.
        float agreed = 1.0 - smoothstep(0.2, 0.35, distance(straight.xy, sum.xy / total));
        vec2 kept = weight > total ? vec2(agreed, weight) : vec2(1.0, agreed * weight);
        sum = sum * kept.x + straight * kept.y;
        rows = rows * kept.x + own * kept.y;
        total = total * kept.x + kept.y;
    }
    sum /= total;
    float trust = (1.0 - smoothstep(limits.x, 1.3 * limits.x, abs(sum.z))) * smoothstep(0.4 * limits.y, limits.y, total);
    return TexspriteStraight(sum * radius, rows / total, rows[2] / max(length(rows[2]), 1e-20), trust);
}

#endif
