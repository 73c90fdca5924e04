//! The steps of one bake: drawing the triangles, filling the gaps between them, and copying the result out.

use ash::vk::{self, Handle, ImageLayout};

use super::desc::{Bake, BakeDesc};
use super::draw::{BaseMaterials, Draw};
use super::push_pull::Pyramid;
use crate::abi::bake::MAX_BAKED_LAYERS;
use crate::abi::store::Feature;
use crate::base::color;
use crate::base::error::ensure;
use crate::base::mistake::within;
use crate::gpu::Store;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::{Factory, all_subresources, color_level};
use crate::gpu::work::Bands;
use crate::{Error, Result};

const MAX_SIZE: u32 = 8192;
/// The work for a texel besides its lookups.
const TEXEL_WORK: u64 = 2;

/// A bake is drawn in bands of rows. If there are several, filling the gaps between its triangles is one more part.
#[derive(Clone, Copy)]
pub(crate) struct BakeParts(Bands);

impl BakeParts {
    /// The work of one part.
    pub(crate) fn work(self) -> u64 {
        self.0.work()
    }

    pub(crate) fn count(self) -> u32 {
        self.0.count() + u32::from(self.0.count() > 1)
    }
}

/// The pipelines and images of a baker. The owner of the factory that made it destroys them.
pub(crate) struct BakePasses {
    pyramid: Pyramid,
    draw: Draw,
    /// Whether its description had a fragment shader, and a layout for the host's set.
    has_own_shader: bool,
    has_host_set: bool,
}

impl BakePasses {
    /// # Safety
    /// The factory is for the store's device, and the fragment shader suits bake.glsl and the base's layout.
    pub(crate) unsafe fn new(
        factory: &mut Factory<'_>,
        store: &Store,
        desc: &BakeDesc<'_>,
        base: Option<BaseMaterials>,
    ) -> Result<Self> {
        if desc.faces.is_none() {
            desc.uvs.check(desc.mesh)?;
        }
        let limits = &store.limits;
        let most = limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        within("the baked size", desc.size, 1..=most.min(MAX_SIZE))?;
        // SAFETY: as the caller promises, and the size is within the device's limits.
        unsafe {
            let pyramid = Pyramid::new(factory, store, desc.size)?;
            let draw = Draw::new(factory, store, desc, pyramid.finest, base)?;
            let (has_own_shader, has_host_set) = (desc.fragment_shader.is_some(), !desc.host_set_layout.is_null());
            Ok(Self { draw, pyramid, has_own_shader, has_host_set })
        }
    }

    pub(crate) fn size(&self) -> u32 {
        self.pyramid.size
    }

    pub(crate) fn levels(&self) -> u32 {
        self.pyramid.size.ilog2() + 1
    }

    /// The result, in half floats. [`Self::record`] leaves it in the layout `TRANSFER_SRC_OPTIMAL`.
    pub(crate) fn image(&self) -> vk::Image {
        self.pyramid.values
    }

    /// Checks a bake, and cuts it into parts.
    pub(crate) fn parts(&self, store: &Store, bake: &Bake<'_>) -> Result<BakeParts> {
        within("the number of layers", bake.layers.len(), 0..=MAX_BAKED_LAYERS as usize)?;
        color::check("base_color", bake.base_color)?;
        within("roughness", bake.roughness, 0.0..=1.0)?;
        within("metalness", bake.metalness, 0.0..=1.0)?;
        within("distance", bake.distance, 0.0..=f32::MAX)?;
        if !bake.layers.iter().all(|id| store.layers.contains_key(id)) {
            return Err(Error::StaleHandle);
        }
        let uploaded = store.descriptor_version > 0 && !bake.layers.iter().any(|id| store.blank.contains(id));
        ensure!(uploaded, "layers can be baked only after an update");
        let mirrors = || bake.layers.iter().filter_map(|id| store.layers.get(id));
        ensure!(
            !mirrors().any(|layer| layer.awaits_patterns),
            "some of the layers' patterns still wait to be uploaded"
        );
        ensure!(
            self.has_own_shader || !mirrors().any(|layer| layer.features.contains(Feature::HOST_TEXTURES)),
            "a layer shows one of your textures, so the baker needs your fragment shader"
        );
        ensure!(self.has_host_set != bake.host_set.is_null(), "host_set and the baker's host_set_layout go together");
        let lookups: u64 = mirrors().map(|layer| layer.lookup_work).sum();
        Ok(BakeParts(Bands::new(self.size(), u64::from(self.size()) * (TEXEL_WORK + lookups), bake.work_limit)))
    }

    /// Records one part of a bake into its own image. With [`BaseMaterials`], `runs` are the ranges of triangles and
    /// their materials' sets.
    ///
    /// # Safety
    /// As for `Baker::record_part`, and `parts` is for this bake.
    pub(crate) unsafe fn record(
        &mut self,
        store: &Store,
        commands: Commands<'_>,
        bake: &Bake<'_>,
        (parts, part): (BakeParts, u32),
        runs: &[(std::ops::Range<usize>, vk::DescriptorSet)],
    ) {
        // SAFETY: as the caller promises.
        unsafe {
            store.names.pass(commands.buffer, "bake", || {
                if part == 0 {
                    self.pyramid.begin(commands);
                    self.draw.begin(commands, bake);
                }
                if part < parts.0.count() {
                    self.draw.record(commands, store, bake.host_set, parts.0.rows(part), runs);
                }
                if part + 1 == parts.count() {
                    self.pyramid.record(commands);
                }
            });
        }
    }

    /// Copies the last bake to an image as [`Bake::image`] describes.
    ///
    /// # Safety
    /// The commands are recording after a bake, and the image has at least that many levels.
    pub(crate) unsafe fn copy(&self, commands: Commands<'_>, image: vk::Image, levels: u32) {
        let part = all_subresources(vk::ImageAspectFlags::COLOR).level_count(levels);
        let written = ImageLayout::TRANSFER_DST_OPTIMAL;
        let blit = |level: u32| {
            let side = (self.pyramid.size >> level) as i32;
            let corners = [vk::Offset3D::default(), vk::Offset3D { x: side, y: side, z: 1 }];
            vk::ImageBlit {
                src_subresource: color_level(level),
                src_offsets: corners,
                dst_subresource: color_level(level),
                dst_offsets: corners,
            }
        };
        let blits: Vec<_> = (0..levels).map(blit).collect();
        // SAFETY: as the caller promises. A blit converts the format, which a copy would not.
        unsafe {
            let earlier = Access::LOOKUP.and(Access::TRANSFER);
            commands.transition_part(
                image,
                part,
                earlier.in_layout(ImageLayout::UNDEFINED),
                Access::TRANSFER.in_layout(written),
            );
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
                Access::TRANSFER.in_layout(written),
                Access::LOOKUP.in_layout(ImageLayout::SHADER_READ_ONLY_OPTIMAL),
            );
        }
    }
}
