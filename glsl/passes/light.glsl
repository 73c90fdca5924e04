// A studio that follows the camera: two lights and a sky, on glTF's dielectric.

const float PI = 3.14159265;
const float ROUGHNESS = 0.45;
// The reflectance of a dielectric whose index of refraction is 1.5.
const float F0 = 0.04;

// The light that leaves toward `view`, from a distant source that gives a white surface 1.
vec3 reflected(vec3 albedo, vec3 normal, vec3 view, vec3 to_light) {
    vec3 halfway = normalize(view + to_light);
    float n_l = max(dot(normal, to_light), 0.0);
    float n_v = max(dot(normal, view), 1e-3);
    float n_h = max(dot(normal, halfway), 0.0);
    float alpha2 = pow(ROUGHNESS, 4.0);
    float spread = n_h * n_h * (alpha2 - 1.0) + 1.0;
    float distribution = alpha2 / (PI * spread * spread);
    float visibility = 1.0 / ((n_l + sqrt(mix(n_l * n_l, 1.0, alpha2))) * (n_v + sqrt(mix(n_v * n_v, 1.0, alpha2))));
    float fresnel = mix(F0, 1.0, pow(clamp(1.0 - dot(view, halfway), 0.0, 1.0), 5.0));
    return mix(albedo, vec3(PI * distribution * visibility), fresnel) * n_l;
}

// Directions are in the camera's space: x right, y up and z back.
vec3 light(vec3 albedo, vec3 normal, vec3 view) {
    vec3 key = normalize(vec3(-0.55, 0.65, 0.7));
    vec3 fill = normalize(vec3(1.0, 0.1, 0.15));
    vec3 sky = mix(vec3(0.10, 0.09, 0.08), vec3(0.24, 0.26, 0.30), 0.5 + 0.5 * normal.y);
    return vec3(1.0, 0.96, 0.9) * reflected(albedo, normal, view, key)
        + vec3(0.2, 0.23, 0.28) * reflected(albedo, normal, view, fill)
        + sky * albedo;
}

// Leaves colours below the knee as they are, and bends brighter ones toward white.
vec3 tone_map(vec3 color) {
    const float KNEE = 0.75;
    float peak = max(color.r, max(color.g, color.b));
    float excess = max(peak - KNEE, 0.0);
    float lost = excess * excess / (excess + 1.0 - KNEE);
    vec3 scaled = color * (1.0 - lost / max(peak, KNEE));
    return mix(scaled, vec3(peak - lost), lost / (lost + 6.0));
}
