// The axes of a symmetric 2x2 matrix: of a pixel's footprint, or of a stretch.
#ifndef TEXSPRITE_ELLIPSE_GLSL
#define TEXSPRITE_ELLIPSE_GLSL

// The unit eigenvector of the greater eigenvalue in xy, and the greater and the lesser in z and w.
vec4 texsprite_ellipse(vec2 diagonal, float skew) {
    float gap = 0.5 * (diagonal.x - diagonal.y);
    float root = sqrt(gap * gap + skew * skew);
    // The small term gives a circle some direction.
    float lead = abs(gap) + root + 1e-12;
    return vec4(normalize(gap >= 0.0 ? vec2(lead, skew) : vec2(skew, lead)), 0.5 * (diagonal.x + diagonal.y) + vec2(root, -root));
}

// The longer axis of the footprint that `dx` and `dy` span, and in w the shorter one's length.
vec4 texsprite_footprint(vec3 dx, vec3 dy) {
    vec2 turn = texsprite_ellipse(vec2(dot(dx, dx), dot(dy, dy)), dot(dx, dy)).xy;
    return vec4(dx * turn.x + dy * turn.y, length(dy * turn.x - dx * turn.y));
}

#endif
