// Generated from texsprite/bake/edges.glsl by `cargo run -p generate-shaders`. Do not edit.
// What a texel beside a triangle takes its value from.

// The weights of a triangle's corners at the point of its outline that is nearest to the origin, and
// that point's distance.
float4 texsprite_nearest_on_edges(float3x2 corners) {
    float4 best = float4(0.0f, 0.0f, 0.0f, 1e30f);
    for (int from = 0; from < 3; from++) {
        float2 edge = corners[(from + 1) % 3] - corners[from];
        float along = clamp(-dot(corners[from], edge) / max(dot(edge, edge), 1e-20f), 0.0f, 1.0f);
        float4 own = float4(lerp(float3x3(1.0f, 0.0f, 0.0f, 0.0f, 1.0f, 0.0f, 0.0f, 0.0f, 1.0f)[from], float3x3(1.0f, 0.0f, 0.0f, 0.0f, 1.0f, 0.0f, 0.0f, 0.0f, 1.0f)[(from + 1) % 3], (float3)along), length(corners[from] + edge * along));
        best = (own.w < best.w) ? own : best;
    }
    return best;
}
