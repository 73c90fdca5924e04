//! A layer of sprites: its header, leaf vectors and sprite parameter table (section 5.1 of the report).

use super::store::QUAD_BYTES;

shared! {
    /// How a layer's sprites combine with each other and with what lies under them (section 7).
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Blend {
        /// Each sprite covers those of lower order, by its alpha.
        #[default]
        Over = 0,
        /// Colours are added, weighted by alpha.
        Add = 1,
        /// Colours are multiplied, faded to white by alpha.
        Multiply = 2,
        /// Alphas add up to a field. Where it passes ½, the mean colour is painted.
        Blobby = 3,
        /// The nearest sprite wins: the one with the most alpha, and among equals the nearest centre.
        Voronoi = 4,
        /// The host's own GLSL functions: see glsl/include/texsprite/custom.glsl. The tree then has no
        /// MIP levels, and the layer cannot be saved.
        Custom = 5,
    }

    /// Among Voronoi sprites of equal alpha the nearest centre wins: distance costs this much alpha.
    const VORONOI_TIE_BREAK: f32 = 1.0 / 64.0;

    bits SpriteLayerOptions {
        /// log2 of N, the number of cells along a node's side.
        node_bits: u32 = 4,
        two_sided: bool = 1,
        /// Lookups may be off the surface by more than rounding.
        has_surface_tolerance: bool = 1,
        /// The layer has no surface, so its tiles have area only near its sprites.
        is_in_bounds: bool = 1,
        /// Whether lookups may read the texels of the MIP levels.
        has_averages: bool = 1,
        /// A `Blend`.
        blend: u32 = 3,
        /// The MIP levels are read for pixels that are over 2 to this power long, in the tree's integer coordinates.
        min_pixel_log2: u32 = 5,
        /// The upper half of the outline margin's float, which is above 0. Unlike a conversion, unpacking it leaves
        /// it in a scalar register.
        margin: u32 = 16,
    }

    /// A lookup of plain colour needs only the second and third quads.
    record SpriteHeader {
        /// A `HeaderPrefix`.
        prefix: u32,
        sprite_count: u32,
        /// The address, in words, of a table with each slot's offset into `details`.
        detail_starts: u32,
        /// The address of the `DetailsRecord`s, in quads.
        details: u32,
        /// The tree's lowest corner in the rest pose.
        origin: [f32; 3],
        /// Integer coordinates for each unit of the rest pose. 0 in a layer that was never uploaded.
        scale: f32,
        /// The addresses of the nodes and of the leaf vectors, in words.
        nodes: u32,
        vectors: u32,
        /// The address of the `SpriteRecord`s, in blocks.
        records: u32,
        /// A `SpriteLayerOptions`.
        options: u32,
        /// The addresses of the MIP levels' cells, lists and texels, in quads. The first is 0 if there are none to use.
        cells: u32,
        lists: u32,
        averages: u32,
        /// The address of the `AverageMapsRecord`s in quads, or 0 if the averages have only colour.
        average_maps: u32,
    }

    /// A leaf vector is a list of slots in the table of sprites. This bit marks its last entry.
    const LAST_ENTRY: u32 = 1 << 31;

    /// The payload of a leaf of the tree.
    bits LeafPayload {
        /// The offset of its vector's first entry, in words.
        start: u32 = 29,
        /// 0 if the vector has no slab masks. Otherwise each mask has 2 to this power bits.
        mask_bits_log2: u32 = 2,
    }

    /// A vector of sprites that are small for their cell has this many words before it, for x, y and z. Each cuts the
    /// cell into equal slabs along its axis, and has a mask for each slab, with a bit for each entry that reaches into it.
    const SLAB_WORDS: u32 = 3;
    /// log2 of the bits in such a word.
    const SLAB_WORD_BITS_LOG2: u32 = u32::BITS.ilog2();

    /// A packed direction is three signed normalized numbers of this many bits, from the lowest bit up.
    const DIRECTION_BITS: u32 = 10;
    /// The number that stands for 1 in it.
    const DIRECTION_MAX: f32 = ((1 << (DIRECTION_BITS - 1)) - 1) as f32;

    bits SpriteFacing {
        /// The packed direction of n.
        direction: u32 = 3 * DIRECTION_BITS,
        has_details: bool = 1,
        /// The search does not reject a surface that faces away. The details decide that.
        any_side: bool = 1,
    }

    /// Bits in a sprite's slot, and in the index of a pattern.
    const INDEX_BITS: u32 = 24;

    bits SpritePattern {
        /// The pattern's index in their table.
        index: u32 = INDEX_BITS,
        /// The pattern is transparent outside a circle of radius 1 + `reach` / `REACH_STEPS`, where its edges are at ±1.
        reach: u32 = 8,
    }
    const REACH_STEPS: f32 = 255.0;

    /// One row of the sprite parameter table. It fills one block.
    record SpriteRecord {
        /// Each has a row of the inverse of (l h n) in xyz, and one coordinate of the centre in w. Subtracting the
        /// centre before projecting keeps small sprites exact far from the origin.
        rows: [[f32; 4]; 3],
        /// A `SpriteFacing`.
        facing: u32,
        /// A `SpritePattern`.
        pattern: u32,
        /// Premultiplied RGBA, as half floats.
        tint: [u16; 4],
    }
    /// The quad of a `SpriteRecord` that holds all but its rows.
    #[allow(dead_code, reason = "only shaders use it, but it follows from the struct")]
    const SPRITE_APPEARANCE_QUAD: u32 = (std::mem::offset_of!(SpriteRecord, facing) / QUAD_BYTES) as u32;

    /// The tree allows for the shader's rounding with this much beyond a sprite's outline margin, in half extents.
    const ROUNDING_MARGIN: f64 = 1e-3;

    pub(crate) enum ProjectorKind {
        Parallel = 0,
        Perspective = 1,
        Cylindrical = 2,
        Spherical = 3,
        Surface = 4,
        Custom = 5,
        Ribbon = 6,
    }

    bits ProjectorInfo {
        /// A `ProjectorKind`.
        kind: u32 = 8,
        /// The sprite goes all the way round along l, so its left and right edges meet.
        closed_along_l: bool = 1,
        /// Its top and bottom edges end in a sphere's poles.
        closed_along_h: bool = 1,
        sub_sprites: u32 = 16,
        /// The sprite keeps to some parts, whose `PartSetRecord` lies just before its `DetailsRecord`.
        keeps_to_parts: bool = 1,
        /// The sprite repeats its pattern. Its `TilingRecord` lies before both of those.
        is_tiled: bool = 1,
    }

    record TilingRecord {
        /// How many times the pattern repeats along l and along h.
        repeats: [f32; 2],
        padding: [u32; 2],
    }

    /// The distances of a sprite that never fades.
    const NO_DISTANCE_FADE: f32 = 3e38;

    /// The parameters that few sprites have. A custom projector's four parameters follow it. So does a ribbon's
    /// `SegmentRecord`, or a bent sprite's `ProjectorRecord` and then its `SubSpriteRecord`s.
    record DetailsRecord {
        /// The centre and radius of a bent sprite's bounding sphere, or zero. It comes first, because the search
        /// reads this quad alone.
        bounding_sphere: [f32; 4],
        /// A `ProjectorInfo`.
        projector: u32,
        mask: u32,
        tag: u32,
        /// The fades toward +n and -n, as unsigned normalized fractions of n.
        depth_fade: [u16; 2],
        /// Left, top, right and bottom, as fractions of the pattern.
        region: [f32; 4],
        /// Each of these has where the fade ends, and one over its length. The first is in radians.
        angle_fade: [f32; 2],
        distance_fade: [f32; 2],
    }

    /// The piece of a ribbon that lies between two planes. Each of the first four members is a linear function of a point in
    /// the sprite's box, with its constant in w.
    record SegmentRecord {
        /// How far the point is past the first plane, and how far before the second.
        past_start: [f32; 4],
        before_end: [f32; 4],
        /// The point's y in the pattern, were the ribbon to run straight on as it does at each plane.
        start_across: [f32; 4],
        end_across: [f32; 4],
        /// The same along the chord between them, as a factor on the point's y.
        chord_across: f32,
        /// The x in the pattern at each plane. A plane at which that is -1 or 1 does not cut, since the outline is there.
        along: [f32; 2],
        /// 1 if the first plane is the start of the ribbon, so that its cut needs antialiasing. Otherwise 0.
        is_first: f32,
    }

    /// The orthonormal frame in which a projector bends a sprite.
    record ProjectorRecord {
        right: [f32; 3],
        /// A perspective projector's distance, or a cylinder's or sphere's radius. For the surface projector, the
        /// greatest height of its surface above the sub-sprites.
        size: f32,
        up: [f32; 3],
        /// For the surface projector, the least total weight of the sub-sprites on its surface.
        min_weight: f32,
        /// The centre and the half extents of a box outside which the sprite never shows. They are in this frame, as
        /// signed normalized numbers to be multiplied by `SUB_SPRITE_RANGE` and by the bounding sphere's radius.
        box_center: [i16; 4],
        box_half: [i16; 4],
    }

    /// The members of a `SubSpriteRecord` are signed normalized numbers, to be multiplied by this.
    const SUB_SPRITE_RANGE: f32 = 4.0;

    /// A parallel projection of one part of the surface, in the projector's frame and in units of the bounding
    /// sphere's radius.
    record SubSpriteRecord {
        /// In w, the x of this point in the flattened surface.
        center: [i16; 4],
        /// In w, the centre's y there.
        normal: [i16; 4],
        /// The gradients of the flattened x and y.
        gradient_x: [i16; 4],
        gradient_y: [i16; 4],
    }

    /// A sub-sprite's weight at a point is 1 / cost⁴. The cost is this, plus the squared distance from its centre, plus
    /// the two terms below.
    const SUB_SPRITE_BASE_COST: f32 = 0.06;
    /// The factor on the squared height above its plane.
    const SUB_SPRITE_HEIGHT_COST: f32 = 6.0;
    /// The factor on (1 - cosine)² between the normals.
    const SUB_SPRITE_TURN_COST: f32 = 2.0;
    /// As two sub-sprites' results differ by this range of distances, they come to lie on either side of a tear.
    const TEAR_DISTANCES: [f32; 2] = [0.2, 0.35];
    /// Without an angle fade of its own, a sprite that follows the surface fades over these degrees from its sub-sprites.
    const UNFITTED_DEGREES: [f32; 2] = [65.0, 80.0];
    /// A sprite that follows the surface has faded out at this multiple of `ProjectorRecord::size`.
    const SURFACE_HEIGHT_FADE: f32 = 1.3;
    /// It has also faded out at this fraction of `ProjectorRecord::min_weight`.
    const SURFACE_WEIGHT_FADE: f32 = 0.4;
}
