//! From a hit to sprites.

use glam::{Vec2, Vec3};

use super::call::{Growable, ListOut, Outcome, TexspriteResult, call, read, read_each, write};
use super::context::{TexspriteContext, find, in_steps};
use super::hit::{Instance, TexspriteAimDesc, TexspriteInstanceDesc};
use super::sprite::TexspriteSprite;
use super::sprite_desc::TexspriteSpriteDesc;
use crate::sprites::{Mark, Sprite};

/// What a hit leaves, in the world's units and directions.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteMarkDesc {
    pub struct_size: u32,
    /// Its pattern, tint, projector, lifetime and so on. The center, l, h and n are ignored, and a projector's radius or
    /// distance is in the world.
    pub sprite: *const TexspriteSpriteDesc,
    /// Its width and its height.
    pub size: [f32; 2],
    /// How deep its box is, half of it on each side of the surface. Default: 0, which is the greater of those.
    pub depth: f32,
    /// The pattern's top points as nearly this way as the surface allows. Where the surface faces this way, it points along
    /// -z, or else +y. Default: +y.
    pub up: [f32; 3],
    /// A further turn, counter-clockwise.
    pub radians: f32,
    /// The direction in which it is projected. Default: zero, which is straight into the surface.
    pub direction: [f32; 3],
    /// Whether it keeps to the part that was hit.
    pub keep_to_part: bool,
    /// Zero.
    pub reserved: [u8; 7],
}

// SAFETY: it holds numbers, a flag and a pointer that may be null.
unsafe impl Growable for TexspriteMarkDesc {}

impl TexspriteMarkDesc {
    fn mark(&self, sprite: Sprite) -> Mark {
        let size = Vec2::from(self.size);
        Mark {
            sprite,
            size,
            depth: if self.depth == 0.0 { size.max_element() } else { self.depth },
            up: self.up.into(),
            radians: self.radians,
            direction: Some(Vec3::from(self.direction)).filter(|&direction| direction != Vec3::ZERO),
            keep_to_part: self.keep_to_part,
        }
    }
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_mark_desc_init(desc: *mut TexspriteMarkDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteMarkDesc { up: Vec3::Y.into(), ..Default::default() }) })
}

/// Leaves a mark on any number of instances, all of it or none. It has its size and its direction in the world, however they
/// are scaled or posed there. A ray stops at the first of them, a point goes to the nearest, and a triangle is one of the
/// first's. The mark then goes on every one that reaches into its box there. A blast marks them all. `sprites` and `count`
/// are a list of the new sprites, which is empty for a miss. Other threads can use the context meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_mark(
    context: TexspriteContext,
    mark: *const TexspriteMarkDesc,
    aim: *const TexspriteAimDesc,
    instances: *const TexspriteInstanceDesc,
    instance_count: usize,
    sprites: *mut TexspriteSprite,
    count: *mut usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    in_steps(context, |shared| unsafe {
        let (mark, aim, out) = (read("mark", mark)?, read("aim", aim)?.aim()?, ListOut::new(sprites, count)?);
        let instances = read_each("instances", instances, instance_count)?.map(|desc| Instance::new(desc?));
        let instances = instances.collect::<Outcome<Vec<_>>>()?;
        let (mark, placed, targets) = shared.lock(|context| {
            let placed =
                instances.iter().map(|own| Ok((find(&context.layer_ids, "layer", own.layer.id)?, own.placement())));
            let placed = placed.collect::<Outcome<Vec<_>>>()?;
            let targets = context.layers.targets(&placed)?;
            Ok((mark.mark(context.sprite(&read("the mark's sprite", mark.sprite)?)?), placed, targets))
        })?;
        let made = mark.sprites(aim, &targets)?;
        let batches = shared.lock(|context| Ok(context.layers.mark_batches(&context.patterns, &placed, made)?))?;
        let prepared =
            batches.into_iter().map(|(layer, batch)| Ok((layer, batch.prepare()?))).collect::<Outcome<_>>()?;
        shared.lock(|context| {
            let marked = context.layers.insert_marks(&context.patterns, prepared)?;
            let ids: Vec<_> =
                marked.into_iter().flat_map(|(layer, placed)| context.register_sprites(layer, placed)).collect();
            out.set(ids.into_iter().map(Into::into));
            Ok(())
        })
    })
}
