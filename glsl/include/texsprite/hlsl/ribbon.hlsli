// Generated from texsprite/ribbon.glsl by `cargo run -p generate-shaders`. Do not edit.
// The projection of one segment of a ribbon. Two segments share the plane between them, and a pixel goes whole to the one
// that holds its centre. So a joint has no crack, and nothing is blended twice. src/sprites/ribbon/segment.rs fits them.
#ifndef TEXSPRITE_RIBBON_HLSLI
#define TEXSPRITE_RIBBON_HLSLI

#include "project.hlsli"

// Projects again, from the sprite's box into the pattern, by the TexspriteSegmentRecord at `address`. Returns the visibility.
float texsprite_along_ribbon(uint address, TexspritePoint point_, inout TexspriteHit hit) {
    TexspriteSegmentRecord segment = texsprite_read_segment_record(address);
    // Without the slack in depth that `hit.at` has, which differs between two segments.
    float4 at = float4(mul(hit.rows, (point_.position - hit.center)), 1.0f);
    float2 inside = float2(dot(segment.past_start, at), dot(segment.before_end, at));
    float gap = max(inside.x + inside.y, 1e-6f);
    float fraction = inside.x / gap;
    float3 onward = mul((segment.past_start.xyz * (1.0f - fraction) - segment.before_end.xyz * fraction), hit.rows);

    // These weights make the centre line a cubic, which leaves each plane in the ribbon's direction there.
    float t = clamp(fraction, 0.0f, 1.0f);
    float4 across = segment.start_across * ((1.0f - t) * (1.0f - t)) + segment.end_across * (t * t);
    across.y += segment.chord_across * (2.0f * t * (1.0f - t));

    hit.at.xy = float2(lerp(segment.along.x, segment.along.y, fraction), dot(across, at));
    hit.rows = float3x3(onward * ((segment.along.y - segment.along.x) / gap), mul(across.xyz, hit.rows), hit.rows[2]);

    float pixel = length(float2(dot(onward, point_.dx), dot(onward, point_.dy)));
    float started = TEXSPRITE_SELECT(float(inside.x >= 0.0f), clamp(inside.x / max(pixel, 1e-12f) + 0.5f, 0.0f, 1.0f), segment.is_first > 0.0f);
    return TEXSPRITE_SELECT(started, 1.0f, segment.along.x <= -1.0f) * float(any(bool2(inside.y > 0.0f, segment.along.y >= 1.0f)));
}

#endif
