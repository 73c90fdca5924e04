#version 450
// Bins a layer's sprites in two passes. In the first, each sprite joins a chain in every cluster that it meets.
// In the second, each cluster turns its chain into a leaf vector, from the top sprite down.
#include <texsprite/layer.glsl>
#include "clusters.glsl"

layout(local_size_x = TEXSPRITE_CLUSTER_GROUP_SIZE) in;

layout(SLOT(TEXSPRITE_CLUSTER_BINDING_LISTS), std430) buffer Lists { uint lists[]; };
// A rank, and the next link. They are counted from 1.
layout(SLOT(TEXSPRITE_CLUSTER_BINDING_LINKS), std430) buffer Links { uvec2 links[]; };
// For each layer, the slots from the bottom sprite up.
layout(SLOT(TEXSPRITE_CLUSTER_BINDING_SLOTS), std430) readonly buffer Slots { uint slots[]; };

layout(push_constant) uniform Job { TexspriteClusterJob job; };

// The word of `lists` that counts the entries which the second pass has placed.
const uint LIST_COUNTER = TEXSPRITE_CLUSTER_LINK_COUNTER + 1u;

void bin(uint rank, uint part) {
    TexspriteLayer layer = texsprite_layer(job.layer);
    uint slot = slots[job.first_slot + rank];
    TexspriteSpriteRecord record = texsprite_record(layer, slot);
    mat3 rows = texsprite_rows(record.rows);
    vec3 center = texsprite_center(record.rows);
    // The same volume as the tree is given.
    float limit = 1.0 + TEXSPRITE_ROUNDING_MARGIN + layer.margin;
    float radius = limit + texsprite_extra_reach(record.pattern);
    if (texsprite_has(TEXSPRITE_BENDING_PROJECTORS) && texsprite_unpack_sprite_facing(record.facing).has_details) {
        uint details = texsprite_details_address(layer, slot);
        vec4 sphere = texsprite_bounding_sphere(details);
        if (sphere.w > 0.0) {
            TexspriteProjectorRecord projector = texsprite_read_projector_record(details + TEXSPRITE_DETAILS_RECORD_QUADS);
            vec3 half_box = texsprite_projector_numbers(projector.box_half).xyz;
            rows = mat3(1.0 / sphere.w);
            center = sphere.xyz;
            radius = limit;
            // Only a long, thin sprite has a box within its sphere.
            if (min(half_box.x, half_box.y) < 1.0) {
                mat3 frame = mat3(projector.right, projector.up, cross(projector.right, projector.up));
                half_box *= sphere.w / (1.0 + layer.margin);
                rows = mat3(frame[0] / half_box.x, frame[1] / half_box.y, frame[2] / half_box.z);
                center += frame * texsprite_projector_numbers(projector.box_center).xyz * sphere.w;
                radius = 2.0 * limit;
            }
        }
    }
    mat3x4 to_view = mat3x4(clusters.to_view[0], clusters.to_view[1], clusters.to_view[2]);
    center = vec4(center - clusters.center, 1.0) * to_view;
    rows = inverse(mat3(to_view)) * rows;
    float unit = length(rows[0]);
    mat3 axes = transpose(inverse(rows / unit)) / unit;
    vec3 extent = limit * abs(axes[2]) + min(limit * (abs(axes[0]) + abs(axes[1])), radius * sqrt(axes[0] * axes[0] + axes[1] * axes[1]));

    vec3 low = min(to_grid(center - extent * vec3(1.0, 1.0, -1.0)), to_grid(center - extent));
    vec3 high = max(to_grid(center + extent * vec3(1.0, 1.0, -1.0)), to_grid(center + extent));
    if (any(lessThan(high, vec3(0.0))) || any(greaterThan(low, vec3(clusters.counts)))) {
        return;
    }
    uvec3 first = cluster_at(low);
    uvec3 span = cluster_at(high) - first + 1u;
    vec3 side = 1.0 / clusters.scale;
    bool perspective = clusters.perspective != 0u;
    for (uint number = part; number < span.x * span.y * span.z; number += job.invocations_per_sprite) {
        // Floats divide faster, and the half keeps them exact.
        uint row = uint((float(number) + 0.5) / float(span.x));
        uint slice = uint((float(row) + 0.5) / float(span.y));
        uvec3 cluster = first + uvec3(number - row * span.x, row - slice * span.y, slice);
        vec3 middle = (vec3(cluster) + 0.5 - clusters.offset) * side;
        vec3 ray = vec3(perspective ? middle.xy : vec2(0.0), -1.0);
        vec3 at = (vec3(perspective ? vec2(0.0) : middle.xy, 0.0) + ray * middle.z - center) * rows;
        // A box round the cluster, in the sprite's frame. One of its sides runs along the view.
        vec2 across = 0.5 * side.xy * (perspective ? middle.z + 0.5 * side.z : 1.0);
        mat3 box = mat3(vec3(across.x, 0.0, 0.0) * rows, vec3(0.0, across.y, 0.0) * rows, 0.5 * side.z * ray * rows);
        float outward = dot(at.xy, at.xy);
        float beyond = outward - dot(abs(vec3(at.xy, 0.0) * box), vec3(1.0));
        if (all(lessThanEqual(abs(at), limit + abs(box[0]) + abs(box[1]) + abs(box[2])))
            && (beyond <= 0.0 || beyond * beyond <= radius * radius * outward)) {
            uint link = atomicAdd(lists[TEXSPRITE_CLUSTER_LINK_COUNTER], 1u);
            if (link < clusters.capacity) {
                links[link] = uvec2(rank, atomicExchange(lists[head_of(job.table, cluster)], link + 1u));
            }
        }
    }
}

// Sprites are binned from the bottom one up, so a chain is nearly in order already.
void sort(uint head) {
    uint chain = lists[head];
    if (chain == 0u) {
        return;
    }
    uint count = 0u;
    for (uint link = chain; link != 0u; link = links[link - 1u].y) {
        count++;
    }
    uint first = job.first_list + atomicAdd(lists[LIST_COUNTER], count);
    for (uint done = 0u; done < count; done++) {
        uvec2 link = links[chain - 1u];
        chain = link.y;
        lists[first + done] = link.x;
    }
    // Shell's sort, whose gaps are 1, 4, 13 and so on. A short list has only the last.
    uint gap = 1u;
    while (gap * 16u < count) {
        gap = 3u * gap + 1u;
    }
    for (; gap > 0u; gap /= 3u) {
        for (uint next = first + gap; next < first + count; next++) {
            uint rank = lists[next];
            uint place = next;
            while (place >= first + gap && lists[place - gap] < rank) {
                lists[place] = lists[place - gap];
                place -= gap;
            }
            lists[place] = rank;
        }
    }
    for (uint done = 0u; done < count; done++) {
        lists[first + done] = slots[job.first_slot + lists[first + done]] | uint(done + 1u == count) * TEXSPRITE_LAST_ENTRY;
    }
    lists[head] = first;
}

void main() {
    uint item = gl_GlobalInvocationID.x + gl_GlobalInvocationID.y * gl_NumWorkGroups.x * gl_WorkGroupSize.x;
    if (TEXSPRITE_CLUSTER_SORT) {
        if (item < clusters.counts.x * clusters.counts.y * clusters.counts.z) {
            sort(head_of(job.table, uvec3(0u)) + item);
        }
    } else if (item / job.invocations_per_sprite < job.sprites) {
        bin(item / job.invocations_per_sprite, item % job.invocations_per_sprite);
    }
}
