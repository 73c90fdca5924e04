// Generated from src/abi/queue.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_QUEUE
#define TEXSPRITE_ABI_QUEUE

// A queue is one block whose first word counts the sprites, and then one of these for each.
struct TexspriteQueuedSprite {
    float3 center;
    uint style;
    float3 l;
    // These two are the premultiplied tint, as half floats.
    uint tint_red_green;
    float3 h;
    uint tint_blue_alpha;
    float3 n;
    uint padding;
};

TexspriteQueuedSprite texsprite_new_queued_sprite(float3 center_, uint style, float3 l, uint tint_red_green, float3 h, uint tint_blue_alpha, float3 n, uint padding) {
    TexspriteQueuedSprite built;
    built.center = center_;
    built.style = style;
    built.l = l;
    built.tint_red_green = tint_red_green;
    built.h = h;
    built.tint_blue_alpha = tint_blue_alpha;
    built.n = n;
    built.padding = padding;
    return built;
}

#endif
