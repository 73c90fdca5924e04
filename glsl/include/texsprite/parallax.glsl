// Parallax occlusion mapping (Tatarchuk, 2006): where the ray from the eye meets a pattern's heights.
#ifndef TEXSPRITE_PARALLAX_GLSL
#define TEXSPRITE_PARALLAX_GLSL

#include "sampling.glsl"

// The ray takes a step for each of so many texels of the level that is read, and at most so many steps.
const float TEXSPRITE_TEXELS_PER_PARALLAX_STEP = 2.0;
const int TEXSPRITE_MAX_PARALLAX_STEPS = 16;
// The step that has passed under the heights is then halved this many times.
const int TEXSPRITE_PARALLAX_BISECTIONS = 3;
// A ray that crosses less than this many of those texels is not followed, so a far sprite pays nothing.
const float TEXSPRITE_MIN_PARALLAX = 0.1;

// One bilinear tap in the nearest level. At a seam between tiles it keeps to one of them.
float texsprite_height(TexspriteLayer layer, TexspriteImageRecord heights, TexspriteTaps taps, vec2 at) {
    vec4 window = texsprite_window(taps);
    at = mix(at, window.xy + mod(at - window.xy, window.zw - window.xy), texsprite_tiled(taps));
    taps.tiled = bvec2(false);
    int corner = TEXSPRITE_WHOLE_TAP;
    return texsprite_fetch_part(layer, heights, taps, int(taps.lod + 0.5), at, corner).r;
}

// The change of the footprint's `at`. `direction` is the sprite's `parallax` within one tile, and `heights` has the strength `depth`.
vec2 texsprite_parallax(TexspriteLayer layer, TexspriteImageRecord heights, float depth, float surface_height, vec2 direction, TexspriteFootprint footprint) {
    TexspriteTaps taps = texsprite_plan_taps(heights, footprint);
    // From here on, a height is from 0 to 1, with 1 nearest to the eye.
    surface_height = mix(surface_height, 1.0 - surface_height, depth < 0.0);
    direction *= abs(depth);
    vec2 in_texels = direction * vec2(0.5, -0.5) * vec2(ivec2(texsprite_pair(heights.size))) * (footprint.region.zw - footprint.region.xy);
    float crossed = length(in_texels) * exp2(-taps.lod);
    float found = surface_height;
    if (crossed > TEXSPRITE_MIN_PARALLAX) {
        float step = 1.0 / min(ceil(crossed / TEXSPRITE_TEXELS_PER_PARALLAX_STEP), float(TEXSPRITE_MAX_PARALLAX_STEPS));
        // The last points of the ray above and below the heights, each with its clearance.
        vec2 above = vec2(1.0 + step, step);
        vec2 below = vec2(0.0);
        int bisections = -1;
        for (int number = 0; number <= TEXSPRITE_MAX_PARALLAX_STEPS + TEXSPRITE_PARALLAX_BISECTIONS; number++) {
            float ray = mix(0.5 * (above.x + below.x), max(above.x - step, 0.0), bisections < 0);
            float value = texsprite_height(layer, heights, taps, taps.center + in_texels * (ray - surface_height));
            vec2 here = vec2(ray, ray - mix(value, 1.0 - value, depth < 0.0));
            above = mix(above, here, bvec2(here.y > 0.0));
            below = mix(here, below, bvec2(here.y > 0.0));
            bisections += int(bisections >= 0 || here.y <= 0.0);
            if (bisections == TEXSPRITE_PARALLAX_BISECTIONS) {
                break;
            }
        }
        found = mix(above.x, below.x, above.y / max(above.y - below.y, 1e-6));
    }
    return direction * (found - surface_height);
}

#endif
