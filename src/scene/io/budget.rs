//! Limits on what a scene file adds up to. A few bytes of it can name a large picture or tree any number of times.

use std::collections::HashMap;
use std::path::Path;

use super::Source;
use super::images::texels_in;
use crate::scene::Scene;
use crate::sprites::Pattern;
use crate::{Error, Result};

/// With their MIP levels they take 1.4 GB.
const MAX_TEXELS: u64 = 1 << 28;
/// Of all layers, in bytes.
pub(super) const MAX_STRUCTURE: u64 = 1_500_000_000;
/// Of all instances.
const MAX_TRIANGLES: u64 = 1 << 30;

/// A running count.
#[derive(Default)]
pub(super) struct Texels(u64);

impl Texels {
    pub(super) fn add_pattern(&mut self, pattern: &Pattern) -> Result<()> {
        self.add(pattern.texel_count())
    }

    fn add(&mut self, texels: u64) -> Result<()> {
        self.0 += texels;
        if self.0 > MAX_TEXELS {
            return Err(Error::Limit(format!("the scene's pictures pass the limit of {MAX_TEXELS} texels in all")));
        }
        Ok(())
    }
}

/// Adds up the images that the scene file at `path` names, from their headers, before any is decoded.
pub(super) fn check_images<'a>(mut names: impl Iterator<Item = &'a String>, path: &Path) -> Result<()> {
    let (mut known, mut texels) = (HashMap::new(), Texels::default());
    names.try_for_each(|name| {
        // What is wrong with a file is said when it is read.
        texels.add(
            *known.entry(name).or_insert_with(|| Source::in_scene(name, path).file().and_then(texels_in).unwrap_or(0)),
        )
    })
}

pub(super) fn check_instances(scene: &Scene) -> Result<()> {
    let count = scene.instances.len();
    let each = if count > 1 { scene.mesh.solid().triangles().len() } else { 0 };
    if count as u64 * each as u64 > MAX_TRIANGLES {
        return Err(Error::Limit(format!(
            "{count} instances of {each} triangles pass the limit of {MAX_TRIANGLES} in all"
        )));
    }
    Ok(())
}

/// The room for layers that is left after one more.
pub(super) fn take(room: u64, bytes: u64) -> Result<u64> {
    let limit = MAX_STRUCTURE / 1_000_000;
    room.checked_sub(bytes).ok_or_else(|| Error::Limit(format!("the layers pass the limit of {limit} MB in all")))
}
