//! The inputs of the built-in renderer's shaders.

shared! {
    /// Its descriptor sets. Set 0 is the store's.
    const FRAME_SET: u32 = 1;
    const MATERIAL_SET: u32 = 2;
    /// For a hook's own shaders.
    const HOOK_SET: u32 = 3;

    specialization LIT: bool = false, id 210;
    specialization LAYER_COUNT: u32 = 0, id 211;
    specialization VERTEX_COLORS: bool = false, id 212;
    /// Whether any of the mesh's materials has a texture.
    specialization TEXTURED: bool = false, id 213;
    specialization MULTISAMPLED: bool = false, id 214;
    /// Whether a volume is drawn, as slices.
    specialization SLICED: bool = false, id 215;
    /// Whether any of the mesh's materials cuts holes by its alpha.
    specialization ALPHA_TESTED: bool = false, id 216;
    /// Whether some sprites cut holes in the surface.
    specialization SPRITES_CUT_HOLES: bool = false, id 217;

    /// The locations of the vertex shader's inputs.
    pub(crate) enum VertexInput {
        RestPosition = 0,
        RestNormal = 1,
        Position = 2,
        Normal = 3,
        Color = 4,
        Uvs = 5,
        Tangent = 6,
        Part = 7,
    }

    const MAX_DRAWN_LAYERS: u32 = 256;

    /// The uniform buffer at binding 0 of `FRAME_SET`.
    block FrameConstants {
        /// Premultiplied.
        background: [f32; 4],
        /// The centre of the mesh's bounds at rest. Vertices are relative to it.
        center: [f32; 3],
        /// The length of their diagonal.
        size: f32,
        /// Half their sides.
        extent: [f32; 3],
        /// The side of a sample's footprint, in pixels.
        footprint: f32,
        /// 1 for a perspective camera.
        perspective: u32,
        /// A volume's number of slices, and the thickness at which a slice has its sprites' own alpha.
        slices: u32,
        thickness: f32,
        padding: u32,
        /// The blocks of the layers' headers.
        layers: [u32; MAX_DRAWN_LAYERS as usize],
    }

    /// The push constants.
    block InstanceConstants {
        /// The columns of the transform to clip space.
        to_clip: [[f32; 4]; 4],
        /// The rows of the transform to view space, where z points back.
        to_view: [[f32; 4]; 3],
        /// 1 if that transform mirrors.
        mirrored: u32,
        mask: u32,
        padding: [u32; 2],
    }

    /// The textures of a glTF material.
    pub(crate) enum MaterialMap {
        Color = 0,
        MetallicRoughness = 1,
        Occlusion = 2,
        Normal = 3,
        Emission = 4,
    }
    const MATERIAL_MAPS: u32 = 5;
    /// In `MATERIAL_SET`, the maps are bound from here on. Binding 0 has the `MaterialConstants`.
    const FIRST_MAP_BINDING: u32 = 1;

    /// The `alpha_cutoff` of a material that ignores its alpha, and of one that keeps it.
    const ALPHA_OPAQUE: f32 = -1.0;
    const ALPHA_KEPT: f32 = 0.0;

    /// The mesh's own material, as glTF defines it.
    block MaterialConstants {
        /// With straight alpha.
        color: [f32; 4],
        emission: [f32; 3],
        /// The least alpha that is drawn.
        alpha_cutoff: f32,
        roughness: f32,
        metalness: f32,
        occlusion_strength: f32,
        normal_scale: f32,
        /// 1, or 0 where the scene's own value overrides the map.
        roughness_map_weight: f32,
        metalness_map_weight: f32,
        /// 1 if the colour map is premultiplied.
        premultiplied: f32,
        /// 1 if it is shown without light.
        unlit: f32,
        /// For each map, the two rows of its UV transform in xyz. w is 1 if it reads the second set of UVs.
        uv_transforms: [[f32; 4]; 2 * MATERIAL_MAPS as usize],
    }
}
