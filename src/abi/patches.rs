//! A patch texture (4.1 and 4.4 of the patch paper). src/patches/atlas.rs describes its tables.

shared! {
    /// How a patch texture's texels become a pixel's colour.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum PatchFilter {
        /// One texel of level 0.
        Nearest = 0,
        /// Four of them.
        Bilinear = 1,
        /// Four in each of two MIP levels.
        Trilinear = 2,
        /// All along the pixel's footprint, in finer levels.
        #[default]
        Anisotropic = 3,
    }

    /// The patch map has a bit for each patch. With more patches than this, each of its texels takes two words.
    const PATCHES_PER_WORD: u32 = 32;

    bits PatchLayerOptions {
        /// A `PatchFilter`.
        filter_mode: u32 = 4,
        triplanar: bool = 1,
        /// Whether the patch map has two words for each texel.
        wide_map: bool = 1,
        max_anisotropy: u32 = 10,
        /// How many contents each patch has.
        contents: u32 = 8,
        /// The MIP level that has one texel.
        last_level: u32 = 8,
    }

    record PatchHeader {
        /// A `HeaderPrefix`. Its features say whether there are normals, and whether there is roughness.
        prefix: u32,
        /// A `PatchLayerOptions`.
        options: u32,
        /// Varies which content each patch shows.
        seed: u32,
        /// A `Pair`: the size of the tile.
        size: u32,
        /// For triplanar mapping: the corner of the mesh's bounds where every UV is 0, and one over their longest side.
        origin: [f32; 3],
        scale: f32,
        /// The addresses, in words, of the tables, of the texels' colours and of their maps.
        tables: u32,
        colors: u32,
        maps: u32,
        /// The offset of the `ContentOffset`s within the tables, in words.
        offsets: u32,
        /// Tiles in one unit of UV.
        repeat: [f32; 2],
        /// The address in quads of the `PartSetRecord` that it keeps to, or 0.
        parts: u32,
    }

    /// The tables start with one of these for each MIP level.
    record PatchLevelRecord {
        /// The offsets, within the tables and in words, of the level's patch map and of its `PatchRecord`s.
        map: u32,
        records: u32,
        /// log2 of the level's width and height.
        size_bits: [u32; 2],
    }

    /// One patch at one MIP level.
    record PatchRecord {
        /// Two `Pair`s: the corner and the size of its bounding box.
        corner: u32,
        size: u32,
        /// The offset within the tables, in words, of the index that each row's texel 0 would have.
        rows: u32,
        /// The words from one content to the next.
        content_stride: u32,
    }

    /// Where level 0 of a content lies in the tiles, relative to its patch.
    bits ContentOffset {
        x: u32 = 12,
        y: u32 = 12,
        tile: u32 = 8,
    }

    /// A normal's x or y is stored as a byte: this, plus its value times `PATCH_NORMAL_SCALE`.
    const PATCH_NORMAL_ZERO: f32 = 128.0;
    const PATCH_NORMAL_SCALE: f32 = 127.0;
}
