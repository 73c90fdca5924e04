// Tiles hold the surface as seen along one of the three axes. In tile axes, z is that one.
#ifndef TEXSPRITE_TILE_AXES_GLSL
#define TEXSPRITE_TILE_AXES_GLSL

// A vector in the axes of the tiles that lie across x, across y or else across z, as the two flags say.
vec3 texsprite_in_tile_axes(vec3 vector, bvec2 across) {
    return mix(mix(vector, vector.zxy, across.yyy), vector.yzx, across.xxx);
}

// And back.
vec3 texsprite_in_rest_axes(vec3 vector, bvec2 across) {
    return mix(mix(vector, vector.yzx, across.yyy), vector.zxy, across.xxx);
}

#endif
