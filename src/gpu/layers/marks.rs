//! One hit on several layers.

use std::collections::HashSet;

use super::Layers;
use crate::Result;
use crate::base::error::ensure;
use crate::gpu::LayerId;
use crate::sprites::{Mark, Patterns, Placed, PreparedBatch, Sprite, SpriteBatch, SpriteId, Target, insert_batches};
use crate::surface::{Aim, Placement};

/// Each layer that got sprites, with them.
type Marked = Vec<(LayerId, Placed<Vec<SpriteId>>)>;

impl Layers {
    /// Leaves a mark on any number of instances, each with its layer, all of it or none. A ray stops at the first of them, a
    /// point goes to the nearest, and a triangle is one of the first's. The mark then goes on every one that reaches into its
    /// box there, so it runs on from a wall's mesh to the next. A blast marks them all. It returns the layers that got sprites.
    pub fn mark(
        &mut self,
        patterns: &Patterns,
        mark: &Mark,
        aim: Aim,
        instances: &[(LayerId, Placement<'_>)],
    ) -> Result<Marked> {
        let sprites = mark.sprites(aim, &self.targets(instances)?)?;
        let batches = self.mark_batches(patterns, instances, sprites)?;
        let prepared = batches.into_iter().map(|(id, batch)| Ok((id, batch.prepare()?)));
        self.insert_marks(patterns, prepared.collect::<Result<_>>()?)
    }

    pub(crate) fn targets<'a>(&self, instances: &[(LayerId, Placement<'a>)]) -> Result<Vec<Target<'a>>> {
        let mut seen = HashSet::new();
        let target = |&(id, placement): &(LayerId, Placement<'a>)| {
            ensure!(
                seen.insert(id),
                "layer {} is given twice: instances that are marked apart need a layer each",
                id.index()
            );
            self.get(id)?.as_sprites()?.target(placement)
        };
        instances.iter().map(target).collect()
    }

    /// `sprites` has those of each instance.
    pub(crate) fn mark_batches(
        &self,
        patterns: &Patterns,
        instances: &[(LayerId, Placement<'_>)],
        sprites: Vec<Vec<Sprite>>,
    ) -> Result<Vec<(LayerId, SpriteBatch<'static>)>> {
        let marked = instances.iter().zip(sprites).filter(|(_, sprites)| !sprites.is_empty());
        marked.map(|(&(id, _), sprites)| Ok((id, self.get(id)?.as_sprites()?.batch(patterns, sprites)?))).collect()
    }

    pub(crate) fn insert_marks(
        &mut self,
        patterns: &Patterns,
        prepared: Vec<(LayerId, PreparedBatch)>,
    ) -> Result<Marked> {
        let (ids, batches): (Vec<LayerId>, Vec<PreparedBatch>) = prepared.into_iter().unzip();
        ids.iter().try_for_each(|&id| self.edit(id).map(drop))?;
        let placed = self
            .with_sprite_layers(&ids, |layers| insert_batches(patterns, layers.into_iter().zip(batches).collect()))?;
        Ok(ids.into_iter().zip(placed).collect())
    }
}
