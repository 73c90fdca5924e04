// Generated from texsprite/renderer/frame.glsl by `cargo run -p generate-shaders`. Do not edit.
// What the built-in renderer gives both of its stages. Include abi/renderer.hlsli first.

// Its shaders are also built in a minimal variant, without MSAA, slices and the mesh's own materials. Specialization
// constants cannot remove a stage's inputs, and unused inputs still cost a software driver time for each triangle.
#ifdef TEXSPRITE_MINIMAL
#define TEXSPRITE_VERTEX_COLORS false
#define TEXSPRITE_TEXTURED false
#define TEXSPRITE_MULTISAMPLED false
#define TEXSPRITE_SLICED false
#define TEXSPRITE_ALPHA_TESTED false
#endif

[[vk::binding(int(0), int(TEXSPRITE_FRAME_SET))]] ConstantBuffer<TexspriteFrameConstants> texsprite_frame;
[[vk::push_constant]] ConstantBuffer<TexspriteInstanceConstants> texsprite_instance;

float3x4 texsprite_to_view() {
    return float3x4(texsprite_instance.to_view[0], texsprite_instance.to_view[1], texsprite_instance.to_view[2]);
}
