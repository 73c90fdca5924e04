//! A layer whose sprites exist only on the device. The CPU has their styles, and says how the device's memory is laid out.

use std::sync::Arc;

use glam::Vec3;

use super::{Blend, Features, LayerOptions, NodeSize, Patterns, Projector, Sprite, SpriteLayer, SpritePool};
use crate::Result;
use crate::abi::spawn::{MAX_CELL_SPAN, SPAWN_NODE_BITS, SPAWN_NODE_CELLS, SpawnLayout};
use crate::abi::store::{BLOCK_BYTES, WORD_BYTES};
use crate::abi::tree::ADDRESS_BITS;
use crate::base::error::ensure;
use crate::base::mistake::within;
use crate::base::pool::{Contents, PerPool, Pool, PoolId};
use crate::base::serial;
use crate::surface::{Bounds, MAX_COORDINATE, Mesh, Parts};
use crate::tree::Domain;

/// The finest cells are then 64 of the tree's integer steps wide, so that rounding is small beside them.
const MAX_LEVELS: u32 = 9;
/// Cells are this many times as wide as a sprite's box needs, which covers that rounding.
const CELL_SLACK: f64 = 1.1;
/// There is a node for every so many sprites, and some more for the top of the tree. Clusters of sprites need about a
/// quarter of that. If the nodes do run out, some leaves are longer than they need be.
const SPRITES_PER_NODE: u32 = 4;
const TOP_NODES: u32 = 64;
const BLOCK_WORDS: u32 = (BLOCK_BYTES / WORD_BYTES) as u32;

/// The size and the look of a [`GpuSpriteLayer`]. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GpuSpriteOptions {
    /// How many sprites it holds, up to 4,194,304. Beyond that, each new one takes the place of the oldest.
    pub capacity: u32,
    /// The greatest width, height or depth of a sprite. A larger one is refused. It sets the size of the tree's cells, so
    /// lookups are slower among sprites that are far smaller.
    pub max_size: f32,
    /// How many sprites may be spawned between two updates, up to `capacity`. More are refused. Each update copies the whole
    /// queue. Default: `capacity`.
    pub queue_length: u32,
    /// How many sprites a cell shows, from 1 to 1024. Where more pile up, the oldest are hidden. Default: 256.
    pub max_overlap: u32,
    /// These four are as in [`LayerOptions`], with the same defaults.
    pub blend: Blend,
    /// See `blend`.
    pub two_sided: bool,
    /// See `blend`.
    pub features: Features,
    /// See `blend`.
    pub parts: Parts,
}

impl GpuSpriteOptions {
    const MAX_CAPACITY: u32 = 1 << 22;

    /// The defaults for so many sprites of up to this size.
    pub fn new(capacity: u32, max_size: f32) -> Self {
        let LayerOptions { blend, two_sided, features, parts, .. } = LayerOptions::default();
        Self { capacity, max_size, queue_length: capacity, max_overlap: 256, blend, two_sided, features, parts }
    }

    /// The options of the layer that holds its styles. It fails if its own are wrong.
    fn for_styles(&self) -> Result<LayerOptions> {
        let Self { capacity, max_size, queue_length, max_overlap, blend, two_sided, features, parts } = *self;
        within("capacity", capacity, 1..=Self::MAX_CAPACITY)?;
        within("queue_length", queue_length, 1..=capacity)?;
        within("max_overlap", max_overlap, 1..=1024)?;
        ensure!(
            (MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(&max_size),
            "max_size is {max_size}: it must be a length above 0"
        );
        Ok(LayerOptions {
            blend,
            two_sided,
            features,
            parts,
            filter: false,
            node_size: NodeSize::Four,
            ..Default::default()
        })
    }
}

/// The pools that it has besides those of its styles.
#[derive(Clone, Copy)]
pub(crate) enum GpuSpritePool {
    Layout,
    /// Only the device writes it.
    Memory,
}

impl From<GpuSpritePool> for PoolId {
    /// They take the places of the tree's, which the styles do not need.
    fn from(pool: GpuSpritePool) -> Self {
        match pool {
            GpuSpritePool::Layout => Self { name: "layout", ..SpritePool::Nodes.into() },
            GpuSpritePool::Memory => Self { name: "spawned sprites", ..SpritePool::Vectors.into() },
        }
    }
}

/// Sprites that the host's shaders spawn, through glsl/include/texsprite/spawn.glsl and
/// [`crate::gpu::Store::sprite_queue`]. Each update takes in the new ones and builds their tree on the device. Later ones
/// lie on top. The tree has no MIP levels, so sprites under four pixels wide are not filtered.
#[derive(Clone, Debug)]
pub struct GpuSpriteLayer {
    options: GpuSpriteOptions,
    /// One sprite for each style, in the slot of its number.
    pub(crate) styles: SpriteLayer,
    domain: Domain,
    layout: Pool<SpawnLayout>,
    /// The size of the memory that the layout describes.
    memory_words: u32,
    /// Only its copies have the same, and clearing changes it.
    generation: u64,
}

impl GpuSpriteLayer {
    /// An empty layer for lookups on `surface`.
    pub fn on_surface(surface: Arc<Mesh>, options: GpuSpriteOptions) -> Result<Self> {
        Ok(Self::new(SpriteLayer::on_surface(surface, options.for_styles()?)?, options))
    }

    /// An empty layer for lookups anywhere within `bounds`. It costs no more.
    pub fn in_bounds(bounds: Bounds, options: GpuSpriteOptions) -> Result<Self> {
        Ok(Self::new(SpriteLayer::in_bounds(bounds, options.for_styles()?)?, options))
    }

    fn new(styles: SpriteLayer, options: GpuSpriteOptions) -> Self {
        let GpuSpriteOptions { capacity, max_size, queue_length, max_overlap, .. } = options;
        // The longest that a turned cube can be along an axis is its diagonal.
        let span = f64::from(max_size * (1.0 + styles.options().outline_margin)) * 3f64.sqrt();
        let cell = CELL_SLACK * span / f64::from(MAX_CELL_SPAN - 1);
        // With this padding, the root's cells are at least that large.
        let ([min, max], padding) = (styles.lookup_bounds(), 2.0 * cell);
        let domain = Domain::around(min - padding, max + padding, NodeSize::Four, Some(cell));
        let cells = f64::from(1u32 << ADDRESS_BITS) / f64::from(domain.scale) / cell;
        let levels = ((cells.log2() / f64::from(SPAWN_NODE_BITS)).round() as u32).clamp(1, MAX_LEVELS);

        let node_capacity = capacity / SPRITES_PER_NODE + TOP_NODES;
        let mut memory_words = capacity * BLOCK_WORDS;
        let mut reserve = |words: u32| {
            let start = memory_words;
            memory_words += words.next_multiple_of(BLOCK_WORDS);
            start
        };
        let mut layout = Pool::default();
        let record = SpawnLayout {
            capacity,
            queue_length,
            node_capacity,
            levels,
            max_overlap,
            style_count: 0,
            max_half_extent: max_size / 2.0,
            state: reserve(BLOCK_WORDS),
            queue: reserve((1 + queue_length) * BLOCK_WORDS),
            spans: reserve(4 * capacity),
            detail_starts: reserve(capacity),
            nodes: reserve(node_capacity * SPAWN_NODE_CELLS),
            counts: reserve(node_capacity * SPAWN_NODE_CELLS),
            vectors: reserve(capacity * MAX_CELL_SPAN.pow(3)),
            padding: [0; _],
        };
        layout.set(0, record);
        Self { options, styles, domain, layout, memory_words, generation: serial() }
    }

    /// Adds a style, and returns the number by which a shader spawns it. They count from 0. A style is a sprite's pattern,
    /// tint, fades, mask, region, tiling, tag and parts. Its centre, l, h and n are ignored, and it must have the parallel
    /// projector, no animation and order 0.
    pub fn add_style(&mut self, patterns: &Patterns, style: Sprite) -> Result<u32> {
        ensure!(style.projector == Projector::Parallel, "a style must have the parallel projector");
        ensure!(style.animation.is_still(), "a style cannot be animated, or have a lifetime");
        ensure!(style.order == 0, "a style's order must be 0: spawned sprites lie in the order in which they came");
        let anywhere = Sprite { center: Vec3::splat(MAX_COORDINATE), l: Vec3::X, h: Vec3::Y, n: Vec3::Z, ..style };
        let number = self.styles.insert(patterns, anywhere)?.id.slot;
        self.layout.set(0, SpawnLayout { style_count: number + 1, ..self.layout() });
        Ok(number)
    }

    /// Has the next update remove every sprite, but for those that are in the queue then.
    pub fn clear(&mut self) {
        self.generation = serial();
    }

    /// The options that the layer was made with.
    pub fn options(&self) -> &GpuSpriteOptions {
        &self.options
    }

    /// What it takes on the device, whatever has been spawned. The queue is not counted.
    pub fn structure_bytes(&self) -> usize {
        self.pools().iter().map(|pool| pool.size).sum()
    }

    pub(crate) fn domain(&self) -> Domain {
        self.domain
    }

    pub(crate) fn layout(&self) -> SpawnLayout {
        self.layout[0]
    }

    pub(crate) fn generation(&self) -> u64 {
        self.generation
    }

    pub(crate) fn queue_bytes(&self) -> usize {
        (1 + self.options.queue_length as usize) * BLOCK_BYTES
    }

    pub(crate) fn pools(&self) -> PerPool<Contents<'_>> {
        let mut pools = PerPool::from_iter([
            self.layout.contents(GpuSpritePool::Layout),
            Contents::unwritten(GpuSpritePool::Memory, self.memory_words as usize * WORD_BYTES),
        ]);
        pools.extend(self.styles.record_pools());
        pools
    }

    pub(crate) fn mark_clean(&mut self) {
        self.layout.mark_clean();
        self.styles.mark_clean(None);
    }
}
