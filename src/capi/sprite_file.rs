//! Saving a layer's sprites, and loading them again.

use super::call::{TexspriteResult, invalid, slice};
use super::context::{TexspriteContext, in_steps};
use super::layer::TexspriteLayer;
use super::pattern::UNNAMED;
use crate::sprites::file::{self, SpriteFile};
use crate::sprites::{Ribbon, Sprite, SpriteLayer};

/// Gives a layer's sprites and ribbons as a file's bytes: compressed, with a version and a checksum, and with patterns by
/// their names. Sprites that a budget has evicted are left out. The bytes lie in the context until this thread saves
/// anything again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_layer_save(
    context: TexspriteContext,
    layer: TexspriteLayer,
    bytes: *mut *const u8,
    size: *mut usize,
) -> TexspriteResult {
    in_steps(context, |shared| {
        let (sprites, ribbons, patterns, mesh) = shared.lock(|context| {
            let (_, layer) = context.sprite_layer(layer.id)?;
            let is_unnamed = |index: u32| context.patterns.at(index).is_some_and(|held| held.name.starts_with(UNNAMED));
            if layer.uses_any_pattern(is_unnamed) {
                return Err(invalid(
                    "a sprite's pattern has no name, so it could not be found again: give it one".into(),
                ));
            }
            let sprites: Vec<Sprite> = layer.staying_sprites().map(|(_, sprite)| sprite).collect();
            let ribbons: Vec<Ribbon> = layer.ribbons().map(|(_, ribbon)| ribbon.clone()).collect();
            Ok((sprites, ribbons, context.patterns.fork(), layer.surface().cloned()))
        })?;
        let saved = file::encode(sprites.iter().copied(), &ribbons, &patterns, mesh.as_deref())?;
        // SAFETY: the interface's contract.
        shared.lock(|context| unsafe { context.give(bytes, size, |_| Ok(saved)) })
    })
}

/// Replaces all of a layer's sprites and ribbons with those of such a file, in the order that they had. The context must have
/// patterns of their names. `time_shift` is added to the start of each lifetime: give the time now less the time of the save, or 0 if
/// the clock goes on from there. Other threads can use the context meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_sprite_layer_load(
    context: TexspriteContext,
    layer: TexspriteLayer,
    bytes: *const u8,
    size: usize,
    time_shift: f64,
) -> TexspriteResult {
    in_steps(context, |shared| {
        // SAFETY: the interface's contract.
        let file = SpriteFile::open(unsafe { slice("bytes", bytes, size) }?, SpriteLayer::MAX_SPRITES)?;
        let (id, mut loaded, tables) = shared.lock(|context| {
            let (id, layer) = context.sprite_layer(layer.id)?;
            let empty = layer.emptied()?;
            let tables = file.tables(&mut context.patterns, empty.surface().map(AsRef::as_ref));
            // To C, that code means a handle.
            Ok((id, empty, tables.map_err(|error| invalid(error.to_string()))?))
        })?;
        let sprites = file.sprites(&tables, time_shift)?;
        let prepared = shared
            .lock(|context| Ok(loaded.rebuilding_batch(&context.patterns, Some(&sprites), Default::default())?))?
            .prepare()?;
        shared.lock(|context| {
            let placed = loaded.insert_prepared(&context.patterns, prepared)?;
            for ribbon in file.ribbons(&tables)? {
                loaded.insert_ribbon(&context.patterns, ribbon)?;
            }
            context.forget_sprites_of(id)?;
            context.layers.edit(id)?.as_sprites_mut()?.take_sprites_of(loaded);
            context.register_sprites(id, placed);
            Ok(())
        })
    })
}
