//! The composite as an ordinary texture (1.3.4 of the chapter on octree textures).

pub(crate) mod draw;
mod push_pull;

use ash::vk::{self, ImageLayout};
use draw::{Base, Draw};
use glam::Vec4;
use push_pull::Pyramid;

use super::barrier::{Access, Commands};
use super::objects::{Maker, Objects, level_of, whole};
use super::{DeviceAllocator, LayerId, Specialization, Store};
use crate::base::color;
use crate::base::error::{ensure, within};
use crate::surface::{Mesh, UvMap};
use crate::{Error, Result};

/// What of the material a texture holds. All are linear, as glTF defines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Channel {
    /// Premultiplied by its alpha.
    Color,
    /// In tangent space, halved and moved up by a half. x is along u, and y toward the image's top.
    Normal,
    /// Occlusion, roughness and metalness. Bumps that are finer than a texel are in the roughness.
    Orm,
    /// It may be above 1.
    Emission,
}

impl Channel {
    /// In the order of their numbers in GLSL and C.
    pub(crate) const ALL: [Self; 4] = [Self::Color, Self::Normal, Self::Orm, Self::Emission];
}

/// What a baker draws. Start from [`Self::new`], and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct BakeDesc<'a> {
    /// The surface, in its rest pose.
    pub mesh: &'a Mesh,
    /// Where its triangles go.
    pub uvs: &'a UvMap,
    /// The texture's side, from 1 to 8192.
    pub size: u32,
    /// Default: none, which is the store's, with code for every layer.
    pub specialization: Option<Specialization>,
    /// SPIR-V of the host's own, built on glsl/include/texsprite/bake.glsl.
    pub fragment_shader: Option<&'a [u8]>,
}

impl<'a> BakeDesc<'a> {
    /// The defaults for a mesh and a size.
    pub fn new(mesh: &'a Mesh, uvs: &'a UvMap, size: u32) -> Self {
        Self { mesh, uvs, size, specialization: None, fragment_shader: None }
    }
}

/// One texture to bake. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Bake<'a> {
    /// Up to 256, from the bottom one up.
    pub layers: &'a [LayerId],
    /// What the texture holds.
    pub channel: Channel,
    /// A 2D image of the baker's size with one layer, which blits can write: any UNORM, SRGB or float
    /// format that the device allows, with the usage `TRANSFER_DST`. What it held is lost.
    pub image: vk::Image,
    /// How many of its MIP levels are written. They are left in `SHADER_READ_ONLY_OPTIMAL`.
    pub levels: u32,
    /// Under the first layer: linear RGBA with straight alpha. Default: clear.
    pub base_color: Vec4,
    /// Likewise. Default: 0.5.
    pub roughness: f32,
    /// Likewise. Default: 0.
    pub metalness: f32,
    /// From the camera, for the sprites' distance fades. Default: 0.
    pub distance: f32,
    /// For the sprites' masks. Default: every bit.
    pub mask: u32,
}

impl<'a> Bake<'a> {
    /// The defaults for a channel of some layers, and an image.
    pub fn new(layers: &'a [LayerId], channel: Channel, image: vk::Image, levels: u32) -> Self {
        Self {
            layers,
            channel,
            image,
            levels,
            base_color: Vec4::ZERO,
            roughness: 0.5,
            metalness: 0.0,
            distance: 0.0,
            mask: u32::MAX,
        }
    }
}

/// Draws layers into the host's images, as often as it likes. It holds 18 bytes of device memory for each
/// texel and up to 384 for each triangle, and must be ended with [`Self::destroy`].
pub struct Baker {
    oven: Oven,
    objects: Objects,
}

impl Baker {
    /// A baker for the layers of one store.
    ///
    /// # Safety
    /// The allocator is the store's, and a fragment shader is as its field says.
    pub unsafe fn new(store: &Store, allocator: &mut dyn DeviceAllocator, desc: &BakeDesc<'_>) -> Result<Self> {
        // SAFETY: as the caller promises.
        let (oven, objects) =
            Maker::all_or_nothing(&store.device, allocator, |maker| unsafe { Oven::new(maker, store, desc, None) })?;
        // SAFETY: they were made on this device.
        unsafe { objects.name(&store.names, "baker") };
        Ok(Self { oven, objects })
    }

    /// Records one bake of what the store's last update left, with its barriers against earlier and
    /// later fragment and compute shaders. It leaves pipelines and sets of its own bound. If it fails,
    /// nothing was recorded.
    ///
    /// # Safety
    /// The store is the baker's. `commands` is recording outside a render pass, for a queue with graphics
    /// and compute, and is submitted once, after those of earlier bakes. The image is as its field says.
    pub unsafe fn record(&mut self, store: &Store, commands: vk::CommandBuffer, bake: &Bake<'_>) -> Result<()> {
        let commands = Commands { device: &store.device, buffer: commands, lacks: Default::default() };
        within("levels", bake.levels, 1..=self.oven.levels())?;
        // SAFETY: as the caller promises.
        unsafe {
            self.oven.record(store, commands, bake, &[])?;
            self.oven.copy(commands, bake.image, bake.levels);
        }
        Ok(())
    }

    /// Frees everything. The baker must not be used afterwards.
    ///
    /// # Safety
    /// The device has finished every bake, and the store and the allocator are the baker's.
    pub unsafe fn destroy(&mut self, store: &Store, allocator: &mut dyn DeviceAllocator) {
        // SAFETY: as the caller promises.
        unsafe { self.objects.destroy(&store.device, allocator) };
    }
}

/// A baker whose objects someone else owns.
pub(crate) struct Oven {
    pyramid: Pyramid,
    draw: Draw,
}

impl Oven {
    /// # Safety
    /// The maker is for the store's device, and the fragment shader suits bake.glsl and the base's layout.
    pub(crate) unsafe fn new(
        maker: &mut Maker<'_>,
        store: &Store,
        desc: &BakeDesc<'_>,
        base: Option<Base>,
    ) -> Result<Self> {
        desc.uvs.check(desc.mesh)?;
        let limits = &store.limits;
        let most = limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        within("the baked size", desc.size, 1..=most.min(8192))?;
        // SAFETY: as the caller promises, and the size is within the device's limits.
        unsafe {
            let pyramid = Pyramid::new(maker, store, desc.size)?;
            Ok(Self { draw: Draw::new(maker, store, desc, pyramid.finest, base)?, pyramid })
        }
    }

    pub(crate) fn levels(&self) -> u32 {
        self.pyramid.size.ilog2() + 1
    }

    /// Half floats, which [`Self::record`] leaves in the layout `TRANSFER_SRC_OPTIMAL`.
    pub(crate) fn image(&self) -> vk::Image {
        self.pyramid.values
    }

    /// Bakes into its own image. With a base, `runs` are the triangles that take each of its sets.
    ///
    /// # Safety
    /// As for [`Baker::record`].
    pub(crate) unsafe fn record(
        &mut self,
        store: &Store,
        commands: Commands<'_>,
        bake: &Bake<'_>,
        runs: &[(std::ops::Range<usize>, vk::DescriptorSet)],
    ) -> Result<()> {
        within("the number of layers", bake.layers.len(), 0..=draw::MAX_LAYERS)?;
        color::check("base_color", bake.base_color)?;
        within("roughness", bake.roughness, 0.0..=1.0)?;
        within("metalness", bake.metalness, 0.0..=1.0)?;
        within("distance", bake.distance, 0.0..=f32::MAX)?;
        if !bake.layers.iter().all(|id| store.layers.contains_key(id)) {
            return Err(Error::StaleHandle);
        }
        let uploaded = store.descriptor_version > 0 && !bake.layers.iter().any(|id| store.blank.contains(id));
        ensure!(uploaded, "layers can be baked only after an update");
        // SAFETY: as the caller promises.
        unsafe {
            store.names.pass(commands.buffer, "bake", || {
                self.pyramid.begin(commands);
                self.draw.record(commands, store, bake, runs);
                self.pyramid.record(commands);
            });
        }
        Ok(())
    }

    /// Hands the last bake to an image as [`Bake::image`] describes.
    ///
    /// # Safety
    /// The commands are recording after a bake, and the image has at least that many levels.
    pub(crate) unsafe fn copy(&self, commands: Commands<'_>, image: vk::Image, levels: u32) {
        let (part, written) =
            (whole(vk::ImageAspectFlags::COLOR).level_count(levels), ImageLayout::TRANSFER_DST_OPTIMAL);
        let blit = |level: u32| {
            let side = (self.pyramid.size >> level) as i32;
            let corners = [vk::Offset3D::default(), vk::Offset3D { x: side, y: side, z: 1 }];
            vk::ImageBlit {
                src_subresource: level_of(level),
                src_offsets: corners,
                dst_subresource: level_of(level),
                dst_offsets: corners,
            }
        };
        let blits: Vec<_> = (0..levels).map(blit).collect();
        // SAFETY: as the caller promises. A blit converts the format, which a copy would not.
        unsafe {
            let earlier = Access::LOOKUP.and(Access::TRANSFER);
            commands.transition_part(image, part, (earlier, ImageLayout::UNDEFINED), (Access::TRANSFER, written));
            commands.device.cmd_blit_image(
                commands.buffer,
                self.image(),
                ImageLayout::TRANSFER_SRC_OPTIMAL,
                image,
                written,
                &blits,
                vk::Filter::NEAREST,
            );
            commands.transition_part(
                image,
                part,
                (Access::TRANSFER, written),
                (Access::LOOKUP, ImageLayout::SHADER_READ_ONLY_OPTIMAL),
            );
        }
    }
}
