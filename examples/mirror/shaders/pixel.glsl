// The camera, the mirror and the light. The file that includes it defines `trace` and `is_blocked`.

// sRGB, from the top row on.
layout(set = 1, binding = 2, std430) writeonly buffer Pixels { uint pixels[]; };

const vec3 TO_SUN = normalize(vec3(-0.75, 0.7, 0.2));
const vec3 SUN = vec3(1.0, 0.93, 0.82);
const vec3 SKY = vec3(0.5, 0.56, 0.68);
const vec3 BACKGROUND = vec3(0.018, 0.02, 0.026);
const vec3 REFLECTANCE = vec3(0.8, 0.88, 0.88);
const vec3 FRAME_COLOR = vec3(0.16, 0.07, 0.025);
const float FRAME_WIDTH = 0.07;

vec3 shade(Surface surface, vec3 origin, vec3 direction) {
    if (surface.distance < 0.0) {
        return BACKGROUND;
    }
    if (!is_lit) {
        return surface.color;
    }
    float sun = is_blocked(origin + direction * (surface.distance - NEAR), TO_SUN) ? 0.0 : max(dot(surface.normal, TO_SUN), 0.0);
    return surface.color * (SUN * sun + SKY * (0.7 + 0.3 * surface.normal.y));
}

vec3 follow(vec3 origin, vec3 direction) {
    float to_mirror = (mirror_center.y - origin.z) / direction.z;
    vec3 on_mirror = origin + direction * to_mirror;
    vec2 margins = mirror_half_size - abs(on_mirror.xy - vec2(0.0, mirror_center.x));
    float margin = to_mirror > 0.0 ? min(margins.x, margins.y) : -1.0;
    Surface surface = trace(origin, direction, margin > 0.0 ? to_mirror : FAR, 0.0);
    if (surface.distance >= 0.0 || margin <= 0.0) {
        return shade(surface, origin, direction);
    }
    if (margin < FRAME_WIDTH) {
        return FRAME_COLOR;
    }
    vec3 reflected = direction * vec3(1.0, 1.0, -1.0);
    return (is_lit ? REFLECTANCE : vec3(1.0)) * shade(trace(on_mirror, reflected, FAR, to_mirror), on_mirror, reflected);
}

void draw_pixel(uvec2 pixel) {
    vec3 sum = vec3(0.0);
    for (uint ray = 0u; ray < samples * samples; ray++) {
        vec2 from_middle = vec2(pixel) + (vec2(ray % samples, ray / samples) + 0.5) / float(samples) - 0.5 * vec2(size);
        vec3 direction = vec3(from_middle * vec2(pixel_angle, -pixel_angle), -1.0);
        sum += follow(camera_to_world[3].xyz, normalize(mat3(camera_to_world) * direction));
    }
    vec3 color = sum / float(samples * samples);
    vec3 encoded = mix(1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, 12.92 * color, lessThan(color, vec3(0.0031308)));
    pixels[pixel.y * size.x + pixel.x] = packUnorm4x8(vec4(encoded, 1.0));
}
