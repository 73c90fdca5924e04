//! Which planes the cache's atlas has, and how a budget is spent on them.
#![forbid(unsafe_code)]

use ash::vk;

use crate::abi::cache::{CACHE_TRANSMITTANCE_BLENDS, CacheSurface};
use crate::abi::store::{Feature, QUAD_BYTES};
use crate::cache::Pages;
use crate::gpu::fill_needs::FillNeeds;
use crate::{Error, Result};

/// The default budget for colour alone, and the most that more channels raise it to.
const COLOR_BUDGET: u64 = 64_000_000;
const MAX_DEFAULT_BUDGET: u64 = 256_000_000;
/// The sides and the number of pages that a `CachePlace` can address.
const PAGE_SIDES: [u32; 4] = [128, 256, 512, 1024];
const MAX_PAGES: u32 = 64;
/// The buffer that the passes read. It holds the largest tile, and a dispatch is about 80 usual ones.
pub(super) const WORK_BYTES: usize = 320 << 10;
pub(super) const MAX_SURFACES: u32 = 4000;
/// They follow the constants.
pub(super) const CONSTANTS_BYTES: usize = (MAX_SURFACES as usize + 2) * size_of::<CacheSurface>();
/// How many frames' feedback may be on its way to the host.
pub(super) const FEEDBACK_SLOTS: usize = 4;
/// Allows for the alignment of each allocation.
const ALIGNMENT_BYTES: u64 = 64 << 10;

/// For each plane but the colour's, which is first, its number within its image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Format {
    pub(super) transmittance: Option<u32>,
    pub(super) orm: Option<u32>,
    pub(super) orm_opacities: Option<u32>,
    pub(super) gradient: Option<u32>,
    pub(super) emission: Option<u32>,
    /// How many planes have 8 bits to a number, and how many half floats. A bright cache has none of the first.
    pub(super) byte_planes: u32,
    pub(super) half_planes: u32,
}

impl Format {
    pub(super) fn new(needs: FillNeeds) -> Self {
        let mut count = 1;
        let transmittance =
            next(&mut count, needs.blends & CACHE_TRANSMITTANCE_BLENDS != 0 || needs.has(Feature::HOLES));
        let orm = next(&mut count, needs.has(Feature::ORM));
        let orm_opacities = next(&mut count, needs.has(Feature::ORM_STRENGTHS));
        let (byte_planes, mut half_planes) = if needs.is_bright { (0, count) } else { (count, 0) };
        let gradient = next(&mut half_planes, needs.has(Feature::NORMALS));
        let emission = next(&mut half_planes, needs.has(Feature::NORMALS | Feature::EMISSION));
        Self { transmittance, orm, orm_opacities, gradient, emission, byte_planes, half_planes }
    }

    pub(super) fn is_bright(self) -> bool {
        self.byte_planes == 0
    }

    fn texel_bytes(self) -> u64 {
        u64::from(4 * self.byte_planes + 8 * self.half_planes)
    }

    /// All that a cache holds on the device.
    fn bytes(self, pages: Pages, has_feedback: bool) -> u64 {
        let feedback = if has_feedback { (1 + FEEDBACK_SLOTS) * feedback_length(pages) } else { 0 };
        let buffers = WORK_BYTES + CONSTANTS_BYTES + QUAD_BYTES * (pages.table_length() + feedback);
        self.texel_bytes() * u64::from(pages.count) * u64::from(pages.side).pow(2) + buffers as u64 + ALIGNMENT_BYTES
    }

    /// The atlas with the most tiles that a budget and a device allow.
    pub(super) fn pages(
        self,
        budget: Option<u64>,
        has_feedback: bool,
        limits: &vk::PhysicalDeviceLimits,
        largest_allocation: u64,
    ) -> Result<Pages> {
        let budget = budget.unwrap_or((COLOR_BUDGET / 4 * self.texel_bytes()).min(MAX_DEFAULT_BUDGET));
        let fits = |pages: &Pages| {
            let image_bytes = u64::from((4 * self.byte_planes).max(8 * self.half_planes) * pages.count)
                * u64::from(pages.side).pow(2);
            self.bytes(*pages, has_feedback) <= budget
                && image_bytes + ALIGNMENT_BYTES <= largest_allocation
                && pages.count * self.byte_planes.max(self.half_planes) <= limits.max_image_array_layers
                && pages.table_length() <= limits.max_texel_buffer_elements as usize
        };
        let shapes = PAGE_SIDES.into_iter().flat_map(|side| (1..=MAX_PAGES).map(move |count| Pages { side, count }));
        shapes.filter(fits).max_by_key(|pages| pages.places()).ok_or_else(|| {
            let least = self.bytes(Pages { side: PAGE_SIDES[0], count: 1 }, has_feedback);
            Error::Limit(format!("the cache's budget is {budget} bytes, and it needs at least {least}"))
        })
    }
}

/// Counts a plane if it is needed, and returns its number.
fn next(count: &mut u32, is_needed: bool) -> Option<u32> {
    is_needed.then(|| std::mem::replace(count, *count + 1))
}

/// A plane's first array layer, as the shaders have it.
pub(super) fn first_layer(plane: Option<u32>, pages: Pages) -> f32 {
    plane.map_or(-1.0, |plane| (plane * pages.count) as f32)
}

/// The entries of the buffer of requests.
pub(super) fn feedback_length(pages: Pages) -> usize {
    pages.table_length() / 2
}
