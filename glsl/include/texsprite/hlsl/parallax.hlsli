// Generated from texsprite/parallax.glsl by `cargo run -p generate-shaders`. Do not edit.
// Parallax occlusion mapping (Tatarchuk, 2006): where the ray from the eye meets a pattern's heights.
#ifndef TEXSPRITE_PARALLAX_HLSLI
#define TEXSPRITE_PARALLAX_HLSLI

#include "sampling.hlsli"

// The ray takes a step for each of so many texels of the level that is read, and at most so many steps.
static const float TEXSPRITE_TEXELS_PER_PARALLAX_STEP = 2.0f;
static const int TEXSPRITE_MAX_PARALLAX_STEPS = 16;
// The step that has passed under the heights is then halved this many times.
static const int TEXSPRITE_PARALLAX_BISECTIONS = 3;
// A ray that crosses less than this many of those texels is not followed, so a far sprite pays nothing.
static const float TEXSPRITE_MIN_PARALLAX = 0.1f;

// One bilinear tap in the nearest level. At a seam between tiles it keeps to one of them.
float texsprite_height(TexspriteLayer layer, TexspriteImageRecord heights, TexspriteTaps taps, float2 at) {
    float4 window = texsprite_window(taps);
    at = TEXSPRITE_SELECT(at, window.xy + texsprite_mod(at - window.xy, window.zw - window.xy), texsprite_tiled(taps));
    taps.tiled = (bool2)false;
    int corner = TEXSPRITE_WHOLE_TAP;
    return texsprite_fetch_part(layer, heights, taps, int(taps.lod + 0.5f), at, corner).r;
}

// The change of the footprint's `at`. `direction` is the sprite's `parallax` within one tile, and `heights` has the strength `depth`.
float2 texsprite_parallax(TexspriteLayer layer, TexspriteImageRecord heights, float depth, float surface_height, float2 direction, TexspriteFootprint footprint) {
    TexspriteTaps taps = texsprite_plan_taps(heights, footprint);
    // From here on, a height is from 0 to 1, with 1 nearest to the eye.
    surface_height = TEXSPRITE_SELECT(surface_height, 1.0f - surface_height, depth < 0.0f);
    direction *= abs(depth);
    float2 in_texels = direction * float2(0.5f, -0.5f) * float2(int2(texsprite_pair(heights.size))) * (footprint.region.zw - footprint.region.xy);
    float crossed = length(in_texels) * exp2(-taps.lod);
    float found = surface_height;
    if (crossed > TEXSPRITE_MIN_PARALLAX) {
        float step_ = 1.0f / min(ceil(crossed / TEXSPRITE_TEXELS_PER_PARALLAX_STEP), float(TEXSPRITE_MAX_PARALLAX_STEPS));
        // The last points of the ray above and below the heights, each with its clearance.
        float2 above = float2(1.0f + step_, step_);
        float2 below = (float2)0.0f;
        int bisections = -1;
        for (int number = 0; number <= (TEXSPRITE_MAX_PARALLAX_STEPS + TEXSPRITE_PARALLAX_BISECTIONS); number++) {
            float ray = TEXSPRITE_SELECT(0.5f * (above.x + below.x), max(above.x - step_, 0.0f), bisections < 0);
            float value = texsprite_height(layer, heights, taps, taps.center + in_texels * (ray - surface_height));
            float2 here = float2(ray, ray - TEXSPRITE_SELECT(value, 1.0f - value, depth < 0.0f));
            above = TEXSPRITE_SELECT(above, here, (bool2)(here.y > 0.0f));
            below = TEXSPRITE_SELECT(here, below, (bool2)(here.y > 0.0f));
            bisections += int((bisections >= 0) || (here.y <= 0.0f));
            if (bisections == TEXSPRITE_PARALLAX_BISECTIONS) {
                break;
            }
        }
        found = lerp(above.x, below.x, above.y / max(above.y - below.y, 1e-6f));
    }
    return direction * (found - surface_height);
}

#endif
