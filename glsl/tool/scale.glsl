// The colours of the debug views. Include abi.glsl and renderer.glsl first.

// The last of the scale's colours stands for the tree's averages, or for a missing tile.
const int STEPS = TEXSPRITE_SCALE_COLORS.length() - 1;
vec3 from_srgb(uvec3 bytes) {
    vec3 coded = vec3(bytes) / 255.0;
    return mix(pow((coded + 0.055) / 1.055, vec3(2.4)), coded / 12.92, lessThan(coded, vec3(0.04045)));
}

vec3 scale_color(int index) {
    return from_srgb(TEXSPRITE_SCALE_COLORS[index]);
}

// With a little light, so that the shape can be seen.
vec4 shaded(vec3 color) {
    return vec4(color * mix(0.45, 1.0, abs(normalize(texsprite_view_normal).z)), 1.0);
}
