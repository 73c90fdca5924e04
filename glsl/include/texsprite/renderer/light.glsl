// glTF's metallic-roughness model (appendix B of its specification), in a studio that follows the
// camera. Directions are in the camera's space: x right, y up and z back. The colours and
// directions of the lamps and of the room were chosen by eye. Include numbers.glsl and types.glsl first.

// The reflectance of a dielectric whose index of refraction is 1.5.
const float TEXSPRITE_F0 = 0.04;
// The lamps are discs, not points. This is the variance that their size adds to a surface's slopes.
const float TEXSPRITE_LAMP_VARIANCE = 0.0012;

// What light is linear in: texsprite_diffuse_color and texsprite_metal_color with straight alpha, and the metalness.
struct TexspriteReflectance {
    vec3 diffuse;
    vec3 metal;
    float metalness;
};

// Mixes the light that a white surface would scatter with what a mirror would reflect. `grazing` is Schlick's term.
vec3 texsprite_shade(TexspriteReflectance surface, vec3 scattered, vec3 mirrored, float grazing) {
    float fresnel = mix(TEXSPRITE_F0, 1.0, grazing);
    return surface.diffuse * scattered * (1.0 - fresnel)
        + mirrored * (fresnel * (1.0 - surface.metalness) + mix(surface.metal, vec3(surface.metalness), grazing));
}

// The light that leaves toward `view`, from a distant source that gives a white surface 1.
vec3 texsprite_reflected(TexspriteReflectance surface, float alpha2, vec3 normal, vec3 view, vec3 to_light) {
    vec3 halfway = normalize(view + to_light);
    float n_l = max(dot(normal, to_light), 0.0);
    float n_v = max(dot(normal, view), 1e-3);
    float n_h = max(dot(normal, halfway), 0.0);
    float spread = n_h * n_h * (alpha2 - 1.0) + 1.0;
    float distribution = alpha2 / (TEXSPRITE_PI * spread * spread);
    float visibility = 1.0 / ((n_l + sqrt(mix(n_l * n_l, 1.0, alpha2))) * (n_v + sqrt(mix(n_v * n_v, 1.0, alpha2))));
    float specular = TEXSPRITE_PI * distribution * visibility;
    float grazing = pow(clamp(1.0 - dot(view, halfway), 0.0, 1.0), 5.0);
    return texsprite_shade(surface, vec3(1.0), vec3(specular), grazing) * n_l;
}

// A soft box as a spherical Gaussian, which keeps its power as a blur adds to its variance.
float texsprite_soft_box(vec3 direction, vec3 to_box, float variance, float blur) {
    return variance / (variance + blur) * exp((dot(direction, normalize(to_box)) - 1.0) / (variance + blur));
}

// The room's light from a direction, blurred with this variance in radians squared. Its horizon
// and boxes are what a metal shows its shape by.
vec3 texsprite_room(vec3 direction, float blur) {
    float height = dot(direction, vec3(0.0, 0.98, 0.2)) + 0.1;
    float above = 0.5 + 0.5 * height * inversesqrt(height * height + 0.002 + 1.5 * blur);
    return mix(vec3(0.085, 0.075, 0.065), vec3(0.2, 0.215, 0.25), above)
        + vec3(1.1, 1.05, 0.95) * texsprite_soft_box(direction, vec3(-0.5, 0.55, 0.67), 0.075, blur)
        + vec3(0.55, 0.6, 0.7) * texsprite_soft_box(direction, vec3(0.9, 0.2, 0.35), 0.05, blur)
        + vec3(0.25) * texsprite_soft_box(direction, vec3(0.15, -0.05, 1.0), 0.12, blur);
}

vec3 texsprite_light(TexspriteMaterial material, vec3 normal, vec3 view) {
    float opacity = max(material.color.a, 1e-6);
    TexspriteReflectance surface = TexspriteReflectance(texsprite_diffuse_color(material) / opacity, texsprite_metal_color(material) / opacity, material.metalness);
    float roughness = texsprite_roughness(material);
    float alpha = roughness * roughness;
    float alpha2 = min(alpha * alpha + TEXSPRITE_LAMP_VARIANCE, 1.0);
    vec3 lamps = vec3(0.88, 0.845, 0.79) * texsprite_reflected(surface, alpha2, normal, view, normalize(vec3(-0.55, 0.65, 0.7)))
        + vec3(0.14, 0.16, 0.2) * texsprite_reflected(surface, alpha2, normal, view, normalize(vec3(1.0, 0.1, 0.15)));

    // A rough surface reflects from nearer its normal, and less at its rim. A cosine lobe has a
    // variance of about a half.
    float rim = pow(1.0 - clamp(dot(normal, view), 0.0, 1.0), 5.0) * (1.0 - roughness);
    vec3 mirrored = texsprite_room(normalize(mix(reflect(-view, normal), normal, 0.9 * alpha)), min(2.0 * alpha * alpha, 0.5));
    return lamps + texsprite_shade(surface, texsprite_room(normal, 0.5), mirrored, rim) * material.occlusion;
}

// Leaves colours below the knee as they are, and bends brighter ones toward white.
vec3 texsprite_tone_map(vec3 color) {
    const float KNEE = 0.75;
    float peak = max(color.r, max(color.g, color.b));
    float excess = max(peak - KNEE, 0.0);
    float shown = min(peak, KNEE) + (1.0 - KNEE) * excess / (excess + 1.0 - KNEE);
    vec3 scaled = color * (shown / max(peak, 1e-9));
    return mix(scaled, vec3(shown), (peak - shown) / (peak - shown + 6.0));
}
