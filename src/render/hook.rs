//! The one way in which the `texsprite` command changes what the renderer draws. Its baselines and debug views replace
//! the fragment shader, and may add a compute pass before the draw.
//!
//! Nothing here is part of the library's interface, and any release may change it.

use std::any::Any;
use std::sync::Arc;

use ash::vk;
use glam::{UVec2, Vec2, Vec3};

pub use super::cached::Cached;
pub use super::instance::{Adapter, Instance};
pub use super::precompile::MissingPipelines;
pub use super::queue::Submitter;
pub use crate::gpu::barrier::{Access, Commands};
pub use crate::gpu::cache::CACHE_BINDINGS;
pub use crate::gpu::descriptors::{Resource, SetLayout, by_binding};
pub use crate::gpu::factory::{Factory, PipelineOptions, push_constants_of};
pub use crate::gpu::objects::Buffer;
use crate::gpu::{DeviceAllocator, LayerId, Store};
use crate::scene::Scene;
use crate::sprites::{Features, SpriteLayer};
use crate::{Picture, Result};

/// The descriptor set that a [`HookPass`] gives the fragment shader.
pub const SET: u32 = crate::abi::renderer::HOOK_SET;

/// The SPIR-V of a shader's two variants: see glsl/include/texsprite/renderer/frame.glsl.
#[derive(Clone, Copy)]
pub struct ShaderVariants {
    pub full: &'static [u8],
    pub minimal: &'static [u8],
}

/// A fragment shader that is built on renderer.glsl, with what it needs.
#[derive(Clone)]
pub struct HookShader {
    pub variants: ShaderVariants,
    /// What draws from a surface cache, as glsl/renderer/cached.frag does. Without it, a renderer with a hook uses no cache.
    pub cached_variants: Option<ShaderVariants>,
    /// Further specialization constants, as ids and values.
    pub constants: Vec<(u32, u32)>,
    /// Whether the shader's colour is shown without lighting, whatever the scene says.
    pub unlit: bool,
    /// Whether each pixel tests every sprite, which makes a frame far more work.
    pub visits_every_sprite: bool,
    /// The colour map of triangles that have no material.
    pub texture: Option<Arc<Picture>>,
}

pub struct Hook {
    pub shader: HookShader,
    pub pass: Option<Box<dyn HookPass>>,
}

/// Work that runs in each frame between the store's update and the draw.
pub trait HookPass: Any + Send + Sync {
    /// What a timer calls it.
    fn name(&self) -> &'static str;

    /// The layout of its descriptor set.
    fn set_layout(&self, factory: &mut Factory<'_>) -> Result<SetLayout>;

    /// Creates what the next frame needs.
    ///
    /// # Safety
    /// No frame is in flight, and the allocator is always the same.
    unsafe fn prepare(&mut self, frame: &HookFrame<'_>, allocator: &mut dyn DeviceAllocator) -> Result<()>;

    /// Records the pass, and returns the set to bind for the draw.
    ///
    /// # Safety
    /// [`Self::prepare`] has succeeded for this frame, and the commands are recording after an update of the store.
    unsafe fn record(&mut self, commands: Commands<'_>, store: &Store, view: &ViewSpace) -> Result<vk::DescriptorSet>;

    /// Whether the frame went wrong in a way that drawing it again will mend.
    ///
    /// # Safety
    /// The frame is done.
    unsafe fn needs_redraw(&mut self) -> bool;

    /// # Safety
    /// No frame is in flight, and the allocator is the one that [`Self::prepare`] was given.
    unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator);
}

/// The frame that a [`HookPass`] prepares for.
pub struct HookFrame<'a> {
    pub device: &'a ash::Device,
    pub limits: &'a vk::PhysicalDeviceLimits,
    pub submitter: Submitter<'a>,
    pub store: &'a Store,
    pub scene: &'a Scene,
    /// The places of the scene's layers in the store.
    pub layers: &'a [LayerId],
    pub size: UVec2,
    /// Whether the mesh is drawn in another pose than its rest pose.
    pub deformed: bool,
    /// What the fragment shader is specialized to.
    pub features: Features,
}

/// The camera's space, as the first instance sees it.
pub struct ViewSpace {
    /// The rows of the transform into it, from rest positions that are relative to `center`.
    pub to_view: [[f32; 4]; 3],
    pub center: Vec3,
    pub perspective: bool,
    /// The projection's scale in x and y.
    pub magnification: Vec2,
    /// The depths that the scene lies between.
    pub depths: [f32; 2],
}

/// A number that changes when an edit of the layer is uploaded.
pub fn version_of(layer: &SpriteLayer) -> u64 {
    layer.version()
}

/// The indices of a layer's records on the device, from the bottom sprite up.
pub fn slots_of(layer: &SpriteLayer) -> impl Iterator<Item = u32> {
    layer.ids().map(|id| id.slot())
}
