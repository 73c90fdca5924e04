//! Sorting a cell's samples into sheets, each of which gets a tile.
//!
//! Samples that continue each other form a *piece*, with at most one in a texel. A piece *claims* the texels that its pixels'
//! taps can reach. Pieces share a *sheet* unless their claims overlap at different heights, so no tap reads the colour
//! of surface that lies elsewhere.

use std::sync::LazyLock;

use glam::{DVec3, Vec2};
use hashbrown::HashMap;

use super::cell::Cell;
use super::geometry::Geometry;
use super::samples::{Sample, Samples};
use super::texel_set::{SIDE, TEXELS, TexelSet};
use crate::abi::cache::{
    CACHE_BORDER, CACHE_CELL_DEPTH, CACHE_CELL_SIDE, CACHE_DEPTH_BORDER, CACHE_HEIGHT_STEPS, CacheGuide,
};
use crate::abi::cache_fill::CacheTexel;
use crate::surface::Bounds;

/// The most that a cell has. Level 0 has one, since its tiles always stay.
const MAX_SHEETS: usize = 8;
/// Neighbouring samples continue each other if their slopes explain the step between them to within this many texels.
const MAX_STEP: f32 = 1.0;
/// A pixel of the cell has a sample within this many texels of the cell along z.
const OWNED_DEPTH_MARGIN: f32 = 4.0;
/// A lookup for a texel can see what lies this many texels away.
pub(super) const LOOKUP_REACH: f64 = 4.0;
/// A guide has a word for each 2 × 2 texels of the cell.
pub(crate) const GUIDE_SIDE: usize = CACHE_CELL_SIDE as usize / 2;
const BORDER: usize = CACHE_BORDER as usize;
const NONE: u32 = u32::MAX;

/// The texels along a Z curve, so that a few in a row are near each other and find the same sprites.
static Z_ORDER: LazyLock<Vec<usize>> = LazyLock::new(|| {
    let spread = |number: usize| (0..6).map(|bit| (number >> bit & 1) << (2 * bit)).sum::<usize>();
    let mut texels: Vec<usize> = (0..TEXELS).collect();
    texels.sort_by_key(|texel| spread(texel % SIDE) | spread(texel / SIDE) << 1);
    texels
});

/// What one tile is filled from.
pub(crate) struct Sheet {
    /// Each is a `CacheTexel`.
    pub(crate) texels: Box<[u32]>,
    /// The mesh's triangles that those count.
    pub(super) triangles: Box<[u32]>,
    /// Rows of `CacheGuide`s. It is empty for a cell's only sheet.
    pub(crate) guide: Box<[u32]>,
}

pub(super) struct Sheets {
    pub(super) sheets: Vec<Sheet>,
    /// An edit outside this box does not change them.
    pub(super) reach: Bounds,
    /// Whether some pieces have had to share texels.
    pub(super) is_crowded: bool,
}

/// One piece, or a sheet that is being put together from some.
struct Patch {
    claimed: TexelSet,
    /// Where it has a sample of its own.
    covered: TexelSet,
    /// For each claimed texel, the sample whose triangle it shows.
    sources: [u32; TEXELS],
}

impl Sheets {
    pub(super) fn new(geometry: &Geometry, cell: &Cell, separates_parts: bool) -> Self {
        let samples = Samples::new(geometry, cell, separates_parts);
        let (mut drafts, mut is_crowded) = (Vec::<Patch>::new(), samples.is_crowded);
        let most = if cell.key.level == 0 { 1 } else { MAX_SHEETS };
        for piece in pieces(&samples) {
            let conflicts = |draft: &Patch| draft.conflicts(&samples.all, &piece);
            let best = drafts.iter().map(conflicts).zip(0..).min();
            match best.filter(|&(conflicts, _)| conflicts == 0 || drafts.len() == most) {
                Some((conflicts, index)) => {
                    is_crowded |= conflicts > 0;
                    drafts[index].add(&piece);
                }
                None => drafts.push(piece),
            }
        }
        let mut corners = [DVec3::MAX, DVec3::MIN];
        for draft in &drafts {
            draft.covered.for_each(|texel| {
                let height = samples.all[draft.sources[texel] as usize].height;
                let at = DVec3::new((texel % SIDE) as f64, (texel / SIDE) as f64, height.into());
                corners = [corners[0].min(at), corners[1].max(at)];
            });
        }
        let reach = geometry.grid.frame(cell.key).at_rest([corners[0] - LOOKUP_REACH, corners[1] + LOOKUP_REACH + 1.0]);
        let finish = |draft: &Patch| {
            let guide = if drafts.len() > 1 { draft.guide(&samples.all, separates_parts) } else { Box::default() };
            draft.finish(&samples.all, guide)
        };
        Self { sheets: drafts.iter().map(finish).collect(), reach, is_crowded }
    }

    /// How many lookups fill them.
    pub(super) fn lookups(&self) -> u64 {
        self.sheets.iter().map(|sheet| sheet.texels.len() as u64).sum()
    }

    /// The places that they take in the atlas: one each, and one for every four guides.
    pub(super) fn places(&self) -> usize {
        let count = self.sheets.len();
        if count > 1 { count + count.div_ceil(4) } else { count }
    }
}

fn center_of(texel: usize) -> Vec2 {
    Vec2::new((texel % SIDE) as f32, (texel / SIDE) as f32) + 0.5
}

/// How far the step from one sample to its neighbour is from what their mean slope gives. None if neither's slope, nor any
/// between them, explains it.
#[inline]
fn mismatch(from: &Sample, to: &Sample, step: Vec2) -> Option<f32> {
    let (first, second) = (from.slope.dot(step), to.slope.dot(step));
    let mismatch = (to.height - from.height - 0.5 * (first + second)).abs();
    (from.part == to.part && mismatch < 0.5 * (first - second).abs() + MAX_STEP).then_some(mismatch)
}

/// The sample of a neighbouring texel that continues this one best.
#[inline]
fn continuation(samples: &Samples, from: usize, texel: usize, step: Vec2) -> Option<usize> {
    let (mut best, mut least) = (None, f32::MAX);
    for to in samples.at(texel) {
        if let Some(own) = mismatch(&samples.all[from], &samples.all[to], step).filter(|&own| own < least) {
            (best, least) = (Some(to), own);
        }
    }
    best
}

/// Whether a pixel of the cell may lie on a sample.
fn is_read(sample: &Sample) -> bool {
    let (texel, inner) = (usize::from(sample.texel), BORDER - 1..=SIDE - BORDER);
    let heights = -OWNED_DEPTH_MARGIN..CACHE_CELL_DEPTH as f32 + OWNED_DEPTH_MARGIN;
    sample.is_owned
        && inner.contains(&(texel % SIDE))
        && inner.contains(&(texel / SIDE))
        && heights.contains(&sample.height)
}

/// The pieces that pixels of the cell lie on, from the largest down. Two samples join only if each is the other's best, so a
/// plank does not run on into the wall that it lies on.
fn pieces(samples: &Samples) -> Vec<Patch> {
    let (mut pieces, mut is_taken) = (Vec::new(), vec![false; samples.all.len()]);
    for seed in 0..samples.all.len() {
        if is_taken[seed] || !is_read(&samples.all[seed]) {
            continue;
        }
        let (mut members, mut covered, mut read) = (vec![seed as u32], TexelSet::EMPTY, TexelSet::EMPTY);
        is_taken[seed] = true;
        covered.insert(samples.all[seed].texel.into());
        let mut next = 0;
        while let Some(from) = members.get(next).map(|&member| member as usize) {
            let (texel, before) = (usize::from(samples.all[from].texel), members.len());
            if is_read(&samples.all[from]) {
                read.insert(texel);
            }
            covered.for_missing_neighbors(texel, |neighbor, [dx, dy]| {
                let step = Vec2::new(dx as f32, dy as f32);
                if let Some(to) = continuation(samples, from, neighbor, step)
                    && !is_taken[to]
                    && continuation(samples, to, texel, -step) == Some(from)
                {
                    is_taken[to] = true;
                    members.push(to as u32);
                }
            });
            members[before..].iter().for_each(|&member| covered.insert(samples.all[member as usize].texel.into()));
            next += 1;
        }
        pieces.push(Patch::new(&samples.all, &members, (0..BORDER).fold(read, |claim, _| claim.dilated())));
    }
    pieces.sort_by_cached_key(|piece| std::cmp::Reverse(piece.covered.len()));
    pieces
}

impl Patch {
    /// `members` are a piece's samples.
    fn new(samples: &[Sample], members: &[u32], claimed: TexelSet) -> Self {
        let (mut covered, mut sources) = (TexelSet::EMPTY, [NONE; TEXELS]);
        for &sample in members {
            let texel = usize::from(samples[sample as usize].texel);
            if claimed.contains(texel) {
                covered.insert(texel);
                sources[texel] = sample;
            }
        }
        // Each texel beside the piece takes a neighbour's sample, ring after ring.
        let mut reached = covered;
        for _ in 0..BORDER {
            let unreached = reached.complement();
            let ring = reached.dilated().intersection(&claimed).intersection(&unreached);
            ring.for_each(|texel| {
                unreached.for_missing_neighbors(texel, |neighbor, _| {
                    if sources[texel] == NONE {
                        sources[texel] = sources[neighbor];
                    }
                });
            });
            reached = reached.union(&ring);
        }
        Self { claimed, covered, sources }
    }

    /// In how many texels a piece cannot share with it. Pieces that only touch may: the blur between them is the filter's own.
    fn conflicts(&self, samples: &[Sample], piece: &Self) -> u32 {
        let both = self.covered.intersection(&piece.covered);
        let mut conflicts = both.complement().dilated().complement().len();
        self.claimed.intersection(&piece.claimed).for_each(|texel| {
            let [own, other] = [self, piece].map(|patch| &samples[patch.sources[texel] as usize]);
            let step = center_of(other.texel.into()) - center_of(own.texel.into());
            conflicts += u32::from(mismatch(own, other, step).is_none());
        });
        conflicts
    }

    /// A piece's own samples replace only what an earlier one has spread there.
    fn add(&mut self, piece: &Self) {
        let taken = piece.covered.difference(&self.covered).union(&piece.claimed.difference(&self.claimed));
        taken.for_each(|texel| self.sources[texel] = piece.sources[texel]);
        (self.covered, self.claimed) = (self.covered.union(&piece.covered), self.claimed.union(&piece.claimed));
    }

    fn guide(&self, samples: &[Sample], separates_parts: bool) -> Box<[u32]> {
        let near = self.covered.dilated().intersection(&self.claimed);
        let word = |block: usize| {
            let (x, y) = (BORDER + 2 * (block % GUIDE_SIDE), BORDER + 2 * (block / GUIDE_SIDE));
            let texels = [0, 1, SIDE, SIDE + 1].map(|offset| y * SIDE + x + offset);
            let find = |set: &TexelSet| texels.into_iter().find(|&texel| set.contains(texel));
            let (covered, sample) = (find(&self.covered), |texel: usize| &samples[self.sources[texel] as usize]);
            let Some(sample) = covered.or_else(|| find(&near)).map(sample) else { return 0 };
            let to_middle = center_of(texels[0]) + 0.5 - center_of(sample.texel.into());
            let height = (sample.height + sample.slope.dot(to_middle) + CACHE_DEPTH_BORDER as f32) * CACHE_HEIGHT_STEPS;
            // As texsprite_guide_part.
            let part = if separates_parts { sample.part % 0xffff + 1 } else { 0 };
            CacheGuide { height: ((height + 0.5) as u32).clamp(1, i16::MAX as u32), is_near: covered.is_none(), part }
                .pack()
        };
        (0..GUIDE_SIDE * GUIDE_SIDE).map(word).collect()
    }

    fn finish(&self, samples: &[Sample], guide: Box<[u32]>) -> Sheet {
        let (mut triangles, mut numbers, mut last) = (Vec::new(), HashMap::new(), (NONE, 0));
        let mut texels = Vec::with_capacity(self.claimed.len() as usize);
        for &texel in Z_ORDER.iter() {
            let Some(&Sample { triangle, .. }) = samples.get(self.sources[texel] as usize) else { continue };
            if triangle != last.0 {
                let number = *numbers.entry(triangle).or_insert_with(|| {
                    triangles.push(triangle);
                    triangles.len() as u32 - 1
                });
                last = (triangle, number);
            }
            texels.push(CacheTexel { x: (texel % SIDE) as u32, y: (texel / SIDE) as u32, triangle: last.1 }.pack());
        }
        Sheet { texels: texels.into(), triangles: triangles.into(), guide }
    }
}
