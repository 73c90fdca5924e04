//! Packing the tiles that an update fills into batches, each of which fits the buffer that the passes read.
#![forbid(unsafe_code)]

use std::ops::Range;

use super::format::WORK_BYTES;
use crate::abi::cache::CACHE_TILE_SIDE;
use crate::abi::cache_fill::{CacheFillJob, CacheTriangle};
use crate::abi::passes::PASS_GROUP_SIZE;
use crate::abi::store::{QUAD_BYTES, Quad, quads_of};
use crate::cache::{Fill, GUIDE_SIDE};

const SIDE: usize = CACHE_TILE_SIDE as usize;
const WORK_QUADS: usize = WORK_BYTES / QUAD_BYTES;
/// The longest stack, so that it fits a batch with the largest tile.
pub(super) const MAX_LAYERS: usize = 256;
const _: () = assert!(SIDE * SIDE * (quads_of::<CacheTriangle>() + 1) + MAX_LAYERS < WORK_QUADS);

/// Addresses count quads from its start.
pub(super) struct Batch {
    pub(super) quads: Vec<Quad>,
    /// A quad for each workgroup of each pass.
    pub(super) clear_groups: Range<u32>,
    pub(super) fill_groups: Range<u32>,
}

#[derive(Default)]
pub(super) struct Batches {
    done: Vec<Batch>,
    /// The batch that is being written.
    quads: Vec<Quad>,
    clear_groups: Vec<Quad>,
    fill_groups: Vec<Quad>,
}

impl Batches {
    /// Adds a cell's tiles. `layers` are the indices of its stack. Returns how many texels they have.
    pub(super) fn add(&mut self, fill: &Fill<'_>, layers: &[u32]) -> u64 {
        let (tile_places, guide_places) = fill.places.split_at(fill.sheets.len());
        for (place, sheets) in guide_places.iter().zip(fill.sheets.chunks(4)).filter(|_| fill.is_new) {
            let mut words = [0; SIDE * SIDE];
            for (quarter, sheet) in sheets.iter().enumerate() {
                let corner = (quarter / 2 * SIDE + quarter % 2) * SIDE / 2;
                for (y, row) in sheet.guide.chunks(GUIDE_SIDE).enumerate() {
                    words[corner + y * SIDE..][..GUIDE_SIDE].copy_from_slice(row);
                }
            }
            self.make_room(words.len() / 4 + 1);
            let address = self.push_words(&words);
            self.clear_groups.push([place.pack(), address, 0, 0]);
        }
        for (place, sheet) in tile_places.iter().zip(fill.sheets) {
            let (triangles, groups) = (fill.triangles(sheet), sheet.texels.chunks(PASS_GROUP_SIZE as usize));
            let words = sheet.texels.len().div_ceil(4) + (layers.len() + 1).div_ceil(4);
            self.make_room(
                quads_of::<CacheFillJob>() + triangles.len() * quads_of::<CacheTriangle>() + words + groups.len() + 1,
            );
            self.clear_groups.extend(fill.is_new.then_some([place.pack(), 0, 0, 0]));
            let job = CacheFillJob {
                origin: fill.frame.origin.as_vec3().into(),
                texel_size: fill.frame.texel_size as f32,
                place: place.pack(),
                key: fill.key.words()[1],
                layers: 4 * self.push_words(&[&[layers.len() as u32], layers].concat()),
                triangles: self.quads.len() as u32,
            };
            triangles.for_each(|triangle| _ = self.push_words(bytemuck::cast_slice(&[triangle])));
            let (job, texels) = (self.push_words(bytemuck::cast_slice(&[job])), 4 * self.push_words(&sheet.texels));
            let firsts = (texels..).step_by(PASS_GROUP_SIZE as usize);
            self.fill_groups.extend(groups.zip(firsts).map(|(group, first)| [job, first, group.len() as u32, 0]));
        }
        fill.sheets.iter().map(|sheet| sheet.texels.len() as u64).sum()
    }

    /// Returns their address in quads.
    fn push_words(&mut self, words: &[u32]) -> u32 {
        let start = self.quads.len();
        self.quads.resize(start + words.len().div_ceil(4), [0; 4]);
        self.quads[start..].as_flattened_mut()[..words.len()].copy_from_slice(words);
        start as u32
    }

    fn make_room(&mut self, quads: usize) {
        if self.quads.len() + self.clear_groups.len() + self.fill_groups.len() + quads > WORK_QUADS {
            self.end_batch();
        }
        if self.quads.is_empty() {
            // Address 0 stands for none.
            self.quads.push([0; 4]);
        }
    }

    fn end_batch(&mut self) {
        let mut quads = std::mem::take(&mut self.quads);
        let [clear_groups, fill_groups] = [&mut self.clear_groups, &mut self.fill_groups].map(|groups| {
            let start = quads.len() as u32;
            quads.append(groups);
            start..quads.len() as u32
        });
        self.done.extend((!quads.is_empty()).then_some(Batch { quads, clear_groups, fill_groups }));
    }

    pub(super) fn finish(mut self) -> Vec<Batch> {
        self.end_batch();
        self.done
    }
}
