// The projection of one segment of a ribbon. Two segments share the plane between them, and a pixel goes whole to the one
// that holds its centre. So a joint has no crack, and nothing is blended twice. src/sprites/ribbon/segment.rs fits them.
#ifndef TEXSPRITE_RIBBON_GLSL
#define TEXSPRITE_RIBBON_GLSL

#include "project.glsl"

// Projects again, from the sprite's box into the pattern, by the TexspriteSegmentRecord at `address`. Returns the visibility.
float texsprite_along_ribbon(uint address, TexspritePoint point, inout TexspriteHit hit) {
    TexspriteSegmentRecord segment = texsprite_read_segment_record(address);
    // Without the slack in depth that `hit.at` has, which differs between two segments.
    vec4 at = vec4((point.position - hit.center) * hit.rows, 1.0);
    vec2 inside = vec2(dot(segment.past_start, at), dot(segment.before_end, at));
    float gap = max(inside.x + inside.y, 1e-6);
    float fraction = inside.x / gap;
    vec3 onward = hit.rows * (segment.past_start.xyz * (1.0 - fraction) - segment.before_end.xyz * fraction);

    // These weights make the centre line a cubic, which leaves each plane in the ribbon's direction there.
    float t = clamp(fraction, 0.0, 1.0);
    vec4 across = segment.start_across * ((1.0 - t) * (1.0 - t)) + segment.end_across * (t * t);
    across.y += segment.chord_across * (2.0 * t * (1.0 - t));

    hit.at.xy = vec2(mix(segment.along.x, segment.along.y, fraction), dot(across, at));
    hit.rows = mat3(onward * ((segment.along.y - segment.along.x) / gap), hit.rows * across.xyz, hit.rows[2]);

    float pixel = length(vec2(dot(onward, point.dx), dot(onward, point.dy)));
    float started = mix(float(inside.x >= 0.0), clamp(inside.x / max(pixel, 1e-12) + 0.5, 0.0, 1.0), segment.is_first > 0.0);
    return mix(started, 1.0, segment.along.x <= -1.0) * float(any(bvec2(inside.y > 0.0, segment.along.y >= 1.0)));
}

#endif
