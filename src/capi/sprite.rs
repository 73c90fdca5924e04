//! Adding, changing, reading and removing sprites.

use super::call::{Out, Outcome, TexspriteResult, invalid, read, read_each, write};
use super::context::{Context, Shared, TexspriteContext, find, in_steps, with};
use super::layer::TexspriteLayer;
use super::sprite_desc::TexspriteSpriteDesc;
use crate::gpu::LayerId;
use crate::sprites::{Fit, Placed, Projector, Sprite, SpriteBatch, SpriteId, SpriteLayer};

/// A sprite in one layer. It holds until the sprite is removed, whatever else is edited.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteSprite {
    pub id: u64,
}

impl From<SpriteId> for TexspriteSprite {
    fn from(id: SpriteId) -> Self {
        Self { id: id.number() }
    }
}

/// What has become of a sprite's wish to follow the surface.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteFit {
    /// It has another projector.
    None = 0,
    /// It is bent along the surface.
    Follows = 1,
    /// It is bent along the broad shape of the surface, and lies over the detail as a parallel sprite would.
    Smoothed = 2,
    /// It is projected in parallel: no fit was good enough, or there is no surface within n of its centre.
    Parallel = 3,
}

impl Context {
    /// Gives new sprites their handles, and remembers those that were discarded.
    pub(super) fn register_sprites(&mut self, layer: LayerId, placed: Placed<Vec<SpriteId>>) -> Vec<SpriteId> {
        self.sprite_ids.extend(placed.id.iter().map(|&id| (id.number(), (layer, id))));
        self.discard(placed.discarded);
        placed.id
    }

    fn discard(&mut self, sprites: Vec<SpriteId>) {
        for sprite in sprites {
            self.sprite_ids.remove(&sprite.number());
            self.discarded.push_back(sprite.number());
        }
    }
}

impl Shared {
    /// Does a batch's long work while the context is free, and then adds it.
    fn add_batch(&self, layer: LayerId, batch: SpriteBatch<'_>) -> Outcome<Vec<SpriteId>> {
        let prepared = batch.prepare()?;
        self.lock(|context| {
            let placed = context.layers.edit(layer)?.as_sprites_mut()?.insert_prepared(&context.patterns, prepared)?;
            Ok(context.register_sprites(layer, placed))
        })
    }

    /// Adds some sprites and builds the layer's tree anew.
    ///
    /// # Safety
    /// `handles` is null, or has room for one for each sprite.
    pub(super) unsafe fn add_all(
        &self,
        layer: TexspriteLayer,
        sprites: Vec<Sprite>,
        handles: *mut TexspriteSprite,
    ) -> Outcome {
        let (layer, batch) = self.lock(|context| {
            let (id, layer) = context.sprite_layer(layer.id)?;
            Ok((id, layer.rebuilding_batch(&context.patterns, None, sprites.into())?))
        })?;
        for (index, id) in self.add_batch(layer, batch)?.into_iter().enumerate().filter(|_| !handles.is_null()) {
            // SAFETY: as the caller promises.
            unsafe { handles.add(index).write(id.into()) };
        }
        Ok(())
    }
}

/// Adds a sprite, above those of the same order. `sprite` may be null. Other threads can use the context while one that
/// follows the surface is fitted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_add(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteSpriteDesc,
    sprite: *mut TexspriteSprite,
) -> TexspriteResult {
    in_steps(context, |shared| {
        // SAFETY: the interface's contract.
        let (desc, out) = unsafe { (read("desc", desc)?, Out::new("sprite", sprite)) };
        let (layer, batch) = shared.lock(|context| {
            let (id, layer) = context.sprite_layer(layer.id)?;
            Ok((id, layer.batch(&context.patterns, vec![context.sprite(&desc)?])?))
        })?;
        out.into_iter().zip(shared.add_batch(layer, batch)?).for_each(|(out, id)| out.set(id.into()));
        Ok(())
    })
}

/// Adds `count` sprites, all or none, and builds the layer's tree anew to suit them. For more than a tenth of the layer it is
/// the faster way. `sprites` gets as many handles, or may be null. Other threads can use the context meanwhile, but if one
/// adds, moves or removes a sprite of this layer, they wait while the tree is built again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_add_all(
    context: TexspriteContext,
    layer: TexspriteLayer,
    descs: *const TexspriteSpriteDesc,
    count: usize,
    sprites: *mut TexspriteSprite,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    in_steps(context, |shared| unsafe {
        if count > SpriteLayer::MAX_SPRITES {
            return Err(invalid(format!(
                "count is {count}: a layer holds at most {} sprites",
                SpriteLayer::MAX_SPRITES
            )));
        }
        let made =
            shared.lock(|context| read_each("descs", descs, count)?.map(|desc| context.sprite(&desc?)).collect())?;
        shared.add_all(layer, made, sprites)
    })
}

/// Changes anything about a sprite. It keeps its handle, and its place among those of equal order. Other threads can go on
/// as for texsprite_sprite_add.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_update(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    desc: *const TexspriteSpriteDesc,
) -> TexspriteResult {
    in_steps(context, |shared| {
        let (layer, id, made, batch) = shared.lock(|context| {
            // SAFETY: the interface's contract.
            let ((layer, id), made) =
                (find(&context.sprite_ids, "sprite", sprite.id)?, context.sprite(&unsafe { read("desc", desc) }?)?);
            let sprites = context.layers.get(layer)?.as_sprites()?;
            let needs_fitting =
                matches!(made.projector, Projector::Surface { .. }) && !sprites.sprite(id)?.has_shape_of(&made);
            Ok((layer, id, made, needs_fitting.then(|| sprites.batch(&context.patterns, vec![made])).transpose()?))
        })?;
        let prepared = batch.map(SpriteBatch::prepare).transpose()?;
        shared.lock(|context| {
            let sprites = context.layers.edit(layer)?.as_sprites_mut()?;
            let placed = match prepared {
                Some(prepared) => sprites.update_prepared(&context.patterns, id, prepared)?,
                None => sprites.update(&context.patterns, id, made)?,
            };
            context.discard(placed.discarded);
            Ok(())
        })
    })
}

/// Reads a sprite back. `size` is sizeof *desc. `layer` gets the one that it is in, or may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_get(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    desc: *mut TexspriteSpriteDesc,
    size: usize,
    layer: *mut TexspriteLayer,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (owner, id) = find(&context.sprite_ids, "sprite", sprite.id)?;
        let found = context.layers.get(owner)?.as_sprites()?.sprite(id)?;
        write("desc", desc, size, context.describe(&found))?;
        Out::new("layer", layer)
            .into_iter()
            .for_each(|out| out.set(TexspriteLayer { id: context.layer_handles[&owner] }));
        Ok(())
    })
}

/// Gives a sprite's TexspriteFit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_get_fit(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    fit: *mut u32,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (out, (layer, id)) = (unsafe { Out::new("fit", fit) }?, find(&context.sprite_ids, "sprite", sprite.id)?);
        out.set(match context.layers.get(layer)?.as_sprites()?.fit(id)? {
            None => TexspriteFit::None,
            Some(Fit::Follows) => TexspriteFit::Follows,
            Some(Fit::Smoothed) => TexspriteFit::Smoothed,
            Some(Fit::Parallel) => TexspriteFit::Parallel,
        } as u32);
        Ok(())
    })
}

/// Says whether any triangle of a sprite's parts is in its box. If not, it shows nowhere. Without a mesh, it always is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_touches_surface(
    context: TexspriteContext,
    sprite: TexspriteSprite,
    touches: *mut bool,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let (out, (layer, id)) =
            (unsafe { Out::new("touches", touches) }?, find(&context.sprite_ids, "sprite", sprite.id)?);
        out.set(context.layers.get(layer)?.as_sprites()?.touches_surface(id)?);
        Ok(())
    })
}

/// Takes a sprite out.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_sprite_remove(context: TexspriteContext, sprite: TexspriteSprite) -> TexspriteResult {
    with(context, |context| {
        let (layer, id) = find(&context.sprite_ids, "sprite", sprite.id)?;
        context.layers.edit(layer)?.as_sprites_mut()?.remove(id)?;
        context.sprite_ids.remove(&sprite.id);
        Ok(())
    })
}

/// Gives the next sprite that a layer's overflow policy has removed, or a handle of 0 if there is
/// none. They are remembered until they are taken.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_take_discarded(
    context: TexspriteContext,
    sprite: *mut TexspriteSprite,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        unsafe { Out::new("sprite", sprite) }?.set(TexspriteSprite { id: context.discarded.pop_front().unwrap_or(0) });
        Ok(())
    })
}
