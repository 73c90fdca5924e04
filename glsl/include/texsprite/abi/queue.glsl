// Generated from src/abi/queue.rs by `cargo run -p generate-shaders`. Do not edit.
#ifndef TEXSPRITE_ABI_QUEUE
#define TEXSPRITE_ABI_QUEUE

// A queue is one block whose first word counts the sprites, and then one of these for each.
struct TexspriteQueuedSprite {
    vec3 center;
    uint style;
    vec3 l;
    // These two are the premultiplied tint, as half floats.
    uint tint_red_green;
    vec3 h;
    uint tint_blue_alpha;
    vec3 n;
    uint padding;
};

#endif
