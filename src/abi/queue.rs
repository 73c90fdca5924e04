//! The queue into which the host's shaders spawn sprites.

shared! {
    /// A queue is one block whose first word counts the sprites, and then one of these for each.
    block QueuedSprite {
        center: [f32; 3],
        style: u32,
        l: [f32; 3],
        /// These two are the premultiplied tint, as half floats.
        tint_red_green: u32,
        h: [f32; 3],
        tint_blue_alpha: u32,
        n: [f32; 3],
        padding: u32,
    }
}
