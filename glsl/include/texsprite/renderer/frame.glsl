// What the built-in renderer gives both of its stages. Include abi/renderer.glsl first.

// Its shaders are also built in a minimal variant, without MSAA, slices and the mesh's own materials. Specialization
// constants cannot remove a stage's inputs, and unused inputs still cost a software driver time for each triangle.
#ifdef TEXSPRITE_MINIMAL
#define TEXSPRITE_VERTEX_COLORS false
#define TEXSPRITE_TEXTURED false
#define TEXSPRITE_MULTISAMPLED false
#define TEXSPRITE_SLICED false
#define TEXSPRITE_ALPHA_TESTED false
#endif

layout(set = TEXSPRITE_FRAME_SET, binding = 0, std140) uniform TexspriteFrame { TexspriteFrameConstants texsprite_frame; };
layout(push_constant) uniform TexspriteInstance { TexspriteInstanceConstants texsprite_instance; };

mat3x4 texsprite_to_view() {
    return mat3x4(texsprite_instance.to_view[0], texsprite_instance.to_view[1], texsprite_instance.to_view[2]);
}
