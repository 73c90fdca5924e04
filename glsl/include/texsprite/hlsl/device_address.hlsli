// Reads of the store's buffer by its device address. TEXSPRITE_STORE_ADDRESS is the host's expression for that: a uint64_t.
// store.hlsli includes it. Pointers differ in each language, so this is not generated from device_address.glsl.
#ifndef TEXSPRITE_DEVICE_ADDRESS_HLSLI
#define TEXSPRITE_DEVICE_ADDRESS_HLSLI

#if defined(__SLANG__)
uint texsprite_custom_word(uint address) {
    return ((uint *)(TEXSPRITE_STORE_ADDRESS))[address];
}

uint4 texsprite_custom_quad(uint address) {
    return loadAligned<16>((uint4 *)(TEXSPRITE_STORE_ADDRESS) + address);
}
#elif defined(__hlsl_dx_compiler)
uint texsprite_custom_word(uint address) {
    return vk::RawBufferLoad<uint>((TEXSPRITE_STORE_ADDRESS) + uint64_t(4u * address), 4);
}

uint4 texsprite_custom_quad(uint address) {
    return vk::RawBufferLoad<uint4>((TEXSPRITE_STORE_ADDRESS) + uint64_t(16u * address), 16);
}
#else
#error TEXSPRITE_STORE_ADDRESS needs DXC or Slang, since the HLSL of glslang has no pointers. Use TEXSPRITE_CUSTOM_STORE.
#endif

#endif
