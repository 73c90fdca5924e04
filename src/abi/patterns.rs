//! The pattern table, which says where each image lies in the atlas.

shared! {
    /// Block 0 of the store's buffer.
    record Root {
        /// The size of a texel of the atlas, in texture coordinates.
        texel_size: [f32; 2],
        /// The address of the table of `ImageRecord`s, in quads.
        images: u32,
    }

    /// Set in a pattern's first image, its colour. The maps that it has follow that one in the table, in this order.
    flags ImageFlag {
        /// Every pattern has it.
        COLOR = 1,
        NORMAL = 1 << 1,
        ORM = 1 << 2,
        EMISSION = 1 << 3,
        /// It is one MIP level of a 3D pattern, with its slices in a grid. The coarser levels follow it in the table.
        SLICES = 1 << 4,
    }

    bits ImagePage {
        /// The array layer of the atlas.
        page: u32 = 16,
        /// What the map is multiplied by, as a half float.
        strength: u32 = 16,
    }

    /// The coarsest MIP level of the largest image.
    const MAX_IMAGE_LEVEL: u32 = 13;

    bits ImageLevels {
        /// The coarsest MIP level.
        last: u32 = 4,
        /// The levels up to this one are in the atlas's own MIP chain. Coarser ones lie beside level 0.
        last_chained: u32 = 4,
        /// `ImageFlag`s.
        flags: u32 = 8,
        /// The depth of a 3D pattern, or 1.
        slices: u32 = 16,
    }

    /// One image of a pattern.
    record ImageRecord {
        /// A `Pair`: the top left of MIP level 0 in the atlas, in texels.
        corner: u32,
        /// A `Pair`: the size of level 0, or of one slice.
        size: u32,
        /// An `ImagePage`.
        page: u32,
        /// An `ImageLevels`.
        levels: u32,
    }

    /// What a normal's x or y of 0 is stored as. The atlas is sRGB, and this is exactly its code 188.
    const NORMAL_ZERO: f32 = 0.502_886;
}
