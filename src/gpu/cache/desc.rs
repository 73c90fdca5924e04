//! What a host tells a surface cache, and what it is told back.
#![forbid(unsafe_code)]

use glam::{Mat4, UVec2, Vec3};

use crate::Result;
use crate::base::mistake::within;
use crate::cache::Settings;
use crate::gpu::Specialization;
use crate::gpu::fill_needs::FillNeeds;

/// How a [`super::SurfaceCache`] is made. Start from [`Self::default`], and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CacheDesc {
    /// The most bytes of device memory that it holds. Default: none, which is 64 MB for colour alone, and for more channels
    /// as much as holds the same tiles, up to 256 MB.
    pub budget: Option<u64>,
    /// About the most texels that an update fills. Each is one live lookup. Default: [`Self::DEFAULT_FILL_LIMIT`].
    pub fill_limit: u64,
    /// It multiplies the number of texels along a pixel, and is from 0.125 to 4. At 0.75, a texel is as wide as a pixel, as in an
    /// ordinary MIP-mapped texture. Default: 1, which is as sharp as the live lookup.
    pub resolution: f32,
    /// The maximum anisotropy, from 1 to 4. Surface at a slant needs up to this many times the tiles. Default: 3.
    pub anisotropy: u32,
    /// A tile that has been missed fades in over this many updates, up to 63. Default: 8.
    pub fade_updates: u32,
    /// Whether your shaders call `texsprite_request_cached`. Default: false.
    pub feedback: bool,
    /// Whether your shaders use nothing of the material but its colour. No other channel is then kept. Default: false.
    pub color_only: bool,
    /// What the layers may come to need, as for your own shader that would look them up. The cache then makes its pipeline
    /// and its channels at once. Default: none, with which the update that first needs another does, and drops every tile
    /// for a new channel.
    pub constants: Option<Specialization>,
    /// As in [`Settings`].
    pub(crate) is_repeatable: bool,
}

impl Default for CacheDesc {
    fn default() -> Self {
        Self {
            budget: None,
            fill_limit: Self::DEFAULT_FILL_LIMIT,
            resolution: 1.0,
            anisotropy: 3,
            fade_updates: 8,
            feedback: false,
            color_only: false,
            constants: None,
            is_repeatable: false,
        }
    }
}

impl CacheDesc {
    /// About 300 tiles.
    pub const DEFAULT_FILL_LIMIT: u64 = 100_000;

    /// What it keeps of some layers' channels.
    pub(super) fn kept(&self, needs: FillNeeds) -> FillNeeds {
        if self.color_only { needs.color_only() } else { needs }
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        let Self { resolution, anisotropy, fade_updates, is_repeatable, .. } = *self;
        within("resolution", resolution, 0.125..=4.0)?;
        within("anisotropy", anisotropy, 1..=4)?;
        within("fade_updates", fade_updates, 0..=crate::abi::cache::CACHE_FULL_FADE)?;
        Ok(Settings { resolution, anisotropy: anisotropy as f32, fade_updates, is_repeatable })
    }
}

/// A mesh with its stack of layers, in one [`super::SurfaceCache`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SurfaceId {
    pub(super) serial: u64,
    pub(super) index: u32,
}

impl SurfaceId {
    /// What the shader passes to `texsprite_lookup_cached`. It never changes.
    pub fn index(self) -> u32 {
        self.index
    }
}

/// One instance of a surface, as one camera is about to see it. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CacheView<'a> {
    /// What is drawn.
    pub surface: SurfaceId,
    /// From the mesh's own space to clip space: projection times view times the instance's transform.
    pub to_clip: Mat4,
    /// The viewport, in pixels.
    pub size: UVec2,
    /// Whether nearer surface has the greater depth. It matters only without perspective. Default: false.
    pub reversed_depth: bool,
    /// Whether the backs of the triangles are drawn too. Default: false.
    pub backs: bool,
    /// Where the vertices of a deformed mesh are. The update then takes time for each triangle, which feedback does not.
    /// Default: none.
    pub pose: Option<&'a [Vec3]>,
    /// Whether the mesh is opaque, and what it hides of itself should get no tiles. The update then draws it on the CPU, so
    /// prefer feedback for a large one. Triangles whose material has alpha hide nothing. Default: false.
    pub occlusion: bool,
    /// As in `cache::View`.
    pub(crate) either_side: bool,
}

impl CacheView<'_> {
    /// The fronts of a rigid instance.
    pub fn new(surface: SurfaceId, to_clip: Mat4, size: UVec2) -> Self {
        Self {
            surface,
            to_clip,
            size,
            reversed_depth: false,
            backs: false,
            pose: None,
            occlusion: false,
            either_side: false,
        }
    }
}

/// What an update of a cache did, and what it leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CacheStats {
    /// How many tiles the budget holds.
    pub capacity: usize,
    /// How many of those are in use, and how many the views and the requests want.
    pub used_tiles: usize,
    /// See [`Self::used_tiles`].
    pub wanted_tiles: usize,
    /// The tiles that this update has filled.
    pub filled_tiles: usize,
    /// Their texels, each of which took one live lookup.
    pub filled_texels: u64,
    /// How many wanted tiles the fill limit has left for later updates. Finer ones may come to be wanted after them.
    pub waiting_tiles: usize,
    /// How many are still fading in.
    pub fading_tiles: usize,
    /// How many of the finest wanted cells have more sheets of surface than a cell may have tiles. Colour may pass between
    /// those sheets.
    pub crowded_cells: usize,
    /// By how many MIP levels everything is coarser than wanted, because the budget is too small. It is 0 if all fits.
    pub bias: f32,
    /// Bytes copied from the host to the device.
    pub uploaded_bytes: usize,
    /// An estimate of the filling's work, as in [`crate::gpu::UpdateStats::work`].
    pub work: u64,
}

impl CacheStats {
    /// The stats of this update and a later one that went on with its work.
    pub(crate) fn followed_by(self, later: Self) -> Self {
        Self {
            filled_tiles: self.filled_tiles + later.filled_tiles,
            filled_texels: self.filled_texels + later.filled_texels,
            uploaded_bytes: self.uploaded_bytes + later.uploaded_bytes,
            work: self.work + later.work,
            ..later
        }
    }
}
