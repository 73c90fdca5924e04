//! A patch texture's words on the device (4.1 and 4.4 of the patch paper), which
//! glsl/include/texsprite/exchange.glsl reads.
//!
//! The tables start with a [`PatchLevelRecord`] for each level, which leads to its patch map and its [`PatchRecord`]s.
//! Of each row of a patch, only the span within the patch is stored, so contents of any shape pack with no gaps.

use glam::{DVec4, IVec2, Vec4};
use rayon::prelude::*;

use super::PatchSet;
use super::field::{Field, places};
use super::prefilter::{FIRST_DISTANT, Level, boxes, encode, levels};
use super::tile::{color, maps};
use crate::abi::patches::{ContentOffset, PATCHES_PER_WORD, PatchLevelRecord, PatchRecord};
use crate::abi::store::Pair;
use crate::base::pool::Pool;

#[derive(Clone, Debug, Default)]
pub(crate) struct Atlas {
    /// Those, the patch maps, the offsets and the weights of level 0.
    pub(crate) tables: Pool<u32>,
    /// For colour and for the maps, alike: the tiles, and then the contents.
    pub(crate) planes: [Pool<u32>; 2],
    /// Where the [`ContentOffset`]s are.
    pub(crate) offsets: u32,
    /// The level with one texel.
    pub(crate) last: u32,
    pub(super) map_bytes: usize,
    /// The first level that holds only the contents' mean, and that level's error.
    pub(super) distant: (u32, f32),
}

impl PatchSet {
    /// Whether each texel of its patch map takes two words.
    pub(crate) fn has_wide_map(&self) -> bool {
        self.patches() > PATCHES_PER_WORD as usize
    }
}

impl Atlas {
    /// `tolerance` is the most that the mean may miss a level by, as `PatchOptions::distant_error` counts.
    pub(super) fn new(set: &PatchSet, blend: u32, tolerance: f32) -> Self {
        let size = set.tiles[0].size;
        let (exact, last) = (size.min_element().ilog2() as usize, size.max_element().ilog2() as usize);
        let each = boxes(set).into_par_iter().enumerate();
        let patches: Vec<Vec<Level>> =
            each.map(|(patch, bounds)| levels(set, patch, bounds, blend as i32, exact)).collect();
        let mean_level = |level: usize| mean(&patches, level, (size >> level as i32).max(IVec2::ONE));
        let total: Vec4 = patches.iter().flat_map(|patch| &patch[exact].means[0].values).sum();
        let error = |level: usize| {
            let count = f64::from((size >> level as i32).element_product());
            let sum = |plane: usize| {
                patches.iter().map(|patch| patch[level].variances[plane]).sum::<DVec4>().max(DVec4::ZERO) / count
            };
            let brightness = (total.truncate().element_sum() / 3.0 / total.w).max(1e-6);
            ((sum(0).truncate().element_sum() / 3.0).sqrt() as f32 / brightness).max(sum(1).max_element().sqrt() as f32)
        };
        // Past the last exact level, each halves the error.
        let beyond = (exact + 1, error(exact) / 2.0);
        let distant = (FIRST_DISTANT..=exact)
            .map(|level| (level, error(level)))
            .find(|found| found.1 <= tolerance)
            .unwrap_or(beyond);

        let mut atlas = Self { last: last as u32, distant: (distant.0 as u32, distant.1), ..Self::default() };
        atlas.tables.write(0..4 * (last + 1));
        for (plane, read) in [color, maps]
            .into_iter()
            .enumerate()
            .take(patches[0][1].words.iter().filter(|words| !words.is_empty()).count())
        {
            let texels = set.tiles.iter().flat_map(|tile| &tile.texels);
            append(&mut atlas.planes[plane], &texels.map(|&texel| encode(plane, read(texel), 1.0)).collect::<Vec<_>>());
        }
        let offset = |(index, at): (usize, &IVec2)| {
            ContentOffset { x: at.x as u32, y: at.y as u32, tile: set.source(index % set.contents) as u32 }.pack()
        };
        atlas.offsets = append(&mut atlas.tables, &set.offsets.iter().enumerate().map(offset).collect::<Vec<_>>());

        let mut map = 0;
        // Level 0 comes after level 1, whose patch map it shares.
        for level in [1, 0].into_iter().chain(2..=last) {
            let (sides, averaged) =
                ((size >> level as i32).max(IVec2::ONE), (level >= distant.0).then(|| mean_level(level)));
            let own: Vec<&Level> = averaged
                .as_ref()
                .map_or_else(|| patches.iter().map(|patch| &patch[level]).collect(), |mean| vec![mean]);
            if level > 0 {
                map = atlas.add_map(&own, sides, set.has_wide_map());
            }
            let records: Vec<PatchRecord> = (0..own.len())
                .map(|patch| {
                    // By whole tiles, which is the same move at every level.
                    let home = if averaged.is_some() {
                        IVec2::ZERO
                    } else {
                        patches[patch][0].weights.low.div_euclid(size) * sides
                    };
                    let (low, extent) = (own[patch].weights.low - home, own[patch].weights.size);
                    let (rows, stride) = if level == 0 {
                        (atlas.add_weights(&patches[patch], sides), 0)
                    } else {
                        atlas.add_contents(own[patch], sides)
                    };
                    let [corner, size] = [low, extent].map(|pair| Pair::word(pair.as_uvec2().into()));
                    PatchRecord { corner, size, rows, content_stride: stride }
                })
                .collect();
            let records = append(&mut atlas.tables, bytemuck::cast_slice(&records));
            let record = PatchLevelRecord { map, records, size_bits: [sides.x.ilog2(), sides.y.ilog2()] };
            atlas.tables.write(4 * level..4 * level + 4).copy_from_slice(bytemuck::cast_slice(&[record]));
        }
        atlas
    }

    /// A level's patch map: the OR of the bits of the patches that meet each texel, in one word or two.
    fn add_map(&mut self, patches: &[&Level], sides: IVec2, wide: bool) -> u32 {
        const PER_WORD: usize = PATCHES_PER_WORD as usize;
        let mut map = vec![0u32; (sides.element_product() as usize) << usize::from(wide)];
        for (patch, Level { weights, .. }) in patches.iter().enumerate() {
            for (at, _) in places(weights.low, weights.size).zip(&weights.values).filter(|(_, weight)| **weight > 0.0) {
                let at = at & (sides - 1);
                map[(((at.x + at.y * sides.x) as usize) << usize::from(wide)) + patch / PER_WORD] |=
                    1 << (patch % PER_WORD);
            }
        }
        self.map_bytes += size_of_val(map.as_slice());
        append(&mut self.tables, &map)
    }

    /// Returns where its rows are, and the words from one content to the next.
    fn add_contents(&mut self, level: &Level, sides: IVec2) -> (u32, u32) {
        let (spans, width) = (spans(&level.weights, sides), level.weights.size.x as usize);
        let (rows, count) =
            (rows(&spans, self.planes[0].len()), spans.iter().map(ExactSizeIterator::len).sum::<usize>());
        for (plane, contents) in self.planes.iter_mut().zip(&level.words).filter(|(_, contents)| !contents.is_empty()) {
            let kept = contents
                .iter()
                .flat_map(|words| words.chunks(width).zip(&spans).flat_map(|(row, span)| &row[span.clone()]));
            append(plane, &kept.copied().collect::<Vec<_>>());
        }
        (append(&mut self.tables, &rows), if level.words[0].len() > 1 { count as u32 } else { 0 })
    }

    /// Level 0 has only its weights, a byte each, under every texel that level 1 has. Returns where its rows are.
    fn add_weights(&mut self, levels: &[Level], sides: IVec2) -> u32 {
        let (weights, coarse) = (&levels[0].weights, spans(&levels[1].weights, sides / 2));
        let spans: Vec<_> = coarse.iter().flat_map(|span| [0; 2].map(|_| 2 * span.start..2 * span.end)).collect();
        let kept =
            weights.values.chunks(weights.size.x as usize).zip(&spans).flat_map(|(row, span)| &row[span.clone()]);
        let mut bytes: Vec<u8> = kept.map(|weight| (weight * 255.0 + 0.5) as u8).collect();
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        let first =
            append(&mut self.tables, &bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect::<Vec<_>>());
        append(&mut self.tables, &rows(&spans, 4 * first as usize))
    }
}

/// Adds whole quads, and returns where they start.
fn append(pool: &mut Pool<u32>, words: &[u32]) -> u32 {
    let start = pool.len();
    pool.write(start..start + words.len().next_multiple_of(4))[..words.len()].copy_from_slice(words);
    start as u32
}

/// The texels of each row that are stored. In a box that is larger than the tile that is all of them,
/// since a bit of the patch map no longer says which of its occurrences is meant.
fn spans(weights: &Field<f32>, sides: IVec2) -> Vec<std::ops::Range<usize>> {
    let span =
        |row: &[f32]| match (row.iter().position(|&weight| weight > 0.0), row.iter().rposition(|&weight| weight > 0.0))
        {
            _ if weights.size.cmpgt(sides).any() => 0..row.len(),
            (Some(first), Some(last)) => first..last + 1,
            _ => 0..0,
        };
    weights.values.chunks(weights.size.x as usize).map(span).collect()
}

/// The index of each row's texel 0, if the spans follow each other from `first` on. It may wrap round.
fn rows(spans: &[std::ops::Range<usize>], mut first: usize) -> Vec<u32> {
    let row = |span: &std::ops::Range<usize>| {
        first += span.len();
        (first as u32).wrapping_sub(span.end as u32)
    };
    spans.iter().map(row).collect()
}

/// The mean of all contents at a level, as one patch with one content. Past the patches' own levels, it is made from their last.
fn mean(patches: &[Vec<Level>], wanted: usize, sides: IVec2) -> Level {
    let level = wanted.min(patches[0].len() - 1);
    let weights = Field::from_fn(IVec2::ZERO, sides, |_| 1.0);
    let planes = [0, 1].map(|plane| {
        let mut sums = vec![(Vec4::ZERO, 0.0); weights.values.len()];
        for Level { weights, means, .. } in patches.iter().map(|patch| &patch[level]) {
            for (at, (&sum, &weight)) in
                places(weights.low, weights.size).zip(means[plane].values.iter().zip(&weights.values))
            {
                let at = (at >> (wanted - level) as i32) & (sides - 1);
                let own = &mut sums[(at.x + at.y * sides.x) as usize];
                *own = (own.0 + sum, own.1 + weight);
            }
        }
        let words = sums.into_iter().map(|(sum, weight)| encode(plane, sum / weight, 1.0)).collect();
        if patches[0][level].words[plane].is_empty() { Vec::new() } else { vec![words] }
    });
    let none = Field::from_fn(IVec2::ZERO, IVec2::ZERO, |_| Vec4::ZERO);
    Level { weights, words: planes, means: [none.clone(), none], variances: Default::default() }
}
