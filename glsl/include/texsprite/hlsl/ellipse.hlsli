// Generated from texsprite/ellipse.glsl by `cargo run -p generate-shaders`. Do not edit.
// The axes of a symmetric 2x2 matrix: of a pixel's footprint, or of a stretch.
#ifndef TEXSPRITE_ELLIPSE_HLSLI
#define TEXSPRITE_ELLIPSE_HLSLI

// Returns the unit eigenvector of the greater eigenvalue in xy, and the greater and the lesser eigenvalue in z and w.
float4 texsprite_ellipse(float2 diagonal, float off_diagonal) {
    float half_difference = 0.5f * (diagonal.x - diagonal.y);
    float root = sqrt(half_difference * half_difference + off_diagonal * off_diagonal);
    // The small term gives a circle some direction.
    float lead = abs(half_difference) + root + 1e-12f;
    return float4(normalize(TEXSPRITE_SELECT(float2(off_diagonal, lead), float2(lead, off_diagonal), (bool2)(half_difference >= 0.0f))), 0.5f * (diagonal.x + diagonal.y) + float2(root, -root));
}

// The footprint that `dx` and `dy` span: its longer axis, and the lengths of that one and of the shorter.
struct TexspriteAxes {
    float3 longer;
    float major;
    float minor;
};

TexspriteAxes texsprite_new_axes(float3 longer, float major, float minor) {
    TexspriteAxes built;
    built.longer = longer;
    built.major = major;
    built.minor = minor;
    return built;
}

TexspriteAxes texsprite_footprint(float3 dx, float3 dy) {
    float4 ellipse = texsprite_ellipse(float2(dot(dx, dx), dot(dy, dy)), dot(dx, dy));
    return texsprite_new_axes(dx * ellipse.x + dy * ellipse.y, sqrt(ellipse.z), sqrt(max(ellipse.w, 0.0f)));
}

#endif
