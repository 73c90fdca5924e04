//! The device's side of the tool's baseline `clustered`, whose shaders are in glsl/baselines. It is no part of
//! the library's interface.

use ash::vk::{self, AccessFlags, BufferUsageFlags, DescriptorType, PipelineStageFlags, ShaderStageFlags};
use bytemuck::{Pod, Zeroable};
use glam::{UVec2, UVec3};

use super::queue::Submitter;
use super::view::{View, drawn_pose};
use crate::base::error::ensure;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::descriptors::{Resource, SetLayout};
use crate::gpu::objects::{Buffer, Maker};
use crate::gpu::{LayerId, MemoryUsage, Store};
use crate::scene::Scene;
use crate::sprites::Features;
use crate::{Error, Result};

const STORAGE: DescriptorType = DescriptorType::STORAGE_BUFFER;
const BINDINGS: &[DescriptorType] =
    &[DescriptorType::UNIFORM_BUFFER, STORAGE, DescriptorType::UNIFORM_TEXEL_BUFFER, STORAGE, STORAGE];
const FIRST_HEAD: u64 = 4;
/// A few large sprites are shared out until there are about this many invocations.
const BUSY: u32 = 1 << 14;

#[derive(Clone, Copy)]
pub(super) struct Clustering {
    pub(super) shader: &'static [u8],
    /// A tile's side in pixels, and the number of slices.
    pub(super) grid: [u32; 2],
    /// The entries that the lists have room for.
    pub(super) capacity: u32,
}

/// `Clusters` in glsl/baselines/clusters.glsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Constants {
    to_view: [[f32; 4]; 3],
    center: [f32; 3],
    perspective: u32,
    scale: [f32; 3],
    capacity: u32,
    offset: [f32; 4],
    counts: [u32; 4],
}

/// What the buffers are made for.
#[derive(PartialEq)]
pub(super) struct Shape {
    grid: [u32; 2],
    capacity: u32,
    size: UVec2,
    /// Each layer of sprites: its index in the store, its version, and how many it has.
    layers: Vec<(u32, u64, u32)>,
}

impl Shape {
    pub(super) fn new(clustering: &Clustering, size: UVec2, scene: &Scene, ids: &[LayerId]) -> Result<Self> {
        ensure!(
            scene.instances.len() == 1 && drawn_pose(scene).is_none() && scene.slicing.is_none(),
            "the method clustered bins decals in view space, so it needs one instance of a surface that is not deformed"
        );
        let layers = ids.iter().zip(&scene.layers).filter_map(|(id, layer)| {
            layer.as_sprites().ok().map(|layer| (id.index(), layer.version(), layer.stats().sprites as u32))
        });
        Ok(Self { grid: clustering.grid, capacity: clustering.capacity, size, layers: layers.collect() })
    }

    fn counts(&self) -> UVec3 {
        self.size.map(|side| side.div_ceil(self.grid[0])).extend(self.grid[1])
    }

    fn first_list(&self) -> u64 {
        FIRST_HEAD + self.counts().as_u64vec3().element_product() * self.layers.len() as u64
    }
}

pub(super) fn set_layout(maker: &mut Maker<'_>) -> Result<SetLayout> {
    maker.set_layout(BINDINGS, ShaderStageFlags::COMPUTE | ShaderStageFlags::FRAGMENT)
}

/// The two passes.
pub(super) struct Binner {
    pub(super) features: Features,
    layout: vk::PipelineLayout,
    pipelines: [vk::Pipeline; 2],
}

impl Binner {
    pub(super) fn new(maker: &mut Maker<'_>, store: &Store, shader: &[u8], features: Features) -> Result<Self> {
        let unused = maker.set_layout(&[], ShaderStageFlags::COMPUTE)?.handle;
        let sets = [store.descriptor_set_layout(), unused, unused, set_layout(maker)?.handle];
        // SAFETY: the shader is vouched for, and matches this layout.
        unsafe {
            let layout = maker.pipeline_layout(&sets, (ShaderStageFlags::COMPUTE, size_of::<[u32; 6]>()))?;
            let [bin, sort] = [0, 1].map(|sorts| {
                let constants = store.specialization().only_features(features).with(0, sorts);
                maker.compute_pipeline(vk::PipelineCache::null(), layout, shader, &constants)
            });
            Ok(Self { features, layout, pipelines: [bin?, sort?] })
        }
    }
}

pub(super) struct Clusters {
    pub(super) shape: Shape,
    pub(super) set: vk::DescriptorSet,
    constants: Buffer,
    lists: vk::Buffer,
    needed: Buffer,
}

impl Clusters {
    pub(super) fn new(
        maker: &mut Maker<'_>,
        (limits, submitter): (&vk::PhysicalDeviceLimits, Submitter<'_>),
        shape: Shape,
        scene: &Scene,
    ) -> Result<Self> {
        let sizes = [4 * (shape.first_list() + u64::from(shape.capacity)), 8 * u64::from(shape.capacity)];
        let most = u64::from(limits.max_storage_buffer_range).min(1 << 30);
        if let Some(size) = sizes.iter().find(|size| **size > most) {
            return Err(Error::Limit(format!(
                "the clusters' lists would take {size} bytes, and a buffer may have {most}"
            )));
        }
        let slots = scene.sprite_layers().flat_map(|layer| layer.sprites()).map(|(id, _)| id.slot());
        let slots: Vec<u32> = slots.chain([0]).collect();
        let usage = BufferUsageFlags::STORAGE_BUFFER
            | BufferUsageFlags::UNIFORM_TEXEL_BUFFER
            | BufferUsageFlags::TRANSFER_DST
            | BufferUsageFlags::TRANSFER_SRC;
        let [lists, links, order] = [sizes[0], sizes[1], 4 * slots.len() as u64]
            .map(|size| maker.buffer("clusters", size as usize, usage, MemoryUsage::Device).map(|made| made.handle));
        let (lists, links, order) = (lists?, links?, order?);
        let constants =
            maker.buffer("clusters", size_of::<Constants>(), BufferUsageFlags::UNIFORM_BUFFER, MemoryUsage::Upload)?;
        let needed = maker.buffer("clusters", 4, BufferUsageFlags::TRANSFER_DST, MemoryUsage::Readback)?;
        let whole = |buffer| Resource::Buffer(vk::DescriptorBufferInfo::default().buffer(buffer).range(vk::WHOLE_SIZE));
        let range = sizes[0].min(4 * u64::from(limits.max_texel_buffer_elements));
        let view = vk::BufferViewCreateInfo::default().buffer(lists).format(vk::Format::R32_UINT).range(range);
        // SAFETY: the buffers are new and large enough, and the resources are in the order of the bindings.
        let set = unsafe {
            submitter.upload(maker, bytemuck::cast_slice(&slots), |commands, staging| {
                let all = vk::BufferCopy::default().size(4 * slots.len() as u64);
                commands.device.cmd_copy_buffer(commands.buffer, staging, order, &[all]);
            })?;
            let texels =
                Resource::Texels(maker.objects.keep(maker.device.create_buffer_view(&view, None), "a buffer view")?);
            let layout = set_layout(maker)?;
            maker.set(layout, &[whole(constants.handle), whole(lists), texels, whole(links), whole(order)])
        }?;
        Ok(Self { shape, set, constants, lists, needed })
    }

    /// # Safety
    /// The commands are recording after an update of the store, and no frame is in flight.
    pub(super) unsafe fn record(&mut self, commands: Commands<'_>, binner: &Binner, store: &Store, view: &View) {
        let (Commands { device, buffer, .. }, shape, compute) = (commands, &self.shape, vk::PipelineBindPoint::COMPUTE);
        let (middle, [near, far]) = (shape.size.as_vec2() / (2 * shape.grid[0]) as f32, view.depths);
        let scale = (view.magnification * middle).extend(shape.grid[1] as f32 / (far - near).max(1e-4 * far));
        let constants = Constants {
            to_view: view.instances[0].to_view,
            center: view.frame.center,
            perspective: view.frame.perspective,
            scale: scale.into(),
            capacity: shape.capacity,
            offset: [middle.x, middle.y, -near * scale.z, 0.0],
            counts: shape.counts().extend(0).into(),
        };
        // SAFETY: as the caller promises. The shaders keep within the buffers.
        unsafe {
            self.constants.bytes().copy_from_slice(bytemuck::bytes_of(&constants));
            commands.barrier(Access::LOOKUP.and(Access::PASS).and(Access::TRANSFER), Access::TRANSFER);
            device.cmd_fill_buffer(buffer, self.lists, 0, 4 * shape.first_list(), 0);
            device.cmd_bind_descriptor_sets(buffer, compute, binner.layout, 0, &[store.descriptor_set()], &[]);
            device.cmd_bind_descriptor_sets(buffer, compute, binner.layout, 3, &[self.set], &[]);
            for (sorts, pipeline) in [false, true].into_iter().zip(binner.pipelines) {
                commands.barrier(Access::TRANSFER.and(Access::PASS), Access::PASS);
                device.cmd_bind_pipeline(buffer, compute, pipeline);
                let mut first_slot = 0;
                for (table, &(layer, _, sprites)) in (0..).zip(&shape.layers) {
                    let parts = (BUSY / sprites.max(1)).clamp(1, 256);
                    let job = [layer, table, first_slot, sprites, parts, shape.first_list() as u32];
                    let groups = if sorts { shape.counts().element_product() } else { sprites * parts }.div_ceil(64);
                    device.cmd_push_constants(
                        buffer,
                        binner.layout,
                        ShaderStageFlags::COMPUTE,
                        0,
                        bytemuck::bytes_of(&job),
                    );
                    let rows = groups.div_ceil(u16::MAX.into()).max(1);
                    device.cmd_dispatch(buffer, groups.div_ceil(rows), rows, 1);
                    first_slot += sprites;
                }
            }
            commands.barrier(Access::PASS, Access::LOOKUP.and(Access::TRANSFER));
            device.cmd_copy_buffer(buffer, self.lists, self.needed.handle, &[vk::BufferCopy::default().size(4)]);
            commands.barrier(Access::TRANSFER, Access(PipelineStageFlags::HOST, AccessFlags::HOST_READ));
        }
    }

    /// The entries that the last frame wanted.
    ///
    /// # Safety
    /// That frame is done.
    pub(super) unsafe fn needed(&mut self) -> u32 {
        // SAFETY: as the caller promises.
        bytemuck::pod_read_unaligned(unsafe { self.needed.bytes() })
    }
}
