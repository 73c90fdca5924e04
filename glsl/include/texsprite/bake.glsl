// The fragment shader that draws the composite in UV space (1.3.4 of the chapter), whole but for one
// function. To bake with a projector, blend or shading of your own, compile
//
//     #version 450
//     #include <texsprite/sprites.glsl>
//     #include <texsprite/bake.glsl>
//     void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material) { ... }
//
// and give it to BakeDesc::fragment_shader. The rest may change.
#ifndef TEXSPRITE_BAKE_GLSL
#define TEXSPRITE_BAKE_GLSL

#include "numbers.glsl"
#include "types.glsl"
#include "abi/bake.glsl"
#include "bake/edges.glsl"
#include "bake/triangles.glsl"

// In the coarser MIP levels, a texel that is only near a triangle counts this much as one that it covers.
const float TEXSPRITE_BORDER_WEIGHT = 1.0 / 32.0;
// Such a texel's depth is x, plus y times its distance. So the nearest triangle takes each texel, however thin it is,
// and one that covers the texel, at depth 0, comes first.
const vec2 TEXSPRITE_BORDER_DEPTH = vec2(0.01, 0.5);

layout(location = 0) flat in uint texsprite_triangle;
// Added to the triangle's corners, in texels, where the texture repeats.
layout(location = 1) flat in vec2 texsprite_tile;
layout(location = 0) out vec4 texsprite_out_value;
layout(location = 1) out float texsprite_out_weight;

void texsprite_shade_layer(uint layer, TexspritePoint point, inout TexspriteMaterial material);

// The material under the first layer. `weights` are barycentric, and `dx` and `dy` their change over a texel.
TexspriteMaterial texsprite_bake_base(TexspritePoint point, vec3 weights, vec3 dx, vec3 dy);

#ifndef TEXSPRITE_BAKE_BASE
TexspriteMaterial texsprite_bake_base(TexspritePoint point, vec3 weights, vec3 dx, vec3 dy) {
    TexspriteMaterial material = texsprite_material(texsprite_bake.color);
    material.roughness = texsprite_bake.roughness;
    material.metalness = texsprite_bake.metalness;
    return material;
}
#endif

// The unit normal that a reader turns back into the one of this surface gradient. `tangent` is interpolated, and has the
// bitangent's sign in w. If it is zero, x is along the triangle's u, and y toward the top of the image.
vec3 texsprite_in_tangent_space(TexspritePoint point, vec4 tangent, vec3 gradient) {
    vec3 along_u = point.dx / max(length(point.dx), 1e-30);
    along_u -= point.normal * dot(along_u, point.normal);
    bool has_tangent = dot(tangent.xyz, tangent.xyz) > 1e-6;
    vec3 right = has_tangent ? tangent.xyz : along_u;
    right /= max(length(right), 1e-6);
    vec3 up = cross(point.normal, right);
    float hand = (has_tangent ? tangent.w < 0.0 : dot(up, point.dy) > 0.0) ? -1.0 : 1.0;
    // An interpolated tangent is not at right angles to the normal, and readers leave it so. This inverts their frame.
    vec3 normal = point.normal * (1.0 + dot(gradient, point.normal)) - gradient;
    return normalize(vec3(dot(normal, cross(up, point.normal)), hand * dot(normal, up), dot(normal, cross(right, up)) + 1e-12));
}

void main() {
    mat3x2 texels = texsprite_triangle_texels(texsprite_triangle);
    vec2 to_texel = texsprite_tile - gl_FragCoord.xy;
    vec3 xs = vec3(texels[0].x, texels[1].x, texels[2].x) + to_texel.x;
    vec3 ys = vec3(texels[0].y, texels[1].y, texels[2].y) + to_texel.y;
    float area = determinant(mat2(texels[1] - texels[0], texels[2] - texels[0]));
    area = area < 0.0 ? min(area, -1e-12) : max(area, 1e-12);
    vec3 weights = cross(xs, ys) / area;
    vec4 edge = texsprite_nearest_on_edges(mat3x2(xs.x, ys.x, xs.y, ys.y, xs.z, ys.z));
    bool inside = all(greaterThanEqual(weights, vec3(0.0))) && abs(area) > 1e-3;
    if (!inside && edge.w > TEXSPRITE_BORDER) {
        discard;
    }
    weights = inside ? weights / dot(weights, vec3(1.0)) : edge.xyz;
    gl_FragDepth = inside ? 0.0 : TEXSPRITE_BORDER_DEPTH.x + TEXSPRITE_BORDER_DEPTH.y * edge.w;
    texsprite_out_weight = inside ? 1.0 : TEXSPRITE_BORDER_WEIGHT;

    // The footprint of a texel that is wider than its triangle is limited to that triangle.
    vec3 dx = (ys.yzx - ys.zxy) / area;
    vec3 dy = (xs.zxy - xs.yzx) / area;
    dx /= max(0.5 * dot(abs(dx), vec3(1.0)), 1.0);
    dy /= max(0.5 * dot(abs(dy), vec3(1.0)), 1.0);
    mat3x4 corners = texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_POSITION);
    mat2x3 edges = mat2x3(corners[1].xyz - corners[0].xyz, corners[2].xyz - corners[0].xyz);
    TexspritePoint point = texsprite_point(corners[0].xyz + edges * weights.yz, edges * dx.yz, edges * dy.yz,
                                           (texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_NORMAL) * weights).xyz + 1e-9);
    point.distance = texsprite_bake.distance;
    point.mask = texsprite_bake.mask;
    if (texsprite_bake.attribute_count > TEXSPRITE_TRIANGLE_ATTRIBUTE_UVS) {
        mat3x2 uvs = mat3x2(texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_UVS));
        point.uv = uvs * weights;
        point.uv_dx = uvs * dx;
        point.uv_dy = uvs * dy;
        vec4 part = texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_PART)[0];
        point.part = uint(part.x);
        point.back = part.y > 0.0;
    }
    TexspriteMaterial material = texsprite_bake_base(point, weights, dx, dy);
    for (uint layer = 0u; layer < texsprite_bake.layer_count; layer++) {
        texsprite_shade_layer(texsprite_bake.layers[layer / 4u][layer % 4u], point, material);
    }

    if (texsprite_bake.channel == TEXSPRITE_CHANNEL_COLOR) {
        texsprite_out_value = material.color;
    } else if (texsprite_bake.channel == TEXSPRITE_CHANNEL_NORMAL) {
        vec4 tangent = texsprite_triangle_attribute(texsprite_triangle, TEXSPRITE_TRIANGLE_ATTRIBUTE_BAKED_TANGENT) * weights;
        texsprite_out_value = vec4(0.5 + 0.5 * texsprite_in_tangent_space(point, tangent, material.gradient), 1.0);
    } else if (texsprite_bake.channel == TEXSPRITE_CHANNEL_ORM) {
        texsprite_out_value = vec4(material.occlusion, texsprite_roughness(material), material.metalness, 1.0);
    } else {
        texsprite_out_value = vec4(material.emission, 1.0);
    }
    // Past the largest half float, every average above it would be infinite.
    texsprite_out_value = clamp(texsprite_out_value, 0.0, TEXSPRITE_HALF_MAX);
}

#endif
