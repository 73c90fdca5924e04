//! The inputs of the shaders that bake layers into a 2D texture (1.3.4 of the chapter).

shared! {
    /// What of the material a texture holds. All are linear, as glTF defines them.
    #[non_exhaustive]
    pub enum Channel {
        /// Premultiplied by its alpha.
        Color = 0,
        /// A tangent-space normal, stored as n / 2 + ½. x is along u, and y toward the image's top.
        Normal = 1,
        /// Occlusion, roughness and metalness. Normal detail that is finer than a texel is in the roughness.
        Orm = 2,
        /// It may be above 1.
        Emission = 3,
    }

    /// The baker's descriptor set. Set 0 is the store's.
    const BAKE_SET: u32 = 1;

    pub(crate) enum BakeBinding {
        Constants = 0,
        Triangles = 1,
    }

    const MAX_BAKED_LAYERS: u32 = 256;
    /// Each triangle is drawn as a rectangle round it, which takes this many vertices.
    const BAKE_VERTICES_PER_TRIANGLE: u32 = 6;
    /// Where the texture repeats, a triangle may reach two tiles along each axis. An instance draws it in each.
    const BAKE_TILES_PER_AXIS: u32 = 2;

    /// A triangle has the first three of these or all of them. Each is a vec4 for each corner.
    pub(crate) enum TriangleAttribute {
        /// With the u to bake to in w.
        Position = 0,
        /// With the v to bake to in w.
        Normal = 1,
        /// The tangent that normals are baked in, with the bitangent's sign in w. Zero for the triangle's own.
        BakedTangent = 2,
        Color = 3,
        /// The mesh's own two sets.
        Uvs = 4,
        /// The mesh's own, or zero.
        Tangent = 5,
        /// In x. A float holds the number exactly. y is 1 if the triangle's back is baked.
        Part = 6,
    }

    block BakeConstants {
        /// The material under the first layer. The colour is premultiplied.
        color: [f32; 4],
        roughness: f32,
        metalness: f32,
        /// For the sprites' distance fades and masks.
        distance: f32,
        mask: u32,
        /// A `Channel`.
        channel: u32,
        layer_count: u32,
        /// The texture's side in texels.
        size: f32,
        /// How many `TriangleAttribute`s each triangle has.
        attribute_count: u32,
        /// 1 if the texture repeats.
        repeats: u32,
        padding: u32,
        more_padding: [u32; 2],
        /// The blocks of the layers' headers.
        layers: [u32; MAX_BAKED_LAYERS as usize],
    }

    /// The side of a workgroup of the push-pull pass.
    const PUSH_PULL_GROUP_SIDE: u32 = 8;

    /// Its storage images, which are two neighbouring MIP levels.
    pub(crate) enum PushPullBinding {
        Fine = 0,
        FineWeights = 1,
        Coarse = 2,
        CoarseWeights = 3,
    }

    block PushPullJob {
        /// 0 to write the coarser level, and 1 to fill the gaps of the finer one.
        pulls: u32,
    }
}
