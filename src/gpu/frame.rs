//! What a host tells an update, and what it is told back.
#![forbid(unsafe_code)]

use ash::vk;

use super::{DEFAULT_WORK_LIMIT, Timer};

/// The frame that is being recorded. Start from [`Self::new`], and set fields.
#[non_exhaustive]
pub struct Frame<'a> {
    /// The host's frame counter. It starts at 1, so that 0 can mean that no frame is done, and it never decreases.
    pub number: u64,
    /// A command buffer that is recording, outside a render pass, for a queue with compute.
    pub commands: vk::CommandBuffer,
    /// Whether that queue has graphics too. Lookups on any other queue must be ordered against the
    /// update, on both sides, by the host's semaphores. Default: true.
    pub graphics: bool,
    /// The time that sprites are animated to, from 0 to 10⁹ seconds. It may decrease. Default: 0.
    pub time: f64,
    /// Whether the sprites' MIP levels are brought up to date and used. Default: true.
    pub filter: bool,
    /// The most work that the update takes on, in the units of [`UpdateStats::work`]. A liquid's steps and the sprites'
    /// MIP levels that do not fit wait for later updates. Edits and animation never wait. Default: [`DEFAULT_WORK_LIMIT`].
    pub work_limit: u64,
    /// About the most bytes of new patterns that the update uploads. The rest wait for later updates, which bounds the
    /// staging memory and the length of a frame. Until then their sprites show nothing. Replacements never wait.
    /// Default: no limit.
    pub upload_limit: u64,
    /// A started timer, which is given a mark after the upload and after each pass that runs.
    pub timer: Option<&'a mut Timer>,
}

impl Frame<'_> {
    /// Frame `number`, recorded into `commands`.
    pub fn new(number: u64, commands: vk::CommandBuffer) -> Self {
        Self {
            number,
            commands,
            graphics: true,
            time: 0.0,
            filter: true,
            work_limit: DEFAULT_WORK_LIMIT,
            upload_limit: u64::MAX,
            timer: None,
        }
    }
}

/// What an update recorded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UpdateStats {
    /// Bytes copied from the host to the device.
    pub uploaded_bytes: usize,
    /// The regions of the store's buffer that they go to.
    pub copies: usize,
    /// Sprites that the animation pass updates.
    pub animated_sprites: usize,
    /// Tiles of sprites' MIP levels, and octrees' nodes, that are averaged again.
    pub filtered_cells: usize,
    /// Steps that liquids take.
    pub liquid_steps: usize,
    /// An estimate of the compute passes' work. One unit is about one step of one cell of a liquid.
    pub work: u64,
    /// Whether [`Frame::work_limit`] or [`Frame::upload_limit`] has left work for later updates, which must be given the
    /// same layers. Until then a liquid is behind its time, and a tree's averages are not used after an edit, and lag behind motion.
    pub unfinished: bool,
    /// How many of the update's layers lack their finest MIP levels, because of [`super::StoreDesc::filter_budget`].
    /// [`crate::sprites::LayerStats::filter_is_coarse`] says which.
    pub coarse_layers: usize,
}

impl UpdateStats {
    /// The stats of this update and a later one that went on with its work.
    pub(crate) fn followed_by(self, later: Self) -> Self {
        Self {
            uploaded_bytes: self.uploaded_bytes + later.uploaded_bytes,
            copies: self.copies + later.copies,
            animated_sprites: self.animated_sprites + later.animated_sprites,
            filtered_cells: self.filtered_cells + later.filtered_cells,
            liquid_steps: self.liquid_steps + later.liquid_steps,
            work: self.work + later.work,
            unfinished: later.unfinished,
            coarse_layers: later.coarse_layers,
        }
    }
}
