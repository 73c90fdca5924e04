#version 460
#extension GL_EXT_ray_tracing : require
#include "world.glsl"
#include "surface.glsl"

layout(location = 0) rayPayloadInEXT Surface found;
hitAttributeEXT vec2 barycentrics;

void main() {
    found = surface_at(gl_PrimitiveID, barycentrics, mat3(gl_WorldToObjectEXT), gl_WorldRayDirectionEXT, gl_HitTEXT, found.distance);
}
