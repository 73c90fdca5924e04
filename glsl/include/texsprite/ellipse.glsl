// The axes of a symmetric 2x2 matrix: of a pixel's footprint, or of a stretch.
#ifndef TEXSPRITE_ELLIPSE_GLSL
#define TEXSPRITE_ELLIPSE_GLSL

// Returns the unit eigenvector of the greater eigenvalue in xy, and the greater and the lesser eigenvalue in z and w.
vec4 texsprite_ellipse(vec2 diagonal, float off_diagonal) {
    float half_difference = 0.5 * (diagonal.x - diagonal.y);
    float root = sqrt(half_difference * half_difference + off_diagonal * off_diagonal);
    // The small term gives a circle some direction.
    float lead = abs(half_difference) + root + 1e-12;
    return vec4(normalize(mix(vec2(off_diagonal, lead), vec2(lead, off_diagonal), bvec2(half_difference >= 0.0))), 0.5 * (diagonal.x + diagonal.y) + vec2(root, -root));
}

// The footprint that `dx` and `dy` span: its longer axis, and the lengths of that one and of the shorter.
struct TexspriteAxes {
    vec3 longer;
    float major;
    float minor;
};

TexspriteAxes texsprite_footprint(vec3 dx, vec3 dy) {
    vec4 ellipse = texsprite_ellipse(vec2(dot(dx, dx), dot(dy, dy)), dot(dx, dy));
    return TexspriteAxes(dx * ellipse.x + dy * ellipse.y, sqrt(ellipse.z), sqrt(max(ellipse.w, 0.0)));
}

#endif
