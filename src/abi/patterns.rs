//! The pattern table, which says where each image lies in the atlases.

shared! {
    /// Block 0 of the store's buffer.
    record Root {
        /// The size of a texel of the RGBA atlas, in texture coordinates.
        texel_size: [f32; 2],
        /// The addresses of the pattern table and of the compressed images' `LevelRecord`s, in quads.
        patterns: u32,
        levels: u32,
    }

    /// Each pattern has this many quads of the table, so that it keeps its place when it is replaced. They start with the
    /// `ImageRecord`s of its colour and of its maps, or with those of a 3D pattern's MIP levels.
    const PATTERN_QUADS: u32 = 16;
    /// The quad that has the `ImageRecord` of its heights.
    const HEIGHTS_QUAD: u32 = 6;
    /// The quad that has its `PatternRecord`.
    const SETTINGS_QUAD: u32 = 7;
    /// A compressed image, or one of the host's, has its record this many quads after that of its stand-in. A shader that
    /// cannot read it shows the stand-in.
    const STAND_IN_DISTANCE: u32 = 8;

    /// Set in a pattern's first image, its colour. The maps that it has follow that one in the table, in this order.
    flags ImageFlag {
        /// Every pattern has it.
        COLOR = 1,
        NORMAL = 1 << 1,
        ORM = 1 << 2,
        HOLE = 1 << 3,
        EMISSION = 1 << 4,
        /// The part of an HDR emission that is too bright for the image before it. The two add up.
        BRIGHT_EMISSION = 1 << 5,
        /// It has heights for parallax.
        HEIGHTS = 1 << 6,
        /// It is one MIP level of a 3D pattern, with its slices in a grid. The coarser levels follow it in the table.
        SLICES = 1 << 7,
    }

    bits ImagePage {
        /// The array layer of the RGBA atlas. An image that is not there has its `OrmFactors` here.
        page: u32 = 16,
        /// What the map is multiplied by, as a half float.
        strength: u32 = 16,
    }

    /// What green and blue are multiplied by, in 255ths.
    bits OrmFactors {
        roughness: u32 = 8,
        metalness: u32 = 8,
    }

    /// The coarsest MIP level of the largest image.
    const MAX_IMAGE_LEVEL: u32 = 13;

    bits ImageLevels {
        /// The coarsest MIP level.
        last: u32 = 4,
        /// The levels up to this one are in the atlas's own MIP chain. Coarser ones lie in its level 0.
        last_chained: u32 = 4,
        /// `ImageFlag`s.
        flags: u32 = 8,
        /// The depth of a 3D pattern, or a flat image's `ImageStyle`.
        slices_or_style: u32 = 16,
    }

    /// Where an image's texels are.
    pub(crate) enum ImageSource {
        /// In the RGBA atlas, premultiplied and ready to use.
        Atlas = 0,
        Compressed = 1,
        Host = 2,
    }

    /// What the alpha of a texture means.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum AlphaMode {
        /// The colour is not multiplied by alpha, and clear texels may have any. To keep that out of the image, a partly
        /// clear sample takes four more fetches.
        #[default]
        Straight = 0,
        /// Straight, but clear texels have the colour of their neighbours, as most engines' importers leave them.
        Padded = 1,
        /// The colour is multiplied by alpha, in linear light.
        Premultiplied = 2,
        /// Alpha is ignored.
        Opaque = 3,
        /// Red is the alpha of a white image, as in a font or a BC4 mask.
        Red = 4,
    }

    /// How the texels of a compressed image, or of one of the host's, are read.
    pub(crate) enum ImageContent {
        /// Colour with alpha, or the values of a map.
        Values = 0,
        Normals = 1,
        NormalsWithGreenDown = 2,
    }

    bits ImageStyle {
        /// Its texels are sharp squares from near.
        nearest: bool = 1,
        /// An `ImageSource`.
        source: u32 = 2,
        /// In a stand-in, the `ImageSource` of the image that it stands in for.
        stands_in_for: u32 = 2,
        /// An `AlphaMode`.
        alpha: u32 = 3,
        /// An `ImageContent`.
        content: u32 = 2,
        /// In a pattern's first image: the host gave no stand-in, so the tree's averages must not replace its sprites.
        never_averaged: bool = 1,
        /// Its alpha is a distance field.
        distance_field: bool = 1,
    }

    /// The alpha of a distance field rises from 0 to 1 over this many texels, and is a half on the outline.
    const DISTANCE_FIELD_TEXELS: f32 = 4.0;

    /// One image of a pattern.
    record ImageRecord {
        /// In the RGBA atlas, a `Pair`: the top left of MIP level 0, in texels. For a compressed image, the index of its
        /// first `LevelRecord`. For one of the host's, its number.
        location: u32,
        /// A `Pair`: the size of level 0, or of one slice.
        size: u32,
        /// An `ImagePage`.
        page: u32,
        /// An `ImageLevels`.
        levels: u32,
    }

    /// What few flat patterns need.
    record PatternRecord {
        /// The opacities of occlusion, roughness and metalness, which the ORM image's strength multiplies.
        orm_strengths: [f32; 3],
        /// The value of its heights that lies in the surface.
        surface_height: f32,
    }

    /// There is one atlas for each format. All but the first have a binding only in a store with compressed patterns.
    pub(crate) enum AtlasFormat {
        Rgba = 0,
        Bc1 = 1,
        Bc1Srgb = 2,
        Bc3 = 3,
        Bc3Srgb = 4,
        Bc4 = 5,
        Bc5 = 6,
        Bc7 = 7,
        Bc7Srgb = 8,
    }

    /// Where one MIP level of an image lies.
    record LevelRecord {
        /// Its top left and the size of its texels, in texture coordinates.
        origin: [f32; 2],
        texel_size: [f32; 2],
        /// How many of its texels the image spans.
        span: [f32; 2],
        /// A `LevelPlace`.
        place: u32,
        padding: u32,
    }

    bits LevelPlace {
        /// An `AtlasFormat`.
        atlas: u32 = 4,
        /// The atlas's MIP level and array layer.
        level: u32 = 4,
        page: u32 = 16,
    }

    /// What a normal's x or y of 0 is stored as. The RGBA atlas is sRGB, and this is exactly its code 188.
    const NORMAL_ZERO: f32 = 0.502_886;
}
