//! What a renderer draws to, and with which shaders.

use std::sync::Arc;

use glam::UVec2;

use super::clusters::Clustering;
use crate::Picture;
use crate::gpu::{Anisotropy, Reads};
use crate::surface::UvMap;

/// An instance fades to baked textures as its smallest pixel grows from one texel to two. They are baked again in the
/// first frame that shows them after a change. Back faces stay live, and so does a scene whose sprites have masks or
/// distance fades.
#[derive(Clone)]
#[non_exhaustive]
pub struct FarBake {
    /// UVs for the scene's mesh.
    pub uvs: Arc<UvMap>,
    /// A texture's side.
    pub size: u32,
}

impl FarBake {
    /// Textures of this side, under these UVs.
    pub fn new(uvs: impl Into<Arc<UvMap>>, size: u32) -> Self {
        Self { uvs: uvs.into(), size }
    }
}

/// What a renderer draws to, and how. Start from [`Self::new`], and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The picture's width and height.
    pub size: UVec2,
    /// Whether frames are timed, which some devices cannot do. Default: false.
    pub timed: bool,
    /// Whether frames gather pipeline statistics, where the device has them. Default: false.
    pub statistics: bool,
    /// How many frames a picture is the mean of, each shifted within the pixel and with a footprint
    /// to match. From 64 up, the trees' MIP levels are left out. Default: 1.
    pub samples: u32,
    /// Coverage samples for each pixel, which smooth the mesh's outline. Every device has 1 and 4.
    /// Default: 1.
    pub msaa: u32,
    /// Whether the sprites' MIP levels are used. An octree has a filter of its own. Default: true.
    pub filter: bool,
    /// As in [`crate::gpu::StoreDesc`].
    pub anisotropy: Option<Anisotropy>,
    /// As in [`crate::gpu::StoreDesc`].
    pub reads: Option<Reads>,
    /// Textures that stand in for the layers from afar. Default: none.
    pub baked: Option<FarBake>,
    /// With its bare form, if it has one.
    pub(super) fragment_shader: Option<(&'static [u8], Option<&'static [u8]>)>,
    pub(super) constants: Vec<(u32, u32)>,
    pub(super) texture: Option<Arc<Picture>>,
    pub(super) animation_shader: Option<&'static [u8]>,
    pub(super) clustering: Option<Clustering>,
}

impl RenderOptions {
    /// The defaults for a picture of this size.
    pub fn new(size: UVec2) -> Self {
        Self {
            size,
            timed: false,
            statistics: false,
            samples: 1,
            msaa: 1,
            filter: true,
            anisotropy: None,
            reads: None,
            baked: None,
            fragment_shader: None,
            constants: Vec::new(),
            texture: None,
            animation_shader: None,
            clustering: None,
        }
    }

    /// As [`crate::gpu::StoreDesc::animation_shader`].
    ///
    /// # Safety
    /// `spirv` is a valid compute shader, built on this version's animate.glsl.
    #[must_use]
    pub unsafe fn with_animation_shader(self, spirv: &'static [u8]) -> Self {
        Self { animation_shader: Some(spirv), ..self }
    }

    /// Draws with a fragment shader of your own, for a custom projector, blend or shading.
    ///
    /// # Safety
    /// `spirv` is a valid fragment shader, built on this version's glsl/include/texsprite/renderer.glsl.
    #[must_use]
    pub unsafe fn with_fragment_shader(self, spirv: &'static [u8]) -> Self {
        Self { fragment_shader: Some((spirv, None)), ..self }
    }

    /// For the tool's baseline `clustered`, and no part of the library's interface.
    ///
    /// # Safety
    /// The shader is glsl/baselines/clusters.comp, and the fragment shader is clustered.frag.
    #[doc(hidden)]
    #[must_use]
    pub unsafe fn with_clusters(self, shader: &'static [u8], grid: [u32; 2]) -> Self {
        Self { clustering: Some(Clustering { shader, grid, capacity: 1 << 16 }), ..self }
    }

    /// For the tool's baselines, and no part of the library's interface.
    ///
    /// # Safety
    /// As for [`Self::with_fragment_shader`], with the shader in its full and its bare form.
    #[doc(hidden)]
    #[must_use]
    pub unsafe fn for_baseline(
        self,
        [full, bare]: [&'static [u8]; 2],
        constants: &[(u32, u32)],
        texture: Option<Picture>,
    ) -> Self {
        let (constants, texture) = (constants.to_vec(), texture.map(Arc::new));
        Self { fragment_shader: Some((full, Some(bare))), constants, texture, filter: false, ..self }
    }
}
