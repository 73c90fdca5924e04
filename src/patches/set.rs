//! A tile, its patches, and their contents.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{IVec2, UVec2, Vec3};
use rayon::prelude::*;

use super::contents::{borders, pyramid, search};
use super::partition::{Label, partition};
use super::tile::{Sample, Texel, Tile, maps};
use crate::base::error::ensure;
use crate::base::mistake::{Mistake, within};
use crate::{Error, Picture, Result};

/// A patch has at least this many texels on average: 16 × 16.
pub(super) const LEAST_PATCH: i32 = 256;

/// How a photograph is cut up. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preparation {
    /// P, from 1 to 64. A patch should be larger than the picture's features. Default: 16.
    pub patches: u32,
    /// C, from 1 to 32. Default: 6.
    pub contents: u32,
    /// The same seed gives the same set. Default: 0.
    pub seed: u32,
}

impl Preparation {
    pub(crate) fn check(&self) -> Result<(), Mistake> {
        within("patches", self.patches, 1..=PatchSet::MAX_PATCHES)?;
        within("contents", self.contents, 1..=PatchSet::MAX_CONTENTS)
    }
}

impl Default for Preparation {
    fn default() -> Self {
        Self { patches: 16, contents: 6, seed: 0 }
    }
}

/// What the patch paper takes as given (its section 3.1).
#[derive(Clone, PartialEq)]
pub struct PatchSet {
    /// One tile, or one for each content of a set of square tiles.
    pub(super) tiles: Vec<Tile>,
    /// Whether there are normals, and roughness.
    pub(super) maps: [bool; 2],
    pub(super) labels: Vec<Label>,
    /// Where each content lies in its tile, patch after patch.
    pub(super) offsets: Vec<IVec2>,
    pub(super) contents: usize,
}

impl PatchSet {
    /// The patch map has a bit for each.
    pub const MAX_PATCHES: u32 = 64;
    /// For each patch.
    pub const MAX_CONTENTS: u32 = 32;

    /// Makes a photograph tile, cuts it into patches, and finds their contents, on all cores. Its sides
    /// become the nearest powers of two, up to 4096. `progress` is told the share that is done.
    pub fn prepare(sample: &Sample, preparation: &Preparation, progress: &(dyn Fn(f32) + Sync)) -> Result<Self> {
        let &Preparation { patches, contents, seed } = preparation;
        preparation.check()?;
        let tile = Tile::new(sample)?;
        let (most, size) = (tile.prepared_size().element_product() / LEAST_PATCH, tile.size);
        ensure!(
            patches as i32 <= most,
            "a {}×{} image is too small for {patches} patches: ask for {most} at most, or give a larger one",
            size.x,
            size.y
        );
        progress(0.0);
        let tile = tile.prepared(true);
        progress(0.15);
        let labels = partition(&tile, patches as usize, seed.into());
        progress(0.5);
        let (levels, side, done) =
            (pyramid(&tile), (tile.texels.len() as f32 / patches as f32).sqrt(), AtomicUsize::new(0));
        let find = |border: &Vec<IVec2>| {
            let offsets = search(&levels, border, contents as usize, side);
            progress(0.5 + 0.5 * (done.fetch_add(1, Ordering::Relaxed) + 1) as f32 / patches as f32);
            offsets
        };
        let offsets = borders(&tile, &labels, patches as usize).par_iter().flat_map_iter(find).collect();
        Ok(Self { tiles: vec![tile], maps: maps_of(sample), labels, offsets, contents: contents as usize })
    }

    /// One square patch whose contents are whole tiles, of one size and with the same maps. Each must
    /// fit beside each, since nothing is done to their edges.
    pub fn from_tiles(samples: &[Sample]) -> Result<Self> {
        within("the number of tiles", samples.len(), 1..=Self::MAX_CONTENTS as usize)?;
        let (size, maps) = (samples[0].color.size(), maps_of(&samples[0]));
        let side = |side: u32| side.next_power_of_two().min(Tile::SIDES[1]);
        check_tiles(size.map(side), samples.len())?;
        let tile = |(number, sample): (usize, &Sample)| {
            let own = sample.color.size();
            ensure!(
                own == size,
                "tile {number} is {}×{}, but the first is {}×{}: give them one size",
                own.x,
                own.y,
                size.x,
                size.y
            );
            ensure!(maps_of(sample) == maps, "tile {number} has other maps than the first: give them all the same");
            Ok(Tile::new(sample)?.prepared(false))
        };
        let tiles: Vec<Tile> = samples.iter().enumerate().map(tile).collect::<Result<_>>()?;
        let (labels, contents) = (vec![Label::default(); tiles[0].texels.len()], tiles.len());
        Ok(Self { tiles, maps, labels, offsets: vec![IVec2::ZERO; contents], contents })
    }

    /// The tile's sides, which are powers of two.
    pub fn size(&self) -> UVec2 {
        self.tiles[0].size.as_uvec2()
    }

    /// P.
    pub fn patches(&self) -> usize {
        self.offsets.len() / self.contents
    }

    /// C.
    pub fn contents(&self) -> usize {
        self.contents
    }

    /// The patch that a texel of the unbounded texture is in, and a number for that occurrence of it.
    #[doc(hidden)]
    pub fn patch_at(&self, texel: IVec2) -> (usize, IVec2) {
        let label = self.labels[self.tiles[0].index(texel)];
        (label.patch.into(), texel.div_euclid(self.tiles[0].size) - label.lift.as_ivec2())
    }

    /// How far from a patch each of its contents lies in the tile. Empty if there is no such patch.
    #[doc(hidden)]
    pub fn offsets(&self, patch: usize) -> &[IVec2] {
        self.offsets.chunks(self.contents).nth(patch).unwrap_or_default()
    }

    /// The tile with its maps, or the first of several.
    pub fn sample(&self) -> Sample {
        let tile = &self.tiles[0];
        let picture = |pixel: fn(Texel) -> [u8; 3]| tile.picture(|at| pixel(tile.get(at)));
        let normal = |texel: Texel| [texel[3], texel[4], (128.5 + 127.0 * (1.0 - maps(texel).z).max(0.0).sqrt()) as u8];
        Sample {
            color: picture(|[r, g, b, ..]| [r, g, b]),
            normal: self.maps[0].then(|| picture(normal)),
            roughness: self.maps[1].then(|| picture(|texel| [texel[5]; 3])),
        }
    }

    /// The patch map, with a hue for each patch over the tile, and dark borders.
    pub fn map(&self) -> Picture {
        self.tiles[0].picture(|at| {
            let (own, [r, g, b, ..]) = (self.patch_at(at), self.tiles[0].get(at));
            let hue = (Vec3::new(0.0, 2.1, 4.2) + own.0 as f32 * 2.4).map(f32::cos) * 0.35 + 0.65;
            let is_border = [IVec2::X, IVec2::Y].iter().any(|&step| self.patch_at(at + step) != own);
            let shade = 110.0 + 0.19 * (f32::from(r) + f32::from(g) + f32::from(b));
            (hue * if is_border { 20.0 } else { shade }).as_u8vec3().into()
        })
    }

    /// The tile that a content is read from.
    pub(super) fn source(&self, content: usize) -> usize {
        content % self.tiles.len()
    }
}

/// Refuses a set whose tiles would take over 400 MB.
pub(super) fn check_tiles(size: UVec2, count: usize) -> Result<()> {
    const MAX_TEXELS: u64 = 1 << 26;
    if size.as_u64vec2().element_product() * count as u64 > MAX_TEXELS {
        return Err(Error::Limit(format!(
            "{count} tiles of {}×{} pass the limit of {MAX_TEXELS} texels",
            size.x, size.y
        )));
    }
    Ok(())
}

fn maps_of(sample: &Sample) -> [bool; 2] {
    [sample.normal.is_some(), sample.roughness.is_some()]
}

impl std::fmt::Debug for PatchSet {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("PatchSet")
            .field("tiles", &self.tiles)
            .field("patches", &self.patches())
            .field("contents", &self.contents)
            .finish()
    }
}
