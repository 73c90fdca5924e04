// Generated from texsprite/renderer/light.glsl by `cargo run -p generate-shaders`. Do not edit.
// glTF's metallic-roughness model (appendix B of its specification), in a studio that follows the
// camera. Directions are in the camera's space: x right, y up and z back. The colours and
// directions of the lamps and of the room were chosen by eye. Include numbers.hlsli and types.hlsli first.

// The reflectance of a dielectric whose index of refraction is 1.5.
static const float TEXSPRITE_F0 = 0.04f;
// The lamps are discs, not points. This is the variance that their size adds to a surface's slopes.
static const float TEXSPRITE_LAMP_VARIANCE = 0.0012f;

// What light is linear in: texsprite_diffuse_color and texsprite_metal_color with straight alpha, and the metalness.
struct TexspriteReflectance {
    float3 diffuse;
    float3 metal;
    float metalness;
};

TexspriteReflectance texsprite_new_reflectance(float3 diffuse, float3 metal, float metalness) {
    TexspriteReflectance built;
    built.diffuse = diffuse;
    built.metal = metal;
    built.metalness = metalness;
    return built;
}

// Mixes the light that a white surface would scatter with what a mirror would reflect. `grazing` is Schlick's term.
float3 texsprite_shade(TexspriteReflectance surface, float3 scattered, float3 mirrored, float grazing) {
    float fresnel = lerp(TEXSPRITE_F0, 1.0f, grazing);
    return surface.diffuse * scattered * (1.0f - fresnel)
        + mirrored * (fresnel * (1.0f - surface.metalness) + lerp(surface.metal, (float3)surface.metalness, (float3)grazing));
}

// The light that leaves toward `view`, from a distant source that gives a white surface 1.
float3 texsprite_reflected(TexspriteReflectance surface, float alpha2, float3 normal, float3 view, float3 to_light) {
    float3 halfway = normalize(view + to_light);
    float n_l = max(dot(normal, to_light), 0.0f);
    float n_v = max(dot(normal, view), 1e-3f);
    float n_h = max(dot(normal, halfway), 0.0f);
    float spread = n_h * n_h * (alpha2 - 1.0f) + 1.0f;
    float distribution = alpha2 / (TEXSPRITE_PI * spread * spread);
    float visibility = 1.0f / ((n_l + sqrt(lerp(n_l * n_l, 1.0f, alpha2))) * (n_v + sqrt(lerp(n_v * n_v, 1.0f, alpha2))));
    float specular = TEXSPRITE_PI * distribution * visibility;
    float grazing = pow(clamp(1.0f - dot(view, halfway), 0.0f, 1.0f), 5.0f);
    return texsprite_shade(surface, (float3)1.0f, (float3)specular, grazing) * n_l;
}

// A soft box as a spherical Gaussian, which keeps its power as a blur adds to its variance.
float texsprite_soft_box(float3 direction, float3 to_box, float variance, float blur) {
    return variance / (variance + blur) * exp((dot(direction, normalize(to_box)) - 1.0f) / (variance + blur));
}

// The room's light from a direction, blurred with this variance in radians squared. Its horizon
// and boxes are what a metal shows its shape by.
float3 texsprite_room(float3 direction, float blur) {
    float height = dot(direction, float3(0.0f, 0.98f, 0.2f)) + 0.1f;
    float above = 0.5f + 0.5f * height * rsqrt(height * height + 0.002f + 1.5f * blur);
    return lerp(float3(0.085f, 0.075f, 0.065f), float3(0.2f, 0.215f, 0.25f), (float3)above)
        + float3(1.1f, 1.05f, 0.95f) * texsprite_soft_box(direction, float3(-0.5f, 0.55f, 0.67f), 0.075f, blur)
        + float3(0.55f, 0.6f, 0.7f) * texsprite_soft_box(direction, float3(0.9f, 0.2f, 0.35f), 0.05f, blur)
        + (float3)0.25f * texsprite_soft_box(direction, float3(0.15f, -0.05f, 1.0f), 0.12f, blur);
}

float3 texsprite_light(TexspriteMaterial material, float3 normal, float3 view) {
    float opacity = max(material.color.a, 1e-6f);
    TexspriteReflectance surface = texsprite_new_reflectance(texsprite_diffuse_color(material) / opacity, texsprite_metal_color(material) / opacity, material.metalness);
    float roughness = texsprite_roughness(material);
    float alpha = roughness * roughness;
    float alpha2 = min(alpha * alpha + TEXSPRITE_LAMP_VARIANCE, 1.0f);
    float3 lamps = float3(0.88f, 0.845f, 0.79f) * texsprite_reflected(surface, alpha2, normal, view, normalize(float3(-0.55f, 0.65f, 0.7f)))
        + float3(0.14f, 0.16f, 0.2f) * texsprite_reflected(surface, alpha2, normal, view, normalize(float3(1.0f, 0.1f, 0.15f)));

    // A rough surface reflects from nearer its normal, and less at its rim. A cosine lobe has a
    // variance of about a half.
    float rim = pow(1.0f - clamp(dot(normal, view), 0.0f, 1.0f), 5.0f) * (1.0f - roughness);
    float3 mirrored = texsprite_room(normalize(lerp(reflect(-view, normal), normal, (float3)(0.9f * alpha))), min(2.0f * alpha * alpha, 0.5f));
    return lamps + texsprite_shade(surface, texsprite_room(normal, 0.5f), mirrored, rim) * material.occlusion;
}

// Leaves colours below the knee as they are, and bends brighter ones toward white.
float3 texsprite_tone_map(float3 color) {
    const float KNEE = 0.75f;
    float peak = max(color.r, max(color.g, color.b));
    float excess = max(peak - KNEE, 0.0f);
    float shown = min(peak, KNEE) + (1.0f - KNEE) * excess / (excess + 1.0f - KNEE);
    float3 scaled = color * (shown / max(peak, 1e-9f));
    return lerp(scaled, (float3)shown, (float3)((peak - shown) / (peak - shown + 6.0f)));
}
