//! The MIP levels of a layer of sprites (section 8 of the report), and the two passes that compute them.
//! `src/sprites/pyramid` describes the structure.

use super::store::Feature;

shared! {
    /// A cell has a tile for each of the directions +x, +y, +z, -x, -y and -z that its surface faces.
    const SIDES: u32 = 6;
    /// A tile is a square of texels across its direction's axis. Its x and y are the two axes that follow that one.
    const TILE_SIDE_LOG2: u32 = 2;
    const TILE_SIDE: u32 = 1 << TILE_SIDE_LOG2;
    const TILE_TEXELS: u32 = TILE_SIDE * TILE_SIDE;

    pub(crate) enum CellKind {
        /// A leaf whose sprites are found through the layer's tree.
        Plain = 0,
        /// A leaf with a `ListRecord`.
        Listed = 1,
        Node = 2,
    }

    /// A cell is two words: this one, and a `CellTiles`. The root is the first, and a node's eight children fill a block.
    bits CellLink {
        /// The block of its children or of its list, within their pool.
        target: u32 = LINK_TARGET_BITS,
        /// The pixel size from which averages start to replace a leaf's sprites. A texel is `AVERAGES_START_STEPS`.
        averages_start: u32 = 8,
        /// A `CellKind`.
        kind: u32 = 2,
    }
    const LINK_TARGET_BITS: u32 = 22;
    const AVERAGES_START_STEPS: f32 = 64.0;
    /// The `averages_start` of a cell that a 3D pattern reaches, in a layer in bounds.
    const NEVER_AVERAGED: u32 = 255;

    /// A part that some sprite keeps to has a root of its own. This cell's two words are the block, among the lists, of a
    /// table with each part's root, and that table's length.
    const PART_ROOTS_CELL: u32 = 1;

    bits CellTiles {
        /// One bit for each side that has a tile.
        sides: u32 = SIDES,
        /// The index of the first one. The others follow it.
        first: u32 = u32::BITS - SIDES,
    }

    /// A list has at most this many sprites: one for each bit of a mask.
    const LIST_LENGTH: u32 = u32::BITS;
    /// The box round them is cut into this many slabs along each axis.
    const LIST_SLABS: u32 = 16;

    /// The start of a list. For x, y and z in turn, `LIST_SLABS` masks follow of the sprites that begin in or before each
    /// slab, and as many of those that end in or after it. Then come the entries, as in a leaf vector.
    record ListRecord {
        /// The box's lowest corner in the rest pose.
        corner: [f32; 3],
        /// The list is needed for pixels that are longer than this.
        min_pixel: f32,
        slabs_per_unit: [f32; 3],
        /// The width of its narrowest sprite.
        narrowest: f32,
    }
    const LIST_MASKS: u32 = 3 * 2 * LIST_SLABS;

    bits TilePlace {
        /// The z of its cell's lowest corner, in the tree's integer coordinates and the tile's axes.
        z: u32 = 24,
        /// The number of nodes above its cell.
        depth: u32 = 5,
        side: u32 = 3,
    }

    bits TileAxis {
        /// The x or y of that corner.
        corner: u32 = 24,
        /// The same component of the surface's mean normal, from -1 at 0 to 1 at twice `TILE_NORMAL_STEPS`.
        normal: u32 = 8,
    }
    const TILE_NORMAL_STEPS: f32 = 127.0;

    /// The surface in one texel of a leaf's tile, which has four quarters.
    bits TexelSurface {
        /// A bit for each quarter whose middle the surface covers within the cell.
        quarters: u32 = 4,
        /// Its z at the texel's middle, from `HEIGHT_MARGIN` texels under the cell, in `HEIGHT_STEPS` for each texel.
        height: u32 = 12,
    }
    const HEIGHT_MARGIN: f32 = 2.0;
    const HEIGHT_STEPS: f32 = 512.0;

    /// What the passes need to compute a tile.
    record TileRecord {
        /// Each is a `TileAxis`.
        axes: [u32; 2],
        /// A `TilePlace`.
        place: u32,
        /// Its cell's `CellLink`.
        link: u32,
        /// For a leaf, a `TexelSurface` of 16 bits for each texel, row by row.
        surface: [[u32; 4]; 2],
    }

    /// A texel is the mean of the layer's result over the surface in it. Only the device writes it. It is two words: red
    /// and green as half floats, and this one, which has the leading bits of three more, without their signs.
    bits TexelRest {
        blue: u32 = TEXEL_COLOR_BITS,
        alpha: u32 = TEXEL_COLOR_BITS,
        /// The surface's area as seen along the tile's axis, over the texel's.
        area: u32 = TEXEL_AREA_BITS,
    }
    const TEXEL_COLOR_BITS: u32 = 12;
    const TEXEL_AREA_BITS: u32 = 8;
    const TEXEL_WORDS: u32 = 2;
    /// The passes write whole quads, so an invocation computes two texels.
    const INVOCATIONS_PER_TILE: u32 = TILE_TEXELS * TEXEL_WORDS / 4;

    /// The features with which the averages cannot always replace the sprites.
    const AVERAGE_VALIDITY_FEATURES: u32 = Feature::CONDITIONAL_VISIBILITY.union(Feature::HOST_TEXTURES).bits();
    /// The features for which a layer's averages need more than colour.
    const AVERAGE_MAP_FEATURES: u32 = super::store::MAP_FEATURES | AVERAGE_VALIDITY_FEATURES;

    /// While a layer uses one of these, the `orm` of its `AverageMapsRecord`s holds seven unsigned normalized numbers of
    /// `PACKED_ORM_BITS` each: occlusion, roughness and metalness, their three opacities, and the hole.
    const PACKED_ORM_FEATURES: u32 = Feature::ORM_STRENGTHS.union(Feature::HOLES).bits();
    #[allow(dead_code, reason = "only shaders use it")]
    const PACKED_ORM_BITS: u32 = 9;

    /// The rest of a texel, in a layer that needs more than colour.
    record AverageMapsRecord {
        /// These three are half floats, as in ink.glsl. The last has the slopes' mean square in w.
        normal: [u16; 4],
        orm: [u16; 4],
        emission: [u16; 4],
        /// The average is valid for points that have a bit of this mask, and are no further away than this.
        mask: u32,
        distance: f32,
    }

    /// A job of the pass that averages leaves, or of the one that averages nodes.
    record FilterJob {
        /// The block of the layer's header.
        layer: u32,
        /// The address of a list of tiles' indices in words, and its length.
        list: u32,
        count: u32,
        /// The address of the `TileRecord`s, in quads.
        tiles: u32,
        /// For nodes: the depth of those to be done.
        depth: u32,
        /// The address in words of a table with one more than each tile's part, and its length. A tile of the root that
        /// all other parts share has 0, or lies past the end.
        tile_parts: u32,
        tile_part_count: u32,
    }
}
