#version 450
// A host's fragment shader with one lookup, which uses every channel of the material. scripts/shader-stats measures it.
struct Object {
    uint layer;
    uvec2 store_address;
};
layout(push_constant) uniform Constants { Object object; };

#ifdef BY_ADDRESS
#define TEXSPRITE_STORE_ADDRESS object.store_address
#endif
#ifdef CACHED
// It is measured with the renderer's sets, of which this is a hook's.
#define TEXSPRITE_CACHE_SET 3
#include <texsprite/cache.glsl>
#else
#include <texsprite/sprites.glsl>
#endif

layout(location = 0) in vec3 rest;
layout(location = 1) in vec3 rest_normal;
layout(location = 0) out vec4 color;

#ifdef TEXSPRITE_CUSTOM_TEXTURES
// It is measured with the renderer's sets, whose materials have an image here.
layout(set = 2, binding = 1) uniform sampler2D own_texture;

vec4 texsprite_custom_texture(uint number, vec2 uv, vec2 dx, vec2 dy) {
    return textureGrad(own_texture, uv + float(number), dx, dy);
}
#endif

void main() {
    TexspritePoint point = texsprite_point(rest, dFdx(rest), dFdy(rest), rest_normal);
#ifdef HAS_VIEW
    point.view = -rest;
#endif
    TexspriteMaterial material = texsprite_material(vec4(0.5));
#ifdef CACHED
    texsprite_lookup_cached(object.layer, point, material);
#else
    texsprite_lookup(object.layer, point, material);
#endif
    vec3 normal = texsprite_normal(material, point, rest_normal, point.dx, point.dy);
    color = material.color + vec4(material.emission + normal + texsprite_metal_color(material), texsprite_roughness(material)) * (material.occlusion * material.metalness);
}
