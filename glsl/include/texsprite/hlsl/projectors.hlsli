// Generated from texsprite/projectors.glsl by `cargo run -p generate-shaders`. Do not edit.
// The projectors other than the parallel one (section 6 of the report). Each straightens the space
// round a sprite, in an orthonormal frame whose z is perpendicular to l and h. The sprite is then a box in it.
#ifndef TEXSPRITE_PROJECTORS_HLSLI
#define TEXSPRITE_PROJECTORS_HLSLI

#include "layer.hlsli"

// A point in the straightened space.
struct TexspriteStraight {
    float3 at;
    // The gradients of `at`.
    float3x3 rows;
    // The unit direction that a surface must face.
    float3 outward;
    // From 1 down to 0 where the projector does not reach.
    float visibility;
};

TexspriteStraight texsprite_new_straight(float3 at, float3x3 rows, float3 outward, float visibility) {
    TexspriteStraight built;
    built.at = at;
    built.rows = rows;
    built.outward = outward;
    built.visibility = visibility;
    return built;
}

// Projects from the point that is `apex` along z.
TexspriteStraight texsprite_perspective(float3 at, float apex) {
    float depth = max(apex - at.z, 1e-4f * apex);
    float scale = apex / depth;
    float3x3 rows = float3x3(float3(1.0f, 0.0f, at.x / depth) * scale, float3(0.0f, 1.0f, at.y / depth) * scale, float3(0.0f, 0.0f, 1.0f));
    return texsprite_new_straight(float3(at.xy * scale, at.z), rows, normalize(float3(-at.xy / depth, 1.0f)), float(at.z < apex));
}

// Arcs round an axis along y, or longitude and latitude round a point, `radius` behind the origin.
TexspriteStraight texsprite_round(float3 at, float radius, bool spherical) {
    float3 arm = float3(at.x, spherical ? at.y : 0.0f, at.z + radius) / radius;
    // The small term gives the axis itself a longitude.
    arm.z += ((arm.x == 0.0f) && (arm.z == 0.0f)) ? 1e-6f : 0.0f;
    float ring = max(length(arm.xz), 1e-6f);
    float distance_out = max(length(arm), 1e-6f);
    float3 outward = arm / distance_out;
    float3 east = float3(arm.z, 0.0f, -arm.x) / ring;
    float3 arcs = radius * float3(atan2(arm.x, arm.z), atan2(arm.y, ring), distance_out - 1.0f);
    float3x3 rows = float3x3(east / ring, spherical ? cross(outward, east) / distance_out : float3(0.0f, 1.0f, 0.0f), outward);
    return texsprite_new_straight(float3(arcs.x, spherical ? arcs.y : at.y, arcs.z), rows, outward, 1.0f);
}

// Mixes the `count` sub-sprites at the address `first`. Each is a parallel projection of one part of the surface, and is
// weighted by how near the point is to that part. src/sprites/wrap/charts.rs fits them. `radius` is the bounding sphere's.
TexspriteStraight texsprite_wrapped(float3 at, float3 normal, float radius, TexspriteProjectorRecord projector, uint first, uint count) {
    at /= radius;
    float3 sum = (float3)0.0f;
    float3x3 rows = float3x3(0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f);
    float total = 1e-30f;
    // The loop tests at its top, or lavapipe gives a pixel with fewer sub-sprites than its neighbour a wrong sum.
    const uint STRIDE = TEXSPRITE_SUB_SPRITE_RECORD_QUADS;
    for (uint next = first; next < (first + STRIDE * count); next += STRIDE) {
        TexspriteSubSpriteRecord record = texsprite_read_sub_sprite_record(next);
        float4 center_ = texsprite_projector_numbers(record.center);
        float4 outward = texsprite_projector_numbers(record.normal);
        float3x3 gradients = float3x3(texsprite_projector_numbers(record.gradient_x).xyz, texsprite_projector_numbers(record.gradient_y).xyz, outward.xyz);
        float3 offset = at - center_.xyz;
        float3 straight = mul(gradients, offset) + float3(center_.w, outward.w, 0.0f);

        float turn = 1.0f - dot(normal, outward.xyz);
        float weight = 1.0f / (TEXSPRITE_SUB_SPRITE_BASE_COST + dot(offset, offset)
            + TEXSPRITE_SUB_SPRITE_HEIGHT_COST * straight.z * straight.z + TEXSPRITE_SUB_SPRITE_TURN_COST * turn * turn);
        weight *= weight;
        weight *= weight;
        // Two that disagree lie on either side of a tear, as where a sprite has gone right round a limb. Their mean
        // would be a smear, so the one with less weight is faded out.
        float agreement = 1.0f - smoothstep(TEXSPRITE_TEAR_DISTANCES.x, TEXSPRITE_TEAR_DISTANCES.y, distance(straight.xy, sum.xy / total));
        float2 kept = (weight > total) ? float2(agreement, weight) : float2(1.0f, agreement * weight);
        sum = sum * kept.x + straight * kept.y;
        rows = rows * kept.x + gradients * kept.y;
        total = total * kept.x + kept.y;
    }
    sum /= total;
    float visibility = (1.0f - smoothstep(projector.size, TEXSPRITE_SURFACE_HEIGHT_FADE * projector.size, abs(sum.z)))
        * smoothstep(TEXSPRITE_SURFACE_WEIGHT_FADE * projector.min_weight, projector.min_weight, total);
    return texsprite_new_straight(sum * radius, rows / total, rows[2] / max(length(rows[2]), 1e-20f), visibility);
}

#endif
