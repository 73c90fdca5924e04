// The axes of a symmetric 2x2 matrix: of a pixel's footprint, or of a stretch.
#ifndef TEXSPRITE_ELLIPSE_GLSL
#define TEXSPRITE_ELLIPSE_GLSL

// Returns the unit eigenvector of the greater eigenvalue in xy, and the greater and the lesser eigenvalue in z and w.
vec4 texsprite_ellipse(vec2 diagonal, float off_diagonal) {
    float half_difference = 0.5 * (diagonal.x - diagonal.y);
    float root = sqrt(half_difference * half_difference + off_diagonal * off_diagonal);
    // The small term gives a circle some direction.
    float lead = abs(half_difference) + root + 1e-12;
    return vec4(normalize(half_difference >= 0.0 ? vec2(lead, off_diagonal) : vec2(off_diagonal, lead)), 0.5 * (diagonal.x + diagonal.y) + vec2(root, -root));
}

// The longer axis of the footprint that `dx` and `dy` span, and in w the shorter one's length.
vec4 texsprite_footprint(vec3 dx, vec3 dy) {
    vec2 turn = texsprite_ellipse(vec2(dot(dx, dx), dot(dy, dy)), dot(dx, dy)).xy;
    return vec4(dx * turn.x + dy * turn.y, length(dy * turn.x - dx * turn.y));
}

#endif
