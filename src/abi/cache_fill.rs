//! The two passes that write the surface cache's tiles. Both read a buffer of quads that the CPU has written.

shared! {
    /// The bindings of their own set.
    pub(crate) enum CacheFillBinding {
        Work = 0,
        /// The atlas's planes of 8 bits, and those of half floats.
        Bytes = 1,
        Halves = 2,
    }

    /// Their push constants.
    block CacheFillBatch {
        /// The address of a quad for each workgroup. For clearing it has a `CachePlace`, and then the address of four guides
        /// or 0. For filling it has the address of a `CacheFillJob`, the word address of its first `CacheTexel`, and how many.
        groups: u32,
        /// 1 if all planes are of half floats.
        is_bright: u32,
        /// As in `CacheConstants`.
        transmittance: f32,
        orm: f32,
        orm_opacities: f32,
        gradient: f32,
        emission: f32,
    }

    /// One tile.
    record CacheFillJob {
        /// The rest position of the tile's first corner, at the bottom of its cell.
        origin: [f32; 3],
        texel_size: f32,
        /// A `CachePlace`, and a `CacheKeyY`.
        place: u32,
        key: u32,
        /// The address of its `CacheTriangle`s.
        triangles: u32,
        /// The word address of the number of layers. Their indices follow, from the bottom one up.
        layers: u32,
    }

    /// A texel to fill.
    bits CacheTexel {
        x: u32 = 6,
        y: u32 = 6,
        /// The job's triangle that is at its centre, or near it.
        triangle: u32 = 20,
    }

    record CacheTriangle {
        /// In texels from the job's origin, and in tile axes. In w is the u of the corner's UV.
        corners: [[f32; 4]; 3],
        /// In the rest pose. In w is the v.
        normals: [[f32; 4]; 3],
        part: u32,
        padding: u32,
        more_padding: [u32; 2],
    }
}
