// Tracing by ray queries, which any stage can do.
#extension GL_EXT_ray_query : require
#include "world.glsl"
#include "surface.glsl"

Surface trace(vec3 origin, vec3 direction, float max_distance, float earlier) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, world, gl_RayFlagsOpaqueEXT, 0xffu, origin, NEAR, direction, max_distance);
    rayQueryProceedEXT(query);
    if (rayQueryGetIntersectionTypeEXT(query, true) == gl_RayQueryCommittedIntersectionNoneEXT) {
        return Surface(vec3(0.0), vec3(0.0), -1.0);
    }
    return surface_at(rayQueryGetIntersectionPrimitiveIndexEXT(query, true), rayQueryGetIntersectionBarycentricsEXT(query, true),
        mat3(rayQueryGetIntersectionWorldToObjectEXT(query, true)), direction, rayQueryGetIntersectionTEXT(query, true), earlier);
}

bool is_blocked(vec3 origin, vec3 direction) {
    rayQueryEXT query;
    rayQueryInitializeEXT(query, world, gl_RayFlagsOpaqueEXT | gl_RayFlagsTerminateOnFirstHitEXT, 0xffu, origin, NEAR, direction, FAR);
    rayQueryProceedEXT(query);
    return rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;
}

#include "pixel.glsl"
