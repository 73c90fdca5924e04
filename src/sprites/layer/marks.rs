//! Marking one layer, or several at once.

use super::{Placed, PreparedBatch, SpriteLayer};
use crate::sprites::{Features, LayerOptions, Mark, Overflow, Patterns, SpriteId, Target};
use crate::surface::{Aim, Placement};
use crate::{Error, Result};

impl SpriteLayer {
    /// Leaves a mark where an aim meets an instance of the layer's mesh. It has its size and its direction in the world,
    /// however the instance is scaled or posed there. A miss leaves no sprite, and a blast may leave several.
    pub fn mark(
        &mut self,
        patterns: &Patterns,
        mark: &Mark,
        aim: Aim,
        placement: Placement<'_>,
    ) -> Result<Placed<Vec<SpriteId>>> {
        let sprites = mark.sprites(aim, &[self.target(placement)?])?.concat();
        let prepared = self.batch(patterns, sprites)?.prepare()?;
        self.insert_prepared(patterns, prepared)
    }

    pub(crate) fn target<'a>(&self, placement: Placement<'a>) -> Result<Target<'a>> {
        let mesh = self.surface().ok_or_else(|| Error::Invalid("a mark needs a layer on a surface".into()))?.clone();
        let LayerOptions { two_sided, rigid, features, .. } = *self.options();
        let allows_fades = features.contains(Features::FADES);
        Ok(Target { mesh, layer_parts: self.parts.clone(), two_sided, rigid, allows_fades, placement })
    }
}

/// Adds each batch to its layer, all or none. The results are in the same order.
pub(crate) fn insert_batches(
    patterns: &Patterns,
    batches: Vec<(&mut SpriteLayer, PreparedBatch)>,
) -> Result<Vec<Placed<Vec<SpriteId>>>> {
    let checked = batches.into_iter().enumerate().map(|(number, (layer, batch))| {
        let batch = layer.checked(patterns, batch)?;
        Ok((number, layer, batch))
    });
    let mut pending = checked.collect::<Result<Vec<_>>>()?;
    // Only a layer that refuses crowds can still fail. Those go first, since a sprite that was discarded cannot come back.
    pending.sort_by_key(|(_, layer, _)| layer.options().overflow != Overflow::Refuse);
    let mut done: Vec<(usize, &mut SpriteLayer, Placed<Vec<SpriteId>>)> = Vec::new();
    for (number, layer, batch) in pending {
        match layer.insert_prepared(patterns, batch) {
            Ok(placed) => done.push((number, layer, placed)),
            Err(error) => {
                done.into_iter().for_each(|(_, layer, placed)| layer.take_back(&placed.id));
                return Err(error);
            }
        }
    }
    done.sort_by_key(|(number, ..)| *number);
    Ok(done.into_iter().map(|(.., placed)| placed).collect())
}
