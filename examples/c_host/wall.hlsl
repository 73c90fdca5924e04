// wall.frag in HLSL. Slang takes it too.
#include "texsprite/sprites.hlsli"

struct Object {
    uint layer;
};
[[vk::push_constant]] ConstantBuffer<Object> object;

float4 main([[vk::location(0)]] float3 rest : POSITION) : SV_Target {
    TexspritePoint surface = texsprite_point(rest, ddx(rest), ddy(rest), float3(0.0, 0.0, 1.0));
    TexspriteMaterial material = texsprite_material(float4(0.216, 0.216, 0.216, 1.0));
    texsprite_lookup(object.layer, surface, material);
    return material.color;
}
