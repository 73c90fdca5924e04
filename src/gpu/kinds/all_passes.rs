//! The compute passes of every kind of layer, so that their pipelines can be made ahead of time.

use super::{gpu_sprites, liquid, octree, sprites};
use crate::LayerKind;
use crate::gpu::Specialization;
use crate::gpu::passes::{Needs, Pass};

/// Every pass that layers may need if a shader with these constants can draw them, each with the most that they need of it.
pub(in crate::gpu) fn passes_for(constants: &Specialization) -> Vec<(&'static Pass, Needs)> {
    let mut passes = Vec::new();
    if constants.has_kind(LayerKind::Sprites) {
        passes.extend(sprites::passes_for(constants));
    }
    if constants.has_kind(LayerKind::Octree) {
        passes.push((&octree::LOD, Needs::default()));
    }
    if constants.has_kind(LayerKind::Liquid) {
        passes.extend([&liquid::STEP, &liquid::LOD].map(|pass| (pass, Needs::default())));
    }
    if constants.has_kind(LayerKind::GpuSprites) {
        passes.push((&gpu_sprites::SPAWN, Needs::default()));
    }
    passes
}
