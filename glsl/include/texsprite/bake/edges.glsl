// What a texel beside a triangle takes its value from.

// The weights of a triangle's corners at the point of its outline that is nearest to the origin, and
// that point's distance.
vec4 texsprite_nearest_on_edges(mat3x2 corners) {
    vec4 best = vec4(0.0, 0.0, 0.0, 1e30);
    for (int from = 0; from < 3; from++) {
        vec2 edge = corners[(from + 1) % 3] - corners[from];
        float along = clamp(-dot(corners[from], edge) / max(dot(edge, edge), 1e-20), 0.0, 1.0);
        vec4 own = vec4(mix(mat3(1.0)[from], mat3(1.0)[(from + 1) % 3], along), length(corners[from] + edge * along));
        best = own.w < best.w ? own : best;
    }
    return best;
}
