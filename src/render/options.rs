//! What a renderer draws to, and with which shaders.

use std::sync::Arc;

use glam::UVec2;

use crate::gpu::{Anisotropy, CacheDesc, DEFAULT_WORK_LIMIT, Reads};
use crate::surface::UvMap;

/// Baked textures that replace the layers from afar.
///
/// An instance fades to them as its smallest pixel grows from one texel to two. They are baked again in the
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
    /// The image's width and height.
    pub size: UVec2,
    /// Whether frames are timed, which some devices cannot do. Default: false.
    pub timed: bool,
    /// Whether frames gather pipeline statistics, where the device has them. Default: false.
    pub statistics: bool,
    /// The most work in one submission, as in [`crate::gpu::Frame::work_limit`]. A frame or a bake with more is split,
    /// and the image is the same. Default: [`DEFAULT_WORK_LIMIT`].
    pub work_limit: u64,
    /// How many frames an image is the mean of, each shifted within the pixel and with a footprint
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
    /// As in [`crate::gpu::StoreDesc`].
    pub filter_budget: Option<u64>,
    /// Baked textures that replace the layers from afar. Default: none.
    pub baked: Option<FarBake>,
    /// Draws the fronts of the triangles from a surface cache, which each frame fills with all that it needs. It holds the
    /// layers up to the first that is not [`crate::Layer::is_cacheable`], and the rest stay live. Of the description, only
    /// the budget, the resolution and the anisotropy count. It is not for a shader of your own, nor with [`Self::baked`].
    /// Default: none.
    pub cache: Option<CacheDesc>,
    pub(super) fragment_shader: Option<&'static [u8]>,
    pub(super) animation_shader: Option<&'static [u8]>,
}

impl RenderOptions {
    /// The defaults for an image of this size.
    pub fn new(size: UVec2) -> Self {
        Self {
            size,
            timed: false,
            statistics: false,
            work_limit: DEFAULT_WORK_LIMIT,
            samples: 1,
            msaa: 1,
            filter: true,
            anisotropy: None,
            reads: None,
            filter_budget: None,
            baked: None,
            cache: None,
            fragment_shader: None,
            animation_shader: None,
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
        Self { fragment_shader: Some(spirv), ..self }
    }
}
