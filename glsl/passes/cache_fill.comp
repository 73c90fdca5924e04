#version 450
// Looks a stack of layers up at one texel of a tile of the surface cache.
//
// Every layer that can be cached multiplies each channel of the material by something, and adds something. So the stack is
// applied to a material of zeros, which gives what it adds, and to one of ones, which gives what it multiplies by.
#include <texsprite/sprites.glsl>
#include <texsprite/bake/edges.glsl>
#include "cache_pass.glsl"

// A texel's footprint is at most this many texels deep along each of its sides, however steep its triangle is.
const float MAX_SLOPE = 1.5;

struct Probes {
    TexspriteMaterial zeros;
    TexspriteMaterial ones;
};

// The point of a texel's triangle that is nearest to its centre. A point off the surface would find no sprites.
TexspritePoint point_of(TexspriteCacheFillJob job, TexspriteCacheTexel texel) {
    uint address = job.triangles + TEXSPRITE_CACHE_TRIANGLE_QUADS * texel.triangle;
    uvec4 quads[TEXSPRITE_CACHE_TRIANGLE_QUADS] = {work[address], work[address + 1u], work[address + 2u], work[address + 3u],
                                                   work[address + 4u], work[address + 5u], work[address + 6u]};
    TexspriteCacheTriangle triangle = texsprite_unpack_cache_triangle(quads);
    mat3x4 corners = mat3x4(triangle.corners[0], triangle.corners[1], triangle.corners[2]);
    mat3x4 normals = mat3x4(triangle.normals[0], triangle.normals[1], triangle.normals[2]);
    vec2 center = vec2(texel.x, texel.y) + 0.5;
    vec3 xs = vec3(corners[0].x, corners[1].x, corners[2].x) - center.x;
    vec3 ys = vec3(corners[0].y, corners[1].y, corners[2].y) - center.y;
    float area = determinant(mat2(corners[1].xy - corners[0].xy, corners[2].xy - corners[0].xy));
    area = area < 0.0 ? min(area, -1e-20) : max(area, 1e-20);
    vec3 weights = cross(xs, ys) / area;
    bool is_inside = all(greaterThanEqual(weights, vec3(0.0))) && dot(weights, vec3(1.0)) > 0.5;
    weights = is_inside ? weights / dot(weights, vec3(1.0)) : texsprite_nearest_on_edges(mat3x2(xs.x, ys.x, xs.y, ys.y, xs.z, ys.z)).xyz;
    vec3 along_x = (ys.yzx - ys.zxy) / area;
    vec3 along_y = (xs.zxy - xs.yzx) / area;

    TexspriteCacheKeyY key = texsprite_unpack_cache_key_y(job.key);
    bvec2 across = equal(uvec2(key.direction % 3u), uvec2(0u, 1u));
    vec4 at = corners * weights;
    vec4 normal = normals * weights;
    vec3 heights = vec3(corners[0].z, corners[1].z, corners[2].z) - corners[0].z;
    vec2 slope = clamp(vec2(dot(heights, along_x), dot(heights, along_y)), -MAX_SLOPE, MAX_SLOPE);
    TexspritePoint point = texsprite_point(job.origin + texsprite_in_rest_axes(vec3(is_inside ? center : at.xy, at.z), across) * job.texel_size,
                                           texsprite_in_rest_axes(vec3(1.0, 0.0, slope.x), across) * job.texel_size,
                                           texsprite_in_rest_axes(vec3(0.0, 1.0, slope.y), across) * job.texel_size,
                                           (key.back ? -normal.xyz : normal.xyz) + 1e-9);
    mat3x2 uvs = mat3x2(corners[0].w, normals[0].w, corners[1].w, normals[1].w, corners[2].w, normals[2].w);
    point.uv = vec2(at.w, normal.w);
    point.uv_dx = uvs * along_x;
    point.uv_dy = uvs * along_y;
    point.back = key.back;
    point.part = triangle.part;
    return point;
}

void apply_octree(uint index, TexspritePoint point, inout Probes probes) {
    vec4 color = texsprite_octree_color(index, point);
    probes.zeros.color = color + probes.zeros.color * (1.0 - color.a);
    probes.ones.color = color + probes.ones.color * (1.0 - color.a);
    probes.zeros.emission *= 1.0 - color.a;
    probes.ones.emission *= 1.0 - color.a;
}

// A patch texture covers the channels that it has. Those that it lacks stay negative here.
void apply_patches(uint index, TexspritePoint point, inout Probes probes) {
    TexspritePatchHeader header = texsprite_patch_header(index);
    TexspriteMaterial own = TexspriteMaterial(vec4(0.0), vec3(0.0), -1.0, 0.0, -1.0, 0.0, vec3(0.0), vec3(0.0));
    texsprite_apply_patches(header, point, 1.0, own);
    float opacity = texsprite_layer_opacity(header.prefix);
    if (own.color.a > 0.0) {
        probes.zeros.color = mix(probes.zeros.color, own.color, opacity);
        probes.ones.color = mix(probes.ones.color, own.color, opacity);
        probes.zeros.emission *= 1.0 - opacity;
        probes.ones.emission *= 1.0 - opacity;
    }
    if (own.variance > -0.5) {
        probes.zeros.gradient = mix(probes.zeros.gradient, own.gradient, opacity);
        probes.zeros.variance = mix(probes.zeros.variance, own.variance, opacity);
        probes.ones.variance = mix(probes.ones.variance, own.variance, opacity);
    }
    if (own.roughness > -0.5) {
        probes.zeros.roughness = mix(probes.zeros.roughness, own.roughness, opacity);
        probes.ones.roughness = mix(probes.ones.roughness, own.roughness, opacity);
    }
}

void write_texel(ivec3 texel, Probes probes) {
    TexspriteMaterial added = probes.zeros;
    vec3 orm = vec3(added.occlusion, added.roughness, added.metalness);
    vec3 orm_opacities = 1.0 - (vec3(probes.ones.occlusion, probes.ones.roughness, probes.ones.metalness) - orm);
    write_color(texel, 0.0, added.color);
    // What hides emission hides alpha too, and emission has no upper limit to spoil the difference.
    write_color(texel, batch.transmittance, vec4(probes.ones.color.rgb - added.color.rgb, probes.ones.emission.r - added.emission.r));
    write_color(texel, batch.orm, vec4(orm, orm_opacities.y));
    write_color(texel, batch.orm_opacities, vec4(orm_opacities.xz, 0.0, 0.0));
    write_map(texel, batch.gradient, vec4(added.gradient, 1.0 - (probes.ones.variance - added.variance)));
    write_map(texel, batch.emission, vec4(added.emission, added.variance));
}

void main() {
    uvec4 group = work[batch.groups + gl_WorkGroupID.x];
    if (gl_LocalInvocationID.x >= group.z) {
        return;
    }
    uvec4 quads[TEXSPRITE_CACHE_FILL_JOB_QUADS] = {work[group.x], work[group.x + 1u]};
    TexspriteCacheFillJob job = texsprite_unpack_cache_fill_job(quads);
    TexspriteCacheTexel texel = texsprite_unpack_cache_texel(work_words[group.y + gl_LocalInvocationID.x]);
    TexspritePoint point = point_of(job, texel);

    Probes probes = Probes(TexspriteMaterial(vec4(0.0), vec3(0.0), 0.0, 0.0, 0.0, 0.0, vec3(0.0), vec3(0.0)),
                           TexspriteMaterial(vec4(1.0), vec3(0.0), 1.0, 1.0, 1.0, 1.0, vec3(1.0), vec3(0.0)));
    uint layer_count = work_words[job.layers];
    for (uint number = 1u; number <= layer_count; number++) {
        uint index = work_words[job.layers + number];
        if (texsprite_holds_sprites(index)) {
            TexspriteLayer layer = texsprite_layer(index);
            TexspriteInk ink = texsprite_layer_ink(layer, point);
            texsprite_apply(layer, ink, probes.zeros);
            texsprite_apply(layer, ink, probes.ones);
        } else if (texsprite_is(texsprite_prefix(index), TEXSPRITE_LAYER_KIND_OCTREE)) {
            apply_octree(index, point, probes);
        } else {
            apply_patches(index, point, probes);
        }
    }
    write_texel(atlas_texel(job.place, uvec2(texel.x, texel.y)), probes);
}
