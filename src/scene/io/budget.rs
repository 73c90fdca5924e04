//! Limits on what a scene file adds up to. A few bytes of it can name a large picture or tree any number of times.

use std::collections::HashMap;
use std::path::Path;

use glam::UVec2;

use super::images::size_of_image;
use super::{PatternSource, Source};
use crate::scene::Scene;
use crate::sprites::{Maps, Pattern, volume_texels};
use crate::{Error, Result};

/// With their MIP levels they take 1.4 GB.
const MAX_TEXELS: u64 = 1 << 28;
/// Of all layers, in bytes.
pub(super) const MAX_STRUCTURE: u64 = 2_000_000_000;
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
            *known
                .entry(name)
                .or_insert_with(|| Source::in_scene(name, path).file().and_then(size_of_image).map_or(0, area)),
        )
    })
}

fn area(size: UVec2) -> u64 {
    size.as_u64vec2().element_product()
}

/// What decides how many texels a pattern has.
#[derive(Clone, Copy, Default)]
struct Sizes {
    color: Option<UVec2>,
    normal: Option<UVec2>,
    orm: Option<UVec2>,
    emission: Option<UVec2>,
    hole: Option<UVec2>,
    parallax: Option<UVec2>,
    has_roughness: bool,
    slices: Option<UVec2>,
}

impl Sizes {
    /// Those of a source that is used as a colour. A built-in pattern brings its other maps along.
    fn of(source: &Source) -> Self {
        let Source::Builtin(name) = source else {
            return Self { color: source.file().and_then(size_of_image), ..Self::default() };
        };
        let maps = Maps::builtin(name).unwrap_or_default();
        let [color, normal, orm, emission] =
            [&maps.color, &maps.normal, &maps.orm, &maps.emission].map(|map| map.as_ref().map(|own| own.size()));
        Self {
            color,
            normal,
            orm,
            emission,
            has_roughness: maps.roughness.is_some(),
            slices: maps.slices,
            ..Self::default()
        }
    }

    /// As [`Pattern::texel_count`] will be, but for the second image of an HDR emission.
    fn texels(self, source: &PatternSource) -> u64 {
        if let Some((color, grid)) = self.color.zip(source.settings.slices.or(self.slices)) {
            return volume_texels(color, grid);
        }
        let cut = |size: UVec2| source.cutout.as_ref().map_or(size, |cutout| cutout.pixels_in(size).1);
        let [color, normal, orm, emission, hole, parallax] =
            [self.color, self.normal, self.orm, self.emission, self.hole, self.parallax]
                .map(|size| size.map(cut).map(area));
        let has_numbers = self.has_roughness || source.settings.roughness.or(source.settings.metalness).is_some();
        // Without a colour, the first map is there again as the mask.
        let first = color.or(normal).or(orm).or(emission).or(hole).unwrap_or(1);
        first
            + orm.unwrap_or(has_numbers.into())
            + [normal, emission, hole, parallax].into_iter().flatten().sum::<u64>()
    }
}

/// Adds up what patterns will take, with their built-in pictures, their cut patches and their masks, before any is made.
pub(super) fn check_patterns(mut sources: impl Iterator<Item = PatternSource>) -> Result<()> {
    let (mut known, mut texels) = (HashMap::new(), Texels::default());
    let mut sizes = |source: &Option<Source>| {
        source.as_ref().map(|source| *known.entry(source.clone()).or_insert_with(|| Sizes::of(source)))
    };
    sources.try_for_each(|source| {
        let own = sizes(&source.color).unwrap_or_default();
        let is_builtin = matches!(source.normal, Some(Source::Builtin(_)));
        let normal = sizes(&source.normal)
            .or(sizes(&source.height))
            .map(|other| if is_builtin { other.normal } else { other.color });
        let [orm, emission] = [&source.orm, &source.emission].map(|map| sizes(map).map(|other| other.color));
        let all = Sizes {
            normal: normal.unwrap_or(own.normal),
            orm: orm.unwrap_or(own.orm),
            emission: emission.unwrap_or(own.emission),
            hole: sizes(&source.hole).and_then(|other| other.color),
            parallax: sizes(&source.height).and_then(|other| other.color).filter(|_| source.parallax),
            ..own
        };
        texels.add(all.texels(&source))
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
