//! The store's descriptors, the specialization constants of the lookup, and what all kinds of layer have in common.

pub(crate) type Quad = [u32; 4];

pub(crate) const WORD_BYTES: usize = 4;
pub(crate) const QUAD_BYTES: usize = 16;
pub(crate) const BLOCK_BYTES: usize = BLOCK_QUADS as usize * QUAD_BYTES;

shared! {
    /// The store's buffer is allocated in blocks of this many quads. A layer's header is one block.
    const BLOCK_QUADS: u32 = 4;

    /// The bindings of the store's descriptor set. All but the atlases are views of its one buffer.
    pub(crate) enum StoreBinding {
        Storage = 0,
        WordTexels = 1,
        QuadTexels = 2,
        Atlas = 3,
        /// Only the compute passes have this one. A store with compressed patterns has one more binding after it for each
        /// of their `AtlasFormat`s, at this number plus the format's.
        OutputTexels = 4,
    }

    /// What a layer is.
    #[non_exhaustive]
    pub enum LayerKind {
        /// Decals.
        Sprites = 0,
        /// Paint.
        Octree = 1,
        /// Running liquid.
        Liquid = 2,
        /// An unbounded texture.
        Patches = 3,
        /// Decals that the host's shaders spawn. To a lookup, they are sprites.
        GpuSprites = 4,
    }

    /// Optional parts of the lookup. A shader that is specialized without one has no code for it.
    flags Feature {
        NORMALS = 1,
        ORM = 1 << 1,
        EMISSION = 1 << 2,
        /// A pattern's colour has less than full opacity.
        COLOR_STRENGTH = 1 << 3,
        /// 3D patterns.
        VOLUMES = 1 << 4,
        /// Some sprites have a `DetailsRecord`.
        DETAILS = 1 << 5,
        /// Some sprites show only a rectangle of their pattern.
        REGIONS = 1 << 6,
        /// The perspective, cylindrical and spherical projectors.
        CURVED_PROJECTORS = 1 << 7,
        SURFACE_PROJECTOR = 1 << 8,
        CUSTOM_PROJECTOR = 1 << 9,
        /// Some sprites are visible only for certain masks or distances, or have a custom projector. The tree's MIP
        /// levels cannot always replace those.
        CONDITIONAL_VISIBILITY = 1 << 10,
        /// The lookup depends on the point's part.
        PARTS = 1 << 11,
        /// Some patterns have sharp texels from near.
        NEAREST = 1 << 12,
        /// Some sprites repeat their pattern.
        TILING = 1 << 13,
        /// Occlusion, roughness and metalness may differ in opacity.
        ORM_STRENGTHS = 1 << 14,
        PARALLAX = 1 << 15,
        /// Some patterns cut into the surface's alpha.
        HOLES = 1 << 16,
        /// Some patterns have block-compressed images.
        COMPRESSED = 1 << 17,
        /// Some patterns have images that the host's function samples.
        HOST_TEXTURES = 1 << 18,
        /// Some sprites are segments of ribbons.
        RIBBONS = 1 << 19,
        /// The alpha of some patterns is a distance field.
        DISTANCE_FIELDS = 1 << 20,
        /// A layer is hidden, or has less than full opacity.
        LAYER_OPACITY = 1 << 21,
    }

    /// The features of patterns that have more images to blend than their colour.
    const MAP_FEATURES: u32 = Feature::MAPS.union(Feature::HOLES).bits();

    /// The low bits of the specialization constant `FEATURES` are `Feature`s. From this bit on, it has one for each
    /// `LayerKind`.
    const FIRST_KIND_BIT: u32 = 24;

    /// Whether the store is read through texel buffers instead of a storage buffer.
    specialization TEXEL_READS: bool = true, id 200;
    /// Whether single words, too, are read through the texel buffer of quads, which reaches four times as far.
    specialization QUAD_TEXEL_READS: bool = false, id 230;
    /// Whether the atlas's sampler filters anisotropically.
    specialization SAMPLER_ANISOTROPY: bool = false, id 201;
    /// One bit for each `Blend` that a layer may have.
    specialization BLENDS: u32 = u32::MAX, id 202;
    /// Whether neighbouring pixels are expected to see different sprites.
    specialization DENSE: bool = false, id 203;
    /// Whether the tree's MIP levels are read.
    specialization FILTERED: bool = true, id 204;
    /// The features and the kinds of layer that the shader has code for.
    specialization FEATURES: u32 = u32::MAX, id 205;
    /// Whether a compute pass writes through a texel buffer instead of the storage buffer.
    specialization TEXEL_WRITES: bool = false, id 206;
    /// Whether the driver is lavapipe. The atlas then has one MIP level, and nothing is done to save registers.
    specialization LAVAPIPE: bool = false, id 209;

    /// The id of the constant whose default says which version of all this a shader was compiled with.
    const VERSION_CONSTANT_ID: u32 = 299;

    /// A header has the `Feature`s below this bit. A lookup does not ask a layer about the others.
    const HEADER_FEATURE_BITS: u32 = Feature::HOLES.bits().ilog2() + 1;
    /// The bits of a layer's transparency, and the value at which it is invisible.
    const TRANSPARENCY_BITS: u32 = 10;
    const FULL_TRANSPARENCY: f32 = ((1 << TRANSPARENCY_BITS) - 1) as f32;

    /// The first word of every layer's header. A header of zeros is an empty layer of sprites.
    bits HeaderPrefix {
        /// A `LayerKind`.
        kind: u32 = 4,
        /// The `Feature`s that the layer uses.
        features: u32 = HEADER_FEATURE_BITS,
        /// A layer of sprites keeps to some parts, and its details start with their `PartSetRecord`.
        keeps_to_parts: bool = 1,
        transparency: u32 = TRANSPARENCY_BITS,
    }

    /// Two 16-bit numbers.
    bits Pair {
        x: u32 = 16,
        y: u32 = 16,
    }

    /// The 16-bit unsigned normalized number that stands for 1.
    const UNORM16_MAX: f32 = 65535.0;
}

impl Feature {
    /// Every channel of the material but its colour.
    pub(crate) const MAPS: Self = Self::NORMALS.union(Self::ORM).union(Self::EMISSION).union(Self::ORM_STRENGTHS);
    /// Those that depend on the viewer or on the host's code, so that no surface cache can hold them.
    pub(crate) const LIVE_ONLY: Self =
        Self::CONDITIONAL_VISIBILITY.union(Self::PARALLAX).union(Self::CUSTOM_PROJECTOR).union(Self::HOST_TEXTURES);
}

impl HeaderPrefix {
    pub(crate) fn new(kind: LayerKind, features: Feature, opacity: f32) -> Self {
        Self {
            kind: kind as u32,
            features: features.bits() & ((1 << HEADER_FEATURE_BITS) - 1),
            keeps_to_parts: false,
            transparency: ((1.0 - opacity) * FULL_TRANSPARENCY).round() as u32,
        }
    }
}

impl Pair {
    pub(crate) fn word([x, y]: [u32; 2]) -> u32 {
        Self { x, y }.pack()
    }
}

/// How many quads a record takes.
pub(crate) const fn quads_of<T>() -> usize {
    size_of::<T>().div_ceil(QUAD_BYTES)
}
