//! The inputs of the `texsprite` command's own shaders: its baselines and its debug views.

shared! {
    /// For the baseline `paper`: the depth of the deepest sprite tree, O_max, and the depth of the deepest octree.
    specialization PAPER_DEPTH: u32 = 1, id 10;
    specialization PAPER_MAX_OVERLAP: u32 = 8, id 11;
    specialization PAPER_OCTREE_DEPTH: u32 = 4, id 13;
    /// Makes the baseline `linear` into `scan`.
    specialization SEARCH_FIRST: bool = false, id 12;

    /// Chooses between the two passes of the baseline `clustered`.
    specialization CLUSTER_SORT: bool = false, id 14;
    const CLUSTER_GROUP_SIZE: u32 = 64;

    /// The bindings of its descriptor set.
    pub(crate) enum ClusterBinding {
        Constants = 0,
        Lists = 1,
        /// The same buffer, as texels.
        ListTexels = 2,
        Links = 3,
        Slots = 4,
    }

    /// The buffer of lists starts with counters. Then each layer has a word for each cluster, and then come the lists.
    const CLUSTER_LINK_COUNTER: u32 = 0;
    const CLUSTER_FIRST_HEAD: u32 = 4;

    /// View-space clusters: tiles of the screen, cut into slices of equal depth.
    block ClusterConstants {
        /// The rows of the transform to view space, from positions that are relative to `center`.
        to_view: [[f32; 4]; 3],
        center: [f32; 3],
        perspective: u32,
        /// With `offset`, this maps view space to the grid. Under perspective, x and y are first divided by the depth.
        scale: [f32; 3],
        /// How many entries all lists may have together.
        capacity: u32,
        offset: [f32; 3],
        padding: u32,
        /// The size of the grid.
        counts: [u32; 3],
        more_padding: u32,
    }

    /// The push constants of both passes, for one layer.
    block ClusterJob {
        /// The block of the layer's header.
        layer: u32,
        /// How many layers of sprites come before it.
        table: u32,
        /// Its range in the buffer of slots.
        first_slot: u32,
        sprites: u32,
        invocations_per_sprite: u32,
        /// The word at which the lists start.
        first_list: u32,
    }

    pub(crate) enum DebugView {
        Cells = 0,
        Depth = 1,
        Visits = 2,
        Mip = 3,
        /// Writes a `Counter` as the bytes of a colour.
        Counts = 4,
        /// Grey, for what is not drawn from the surface cache.
        Tiles = 5,
    }
    /// A `DebugView`.
    specialization VIEW: u32 = 0, id 20;

    /// What the lookup does in a pixel.
    pub(crate) enum Counter {
        Cells = 0,
        SpritesVisited = 1,
        SpritesSampled = 2,
        BufferReads = 3,
        AtlasTaps = 4,
    }
    /// The base colour's red, times this, is the `Counter` to write.
    const COUNTER_SELECT_SCALE: f32 = 8.0;
    /// Only the top bits of each byte hold the count, because a device may be a step off when it encodes sRGB.
    const COUNTER_BITS_PER_BYTE: u32 = 6;

    /// The steps of a colour scale from cold to hot, as sRGB bytes. The last stands for a sprite tree's own MIP levels.
    const SCALE_COLORS: [[u32; 3]; 13] = [
        [38, 30, 84],
        [62, 84, 200],
        [56, 146, 250],
        [30, 204, 216],
        [46, 226, 150],
        [130, 240, 80],
        [206, 236, 56],
        [250, 196, 56],
        [250, 134, 36],
        [228, 70, 14],
        [168, 22, 8],
        [240, 110, 220],
        [255, 255, 255],
    ];
}
