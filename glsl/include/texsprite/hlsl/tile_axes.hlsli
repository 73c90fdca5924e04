// Generated from texsprite/tile_axes.glsl by `cargo run -p generate-shaders`. Do not edit.
// Tiles hold the surface as seen along one of the three axes. In tile axes, z is that one.
#ifndef TEXSPRITE_TILE_AXES_HLSLI
#define TEXSPRITE_TILE_AXES_HLSLI

// A vector in the axes of the tiles that lie across x, across y or else across z, as the two flags say.
float3 texsprite_in_tile_axes(float3 vector_, bool2 across) {
    return TEXSPRITE_SELECT(TEXSPRITE_SELECT(vector_, vector_.zxy, across.yyy), vector_.yzx, across.xxx);
}

// And back.
float3 texsprite_in_rest_axes(float3 vector_, bool2 across) {
    return TEXSPRITE_SELECT(TEXSPRITE_SELECT(vector_, vector_.yzx, across.yyy), vector_.zxy, across.xxx);
}

#endif
