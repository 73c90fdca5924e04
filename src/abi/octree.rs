//! A colour octree, or the octree that indexes a liquid. src/octree/brick.rs describes a brick's words.

shared! {
    /// How an octree's samples become a pixel's colour.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum OctreeFilter {
        /// The cell that the point is in.
        Nearest = 0,
        /// The eight samples round it.
        Trilinear = 1,
        /// The same in the two MIP levels whose cells are about a pixel wide.
        #[default]
        Mipmap = 2,
    }

    bits OctreeLayerOptions {
        /// An `OctreeFilter`.
        filter_mode: u32 = 4,
        /// Whether the backs of triangles have colours of their own.
        separate_backs: bool = 1,
        /// A liquid's roughness, as a 16-bit unsigned normalized number.
        roughness: u32 = 16,
    }

    /// Level l has 2^l samples along each side of the tree.
    bits OctreeLevels {
        /// The level that covers the whole surface.
        base: u32 = 8,
        finest: u32 = 8,
        /// The level that the jump table leads to.
        jump: u32 = 8,
        /// That table has 2 to this power entries along each side. It wraps round, so a small part needs few.
        jump_bits: u32 = 8,
    }

    record OctreeHeader {
        /// A `HeaderPrefix`.
        prefix: u32,
        /// An `OctreeLayerOptions`.
        options: u32,
        /// An `OctreeLevels`.
        levels: u32,
        /// The address of the jump table, in words. The word before it is the cell that leads to the tree's root.
        jumps: u32,
        /// The tree's lowest corner in the rest pose, and its integer coordinates for each unit of that.
        origin: [f32; 3],
        scale: f32,
        /// The addresses, in words, of the nodes, of a table with each node's brick, and of the bricks.
        nodes: u32,
        node_bricks: u32,
        bricks: u32,
        /// The address of a liquid's `LiquidState`s in quads, or 0 while it is dry.
        states: u32,
        /// A liquid's premultiplied colour, as half floats.
        color: [u16; 4],
        /// The address, in pairs of words, of a table with each part's tree, and its length, which is 0 if all share one.
        /// A pair has the offset to add to `jumps`, and what replaces `levels`. That is 0 if the part has no tree.
        part_trees: u32,
        part_count: u32,
    }

    /// The word of a brick at which its four `BrickSlice`s start. Its links to other bricks come before them.
    const BRICK_SLICES: u32 = 8;
    /// The word of a brick at which its values start.
    const BRICK_VALUES: u32 = BRICK_SLICES + 4;

    /// The 4×4 samples of a brick that have one z.
    bits BrickSlice {
        /// One bit for each sample that is stored.
        samples: u32 = 16,
        /// The index of its first value in the brick.
        first_value: u32 = 7,
        /// 1 if each sample has two values, one for each side of a thin sheet.
        two_sided: u32 = 1,
        /// The index in `SIDE_AXES` of the axis that tells those sides apart.
        axis: u32 = 8,
    }

    /// The value of a MIP level's sample on a side that has no surface under it. A transparent colour is stored as 0.
    const ABSENT: u32 = 0x00ff_ffff;

    /// The first is for bricks with one side. Paint files store these indices, so their order must stay.
    const SIDE_AXES: [[f32; 3]; 14] = [
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [1.0, 1.0, 0.0],
        [1.0, -1.0, 0.0],
        [0.0, 1.0, 1.0],
        [0.0, 1.0, -1.0],
        [1.0, 0.0, 1.0],
        [1.0, 0.0, -1.0],
        [1.0, 1.0, 1.0],
        [1.0, 1.0, -1.0],
        [1.0, -1.0, 1.0],
        [1.0, -1.0, -1.0],
    ];
    /// A normal is on the second side if its dot product with the axis is under this. At exactly 0, rounding would
    /// decide the side of a face that lies along the axis.
    const SIDE_THRESHOLD: f32 = -0.037;

    /// Whether the LOD pass averages a liquid, whose values are indices of states.
    specialization LOD_OF_LIQUID: bool = false, id 208;
    const LOD_INVOCATIONS_PER_NODE: u32 = 8;

    record LodJob {
        /// The block of the layer's header.
        layer: u32,
        /// The number of invocations.
        count: u32,
        /// The address of a list of node numbers, in words.
        list: u32,
    }
}
