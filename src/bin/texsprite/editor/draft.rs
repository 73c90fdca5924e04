//! The open document, with what the editor knows about it.

use std::collections::HashSet;
use std::path::PathBuf;

use texsprite::scene::{Document, Flow, Rig, Scene};
use texsprite::sprites::{PatternId, Sprite, SpriteId, SpriteLayer};
use texsprite::{Layer, Result};

use super::mark::{Mark, MarkId};
use super::swatch::Swatch;
use crate::snapshot::snapshot;

/// With more sprites than this, laying out a layer's MIP levels would be felt in a frame.
const MANY_SPRITES: usize = 5000;

pub struct Draft {
    pub document: Document,
    /// Every pattern that a sprite uses is here.
    pub palette: Vec<Swatch>,
    pub rig: Rig,
    /// Of its file, its mesh or its built-in scene.
    pub name: String,
    pub path: Option<PathBuf>,
    /// Rises with every edit.
    pub revision: u64,
    /// Rises with those that make a device run its liquids again from the start.
    pub restarts: u64,
    /// No mark has an order below the first of these, or above the second.
    pub(super) orders: [i32; 2],
    /// See [`Rig::moving_groups`].
    pub(super) moving_groups: Vec<Option<usize>>,
    /// A plain pattern for highlights, once one was needed. It is not in the palette, and so is not saved.
    pub(super) white: Option<PatternId>,
}

impl Draft {
    pub(super) fn placeholder(document: Document) -> Self {
        let (palette, rig, name, path, moving_groups, white) = Default::default();
        Self { document, palette, rig, name, path, revision: 0, restarts: 0, orders: [0; 2], moving_groups, white }
    }

    /// This is long work.
    pub(super) fn new(mut document: Document, name: String, path: Option<PathBuf>) -> Result<Self> {
        document.scene.layers.iter_mut().for_each(make_ready);
        // The first pick builds the mesh's hierarchy and its normals.
        document.scene.pick(document.scene.mesh.bounds().center(), [0.0, 0.0, 1.0].into());
        document.scene.mesh.corner_normals();
        let (palette, rig) = (Swatch::all_for(&document)?, document.rig()?);
        let orders = document.scene.sprite_layers().flat_map(styles).map(|sprite| sprite.order);
        let orders = orders.fold([0; 2], |[low, high], order| [order.min(low), order.max(high)]);
        Ok(Self { palette, moving_groups: rig.moving_groups(), rig, name, path, orders, ..Self::placeholder(document) })
    }

    pub fn flow(&self, layer: usize) -> Option<&Flow> {
        self.document.scene.flows.iter().find(|flow| flow.layer == layer)
    }

    /// A sprite as it is saved. A drop is at the start of its run.
    fn sprite(&self, layer: usize, id: SpriteId) -> Option<Sprite> {
        let now = self.document.scene.layers.get(layer)?.as_sprites().ok()?.get(id).ok()?;
        Some(*self.flow(layer).and_then(|flow| flow.start(id)).unwrap_or(now))
    }

    pub fn mark(&self, layer: usize, id: MarkId) -> Option<Mark> {
        match id {
            MarkId::Sprite(id) => self.sprite(layer, id).map(Mark::Sprite),
            MarkId::Ribbon(id) => {
                self.document.scene.layers.get(layer)?.as_sprites().ok()?.ribbon(id).ok().cloned().map(Mark::Ribbon)
            }
        }
    }

    /// A layer's marks, from the bottom one up.
    pub(super) fn marks(&self, layer: usize) -> Vec<(MarkId, Mark)> {
        let Ok(own) = self.document.scene.layers[layer].as_sprites() else { return Vec::new() };
        let ids =
            own.ribbons().map(|(id, _)| MarkId::Ribbon(id)).chain(own.sprites().map(|(id, _)| MarkId::Sprite(id)));
        let mut marks: Vec<(MarkId, Mark)> = ids.filter_map(|id| Some((id, self.mark(layer, id)?))).collect();
        marks.sort_by_key(|(_, mark)| mark.style().order);
        marks
    }

    /// The patterns that any mark shows.
    pub(super) fn used_patterns(&self) -> HashSet<PatternId> {
        used_patterns(&self.document)
    }

    /// Brings the layers up to date with the patterns that were replaced, so that the next shader suits them.
    pub(super) fn follow_patterns(&mut self) -> Result<()> {
        let Scene { layers, patterns, .. } = &mut self.document.scene;
        layers
            .iter_mut()
            .filter_map(|layer| layer.as_sprites_mut().ok())
            .try_for_each(|layer| layer.follow_patterns(patterns))
    }

    /// A copy for another thread, which must first call [`Snapshot::into_document`].
    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot { document: snapshot(&self.document), palette: self.palette.clone() }
    }
}

pub(super) struct Snapshot {
    document: Document,
    palette: Vec<Swatch>,
}

impl Snapshot {
    /// It saves the palette's patterns, but for built-in ones that were only on offer.
    pub(super) fn into_document(mut self) -> Document {
        let used = used_patterns(&self.document);
        let kept = self.palette.into_iter().filter_map(|swatch| {
            swatch.id.filter(|id| !swatch.offered || used.contains(id)).map(|id| (id, swatch.name))
        });
        self.document.scene.patterns.rename(&kept.collect::<Vec<_>>());
        self.document
    }
}

/// A layer's sprites, and those that describe its ribbons.
fn styles(layer: &SpriteLayer) -> impl Iterator<Item = &Sprite> {
    layer.sprites().map(|(_, sprite)| sprite).chain(layer.ribbons().map(|(_, ribbon)| &ribbon.sprite))
}

fn used_patterns(document: &Document) -> HashSet<PatternId> {
    let scene = &document.scene;
    let patterns = scene.sprite_layers().flat_map(styles).flat_map(|sprite| {
        let frames = sprite.animation.flipbook.and_then(|flipbook| scene.patterns.frames(flipbook.frames).ok());
        frames.unwrap_or_default().iter().copied().chain([sprite.pattern])
    });
    patterns.collect()
}

/// Does on a job's thread what a layer's first frame would otherwise wait for.
pub(super) fn make_ready(layer: &mut Layer) {
    if let Some(layer) = layer.as_sprites_mut().ok().filter(|layer| layer.stats().sprites > MANY_SPRITES) {
        layer.prepare_filter();
    }
}
