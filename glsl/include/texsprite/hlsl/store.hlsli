// Generated from texsprite/store.glsl by `cargo run -p generate-shaders`. Do not edit.
// The descriptor set of a gpu::Store, and reads of its buffer. An address counts words of 4 bytes, quads of 16 or
// blocks of 64.
#ifndef TEXSPRITE_STORE_HLSLI
#define TEXSPRITE_STORE_HLSLI

#include "abi/store.hlsli"
#include "abi/version.hlsli"

#ifndef TEXSPRITE_SET
#define TEXSPRITE_SET 0
#endif

// The first of the lookup's bindings. Define it only for a descriptor set of your own: see Store::layout_bindings.
#ifndef TEXSPRITE_BINDING
#define TEXSPRITE_BINDING 0
#endif

// Whether the shader has code for any of these features. It is a function, because spirv-opt does not fold a
// constant that is derived from a specialization constant.
bool texsprite_has(uint features) {
    return (texsprite_specialized(TEXSPRITE_FEATURES) & features) != 0u;
}

bool texsprite_has_kind(uint kind) {
    return texsprite_has((1u << TEXSPRITE_FIRST_KIND_BIT) << kind);
}

// Whether a header with this prefix is of a kind, and the shader has code for that kind.
bool texsprite_is(uint prefix, uint kind) {
    return texsprite_has_kind(kind) && (texsprite_unpack_header_prefix(prefix).kind == kind);
}

// The opacity of a layer whose header has this prefix.
float texsprite_layer_opacity(uint prefix) {
    float transparency = float(texsprite_unpack_header_prefix(prefix).transparency) / TEXSPRITE_FULL_TRANSPARENCY;
    return texsprite_has(TEXSPRITE_FEATURE_LAYER_OPACITY) ? 1.0f - transparency : 1.0f;
}

struct TexspriteBlock {
    uint4 quads[TEXSPRITE_BLOCK_QUADS];
};

TexspriteBlock texsprite_new_block(uint4 quads[TEXSPRITE_BLOCK_QUADS]) {
    TexspriteBlock built;
    built.quads = quads;
    return built;
}

#define TEXSPRITE_SLOT(offset) vk::binding(int(uint(TEXSPRITE_BINDING) + offset), int(TEXSPRITE_SET))

// With TEXSPRITE_CUSTOM_STORE, the host reads the store's buffer: the 4 bytes at 4 times `address`, and the 16 at 16 times.
uint texsprite_custom_word(uint address);
uint4 texsprite_custom_quad(uint address);

#ifdef TEXSPRITE_STORE_ADDRESS
#define TEXSPRITE_CUSTOM_STORE
#include "device_address.hlsli"
#endif

#ifdef TEXSPRITE_CUSTOM_STORE
#include "custom_reads.hlsli"
#else
#include "bound_reads.hlsli"
#endif

TexspriteBlock texsprite_branchless_block(uint address) {
    uint first = TEXSPRITE_BLOCK_QUADS * address;
    uint4 quads[TEXSPRITE_BLOCK_QUADS] = {texsprite_branchless_quad(first), texsprite_branchless_quad(first + 1u),
                                          texsprite_branchless_quad(first + 2u), texsprite_branchless_quad(first + 3u)};
    return texsprite_new_block(quads);
}

#endif
