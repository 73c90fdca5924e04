#version 450
// Lays out the structs that the passes read 16 bytes at a time, for the test that compares them.
#define main unused_main
#include <texsprite/animate.glsl>
#undef main
#include <texsprite/bricks.glsl>
#include <texsprite/exchange.glsl>
#include "../passes/liquid.glsl"
#include "../passes/records.glsl"

layout(set = 1, binding = 0, std430) buffer All { TexspriteAnimation animation; TexspriteWaves waves; TexspriteStyle style;
    Anchors anchors; Cell cell; Sample taken; TexspriteDetails details;
    TexspriteOctreeHeader octree; LiquidCell liquid_cell; LiquidPour pour; LiquidConstants liquid; TexspritePatchHeader patches; };

void texsprite_animate(vec4 parameters, inout TexspriteMotion motion) {}

void main() {
    cell.first = animation.slot + anchors.slot + taken.normal + details.tag + texsprite_job.count;
}
