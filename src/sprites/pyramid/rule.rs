//! Which sprites belong to a cell of the MIP levels, when the cell splits, and when its averages take over.

use std::sync::Arc;

use glam::DVec3;

use crate::abi::pyramid::{LIST_LENGTH, TAKEOVER_STEPS, TILE_SIDE};
use crate::sprites::entry::Entry;
use crate::sprites::index::Rule;
use crate::sprites::volume::Volume;
use crate::sprites::{Blend, LayerOptions};
use crate::surface::Mesh;
use crate::tree::{Cube, Domain, Grid, NodeSize};

/// A texel is then 16 of the tree's integer steps wide. Floats could not place the quarters of a smaller one.
pub(super) const MAX_DEPTH: u32 = 18;
/// A cell's sprites are those that come within this fraction of its width: one texel.
const MARGIN: f64 = 1.0 / TILE_SIDE as f64;
/// A sprite is small for a texel that is over this fraction of its width.
const MAX_TEXEL: f64 = 0.41;
/// Averages start to replace the sprites of a plain leaf when the pixel is this fraction of the narrowest one's width,
const PLAIN_TAKEOVER: f64 = 0.33;
/// but within this range of texels. They must have taken over by the time that a lookup stops at the leaf's parent.
const PLAIN_TAKEOVER_TEXELS: [f64; 2] = [0.8, 2.3];
/// They start to replace a list when the pixel is this many texels wide, and reaches as far as the list's margin.
const LISTED_TAKEOVER_TEXELS: f64 = 1.45;
/// No pixel needs the levels that is under this fraction of a sprite's width, whatever the outline margin.
pub(in crate::sprites) const MIN_PIXEL: f32 = 0.25;

/// The size of pixel above which the tree alone cannot filter a sprite of this width.
pub(in crate::sprites) fn min_pixel(options: &LayerOptions, width: f32) -> f32 {
    options.outline_margin.min(MIN_PIXEL) * width
}

/// A sprite of a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub(super) slot: u32,
    pub(super) width: f32,
    pub(super) moves: bool,
}

/// How many sprites a cell has, and how many of them are small for its texels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) all: usize,
    pub(super) small: usize,
}

#[derive(Clone, Debug)]
pub(super) struct SplitRule {
    pub(super) options: LayerOptions,
    domain: Domain,
    pub(super) surface: Option<Arc<Mesh>>,
    /// How far from the surface a lookup may be.
    pub(super) tolerance: f64,
    pub(super) max_depth: u32,
}

impl SplitRule {
    pub(super) fn new(rule: &Rule, max_depth: u32) -> Self {
        let Rule { options, domain, tolerance, .. } = *rule;
        Self { options, domain, surface: rule.surface.clone(), tolerance, max_depth }
    }

    /// The eight children of a cell.
    pub(super) fn grid(&self, cube: Cube) -> Grid {
        self.domain.grid(NodeSize::Two, cube)
    }

    /// Blobby and Voronoi are not linear, so filtering each sprite would not give their mean. They have no lists.
    fn has_lists(&self) -> bool {
        !matches!(self.options.blend, Blend::Blobby | Blend::Voronoi)
    }

    /// Without lists, a needle would have cells all along it, so it counts as wider.
    pub(super) fn width(&self, volume: &Volume) -> f32 {
        if self.has_lists() { volume.line_width } else { volume.width }
    }

    pub(super) fn member(&self, entry: &Entry) -> Member {
        Member { slot: entry.id.slot, width: self.width(&entry.volume), moves: entry.moves() }
    }

    pub(super) fn counts(&self, cube: Cube, members: impl Iterator<Item = Member>) -> Counts {
        let small = (texel(&self.grid(cube)) / MAX_TEXEL) as f32;
        let add = |sum: Counts, member: Member| Counts {
            all: sum.all + 1,
            small: sum.small + usize::from(member.width < small),
        };
        members.fold(Counts::default(), add)
    }

    fn fits_list(&self, counts: Counts) -> bool {
        self.has_lists() && counts.all <= LIST_LENGTH as usize
    }

    /// Whether a cell would split, if the budget allowed any depth.
    pub(super) fn wants_split(&self, cube: Cube, counts: Counts) -> bool {
        counts.small > 0 && !self.fits_list(counts) && cube.depth() < MAX_DEPTH
    }

    pub(super) fn splits(&self, cube: Cube, counts: Counts) -> bool {
        self.wants_split(cube, counts) && cube.depth() < self.max_depth
    }

    /// Whether a leaf has a list. The root has no tiles as a leaf, so it needs one even for large sprites.
    pub(super) fn is_listed(&self, cube: Cube, counts: Counts) -> bool {
        self.fits_list(counts) && (counts.small > 0 || cube.depth() == 0 && counts.all > 0)
    }

    /// The `takeover` of a leaf's link, given the width of its narrowest sprite.
    pub(super) fn takeover(&self, cube: Cube, listed: bool, narrowest: f32) -> u32 {
        let [least, most] = PLAIN_TAKEOVER_TEXELS;
        let plain = (PLAIN_TAKEOVER * f64::from(narrowest) / texel(&self.grid(cube))).clamp(least, most);
        (if listed { LISTED_TAKEOVER_TEXELS } else { plain } * f64::from(TAKEOVER_STEPS)) as u32
    }
}

/// The width of a texel of the cell that has these children.
pub(super) fn texel(grid: &Grid) -> f64 {
    grid.side() / f64::from(TILE_SIDE)
}

/// Half the side of that cell with its margin.
pub(super) fn loose_half(grid: &Grid) -> f64 {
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
