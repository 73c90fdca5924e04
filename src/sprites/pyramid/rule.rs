//! Which sprites belong to a cell of the MIP levels, when the cell splits, and when its averages take over.

use std::ops::RangeInclusive;
use std::sync::Arc;

use glam::DVec3;

use super::member::{Flags, Member};
use super::members::Summary;
use super::triangles::Triangles;
use crate::abi::pyramid::{AVERAGES_START_STEPS, LIST_LENGTH, NEVER_AVERAGED, TILE_SIDE};
use crate::abi::store::Feature;
use crate::sprites::entry::Entry;
use crate::sprites::index::Rule;
use crate::sprites::volume::Volume;
use crate::sprites::{Blend, LayerOptions};
use crate::surface::{Mesh, PartSet};
use crate::tree::{Cube, Domain, Grid, NodeSize};

/// A texel is then 16 of the tree's integer steps wide. Floats could not place the quarters of a smaller one.
pub(super) const MAX_DEPTH: u32 = 18;
/// A cell's sprites are those that come within this fraction of its width: one texel.
const MARGIN: f64 = 1.0 / TILE_SIDE as f64;

// The next four were fitted to ground truth, on the squares of `benches/updates.rs`.

/// A sprite counts as small if a texel is over this fraction of its width. Its cell is then too coarse to average it.
const MAX_TEXEL: f64 = 0.41;
/// In a leaf without a list, averages start to replace the sprites when the pixel is this fraction of the narrowest
/// one's width.
const PLAIN_START: f64 = 0.33;
/// That pixel size is kept within this many texels. Under it the averages would be too blurred. Over it they would not
/// have replaced the sprites by the time that a lookup stops at the leaf's parent.
const PLAIN_START_TEXELS: RangeInclusive<f64> = 0.8..=2.3;
/// In a leaf with a list, they start when the pixel is this many texels wide, and reaches as far as the list's margin.
const LISTED_START_TEXELS: f64 = 1.45;

/// They start no later than this in the root's children. A lookup counts no pixel as over 1.7 of their texels, and the
/// averages must have taken over by then: see filter.glsl.
const COARSEST_START_TEXELS: f64 = 1.3;

/// A pixel of over this fraction of a sprite's width needs the levels, however wide the outline margin is.
const MAX_UNFILTERED_PIXEL: f32 = 0.25;

/// The size of pixel above which the tree alone cannot filter a sprite of this width.
pub(in crate::sprites) fn min_pixel(options: &LayerOptions, width: f32) -> f32 {
    options.outline_margin.min(MAX_UNFILTERED_PIXEL) * width
}

/// How many sprites a cell has, and how many of them are small for its texels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) all: usize,
    pub(super) small: usize,
}

/// What decides whether a cell splits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Load {
    sprites: usize,
    has_small: bool,
}

impl Counts {
    pub(super) fn load(self) -> Load {
        Load { sprites: self.all, has_small: self.small > 0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct SplitRule {
    pub(super) options: LayerOptions,
    domain: Domain,
    pub(super) surface: Option<Arc<Mesh>>,
    /// Those that the layer keeps to.
    pub(super) parts: Option<Arc<PartSet>>,
    /// How far from the surface a lookup may be.
    pub(super) tolerance: f64,
    pub(super) max_depth: u32,
}

impl SplitRule {
    pub(super) fn new(rule: &Rule, parts: Option<Arc<PartSet>>, max_depth: u32) -> Self {
        let Rule { options, domain, tolerance, .. } = *rule;
        Self { options, domain, surface: rule.surface.clone(), parts, tolerance, max_depth }
    }

    /// The triangles that the cells of a part's root lie on, or those of the shared root. None for a layer in bounds.
    pub(super) fn surface_of(&self, part: Option<u32>) -> Option<Triangles<'_>> {
        self.surface.as_deref().map(|mesh| Triangles { mesh, layer_parts: self.parts.as_deref(), part })
    }

    /// The eight children of a cell.
    pub(super) fn grid(&self, cube: Cube) -> Grid {
        self.domain.grid(NodeSize::Two, cube)
    }

    /// Blobby and Voronoi are not linear, so filtering each sprite would not give their mean. They have no lists.
    fn has_lists(&self) -> bool {
        !matches!(self.options.blend, Blend::Blobby | Blend::Voronoi)
    }

    /// A sprite's width. In a layer without lists a thin line counts as wider, or it would get cells all along it.
    pub(super) fn width(&self, volume: &Volume) -> f32 {
        if self.has_lists() { volume.line_width } else { volume.width }
    }

    pub(super) fn member(&self, entry: &Entry) -> Member {
        let fills_space = self.surface.is_none() && entry.look.features.contains(Feature::VOLUMES);
        let flags = Flags { moves: entry.moves(), fills_space };
        Member { slot: entry.id.slot, width: self.width(&entry.volume()), flags }
    }

    /// The width under which a sprite is small for a cell.
    fn small_width(&self, cube: Cube) -> f32 {
        (texel(&self.grid(cube)) / MAX_TEXEL) as f32
    }

    pub(super) fn counts(&self, cube: Cube, members: impl Iterator<Item = Member>) -> Counts {
        let small = self.small_width(cube);
        let add = |sum: Counts, member: Member| Counts {
            all: sum.all + 1,
            small: sum.small + usize::from(member.width < small),
        };
        members.fold(Counts::default(), add)
    }

    pub(super) fn load(&self, cube: Cube, summary: Summary) -> Load {
        Load { sprites: summary.count, has_small: summary.narrowest < self.small_width(cube) }
    }

    fn fits_list(&self, load: Load) -> bool {
        self.has_lists() && load.sprites <= LIST_LENGTH as usize
    }

    /// Whether a cell's own tiles cannot filter its sprites. The root has no tiles, so that holds even for large ones.
    fn needs_more_than_tiles(cube: Cube, load: Load) -> bool {
        load.has_small || cube.depth() == 0 && load.sprites > 0
    }

    /// Whether a cell would split, if the budget allowed any depth.
    pub(super) fn wants_split(&self, cube: Cube, load: Load) -> bool {
        Self::needs_more_than_tiles(cube, load) && !self.fits_list(load) && cube.depth() < MAX_DEPTH
    }

    pub(super) fn splits(&self, cube: Cube, load: Load) -> bool {
        self.wants_split(cube, load) && cube.depth() < self.max_depth
    }

    /// Whether a leaf has a list.
    pub(super) fn is_listed(&self, cube: Cube, load: Load) -> bool {
        Self::needs_more_than_tiles(cube, load) && self.fits_list(load)
    }

    /// The `averages_start` of a leaf's link.
    pub(super) fn averages_start(&self, cube: Cube, listed: bool, summary: Summary) -> u32 {
        if summary.flags.fills_space {
            return NEVER_AVERAGED;
        }
        let plain = PLAIN_START * f64::from(summary.narrowest) / texel(&self.grid(cube));
        let plain = plain.clamp(*PLAIN_START_TEXELS.start(), *PLAIN_START_TEXELS.end());
        let start = if listed { LISTED_START_TEXELS } else { plain };
        let start = if cube.depth() == 1 { start.min(COARSEST_START_TEXELS) } else { start };
        (start * f64::from(AVERAGES_START_STEPS)) as u32
    }
}

/// The width of a cell's texels. Here and below, a cell is given as the grid of its eight children.
pub(super) fn texel(grid: &Grid) -> f64 {
    grid.side() / f64::from(TILE_SIDE)
}

pub(super) fn half_side_with_margin(grid: &Grid) -> f64 {
    (0.5 + MARGIN) * grid.side()
}

/// A bit for each of a grid's eight cells that a volume comes within the margin of.
pub(super) fn children_near(grid: &Grid, volume: &Volume) -> u8 {
    /// The children that lie low along each axis.
    const LOWER: [u8; 3] = [0b0101_0101, 0b0011_0011, 0b0000_1111];
    let ((min, max), center) = (volume.bounds(), grid.center());
    let (min, max, margin) = (min - center, max - center, MARGIN * grid.cell);
    let mut children = u8::MAX;
    for (axis, lower) in LOWER.into_iter().enumerate() {
        let in_lower = min[axis] <= margin && max[axis] >= -grid.cell - margin;
        let in_upper = max[axis] >= -margin && min[axis] <= grid.cell + margin;
        children &= (u8::from(in_lower) * lower) | (u8::from(in_upper) * !lower);
    }
    // The box round a smaller volume says nearly as much as the volume does.
    if (max - min).max_element() > 2.0 * grid.cell {
        for child in bits(children) {
            let side = DVec3::new((child & 1) as f64, (child >> 1 & 1) as f64, (child >> 2) as f64) - 0.5;
            let meets = volume.may_meet(center + side * grid.cell, DVec3::splat(grid.cell / 2.0 + margin));
            children &= !(u8::from(!meets) << child);
        }
    }
    children
}

/// The numbers of a mask's bits, from the lowest up.
pub(super) fn bits(mut mask: u8) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
