//! The compute passes of the baseline `clustered`, which bin sprites into view-space clusters in each frame.

use texsprite::ash::vk::{self, BufferUsageFlags, DescriptorType, ShaderStageFlags};
use texsprite::glam::{UVec2, UVec3};
use texsprite::gpu::{DeviceAllocator, MemoryUsage, Store};
use texsprite::render::hook::{
    self, Access, Buffer, Cached, Commands, Factory, HookFrame, HookPass, Resource, SetLayout, ViewSpace, by_binding,
    push_constants_of,
};
use texsprite::sprites::Features;
use texsprite::{Error, Result, ash};

use crate::abi::{
    CLUSTER_FIRST_HEAD, CLUSTER_GROUP_SIZE, CLUSTER_LINK_COUNTER, CLUSTER_SORT, ClusterBinding, ClusterConstants,
    ClusterJob,
};

const SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/clusters.comp.spv"));
const BINDINGS: &[DescriptorType] = &by_binding([
    (ClusterBinding::Constants as u32, DescriptorType::UNIFORM_BUFFER),
    (ClusterBinding::Lists as u32, DescriptorType::STORAGE_BUFFER),
    (ClusterBinding::ListTexels as u32, DescriptorType::UNIFORM_TEXEL_BUFFER),
    (ClusterBinding::Links as u32, DescriptorType::STORAGE_BUFFER),
    (ClusterBinding::Slots as u32, DescriptorType::STORAGE_BUFFER),
]);
const WORD_BYTES: u64 = 4;
const MAX_BUFFER_BYTES: u64 = 1 << 30;
/// The entries that the lists have room for at first, and the most that they keep when the grid changes.
const FIRST_CAPACITY: u32 = 1 << 16;
const MAX_KEPT_CAPACITY: u32 = 1 << 20;
/// A few large sprites are each split between invocations, until there are about this many in all.
const TARGET_INVOCATIONS: u32 = 1 << 14;
const MAX_INVOCATIONS_PER_SPRITE: u32 = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Grid {
    /// A tile's side in pixels.
    pub tile: u32,
    /// The number of slices in depth.
    pub slices: u32,
}

pub struct ClusterPass {
    grid: Grid,
    /// The entries that the lists have room for.
    capacity: u32,
    pipelines: Cached<Pipelines>,
    buffers: Cached<Buffers>,
}

impl ClusterPass {
    pub fn new(grid: Grid) -> Self {
        Self { grid, capacity: FIRST_CAPACITY, pipelines: Cached::default(), buffers: Cached::default() }
    }

    pub fn set_grid(&mut self, grid: Grid) {
        self.grid = grid;
        self.capacity = self.capacity.min(MAX_KEPT_CAPACITY);
    }
}

impl HookPass for ClusterPass {
    fn name(&self) -> &'static str {
        "bin"
    }

    fn set_layout(&self, factory: &mut Factory<'_>) -> Result<SetLayout> {
        set_layout(factory)
    }

    unsafe fn prepare(&mut self, frame: &HookFrame<'_>, allocator: &mut dyn DeviceAllocator) -> Result<()> {
        let shape = Shape::new(self.grid, self.capacity, frame)?;
        let buffers_suit = self.buffers.get().is_some_and(|buffers| buffers.shape == shape);
        // SAFETY: as the caller promises.
        unsafe {
            let pipelines_suit = |pipelines: &Pipelines| pipelines.features == frame.features;
            self.pipelines.renew(frame.device, allocator, pipelines_suit, |factory| Pipelines::new(factory, frame))?;
            self.buffers.renew(
                frame.device,
                allocator,
                |_| buffers_suit,
                |factory| Buffers::new(factory, frame, shape),
            )?;
        }
        Ok(())
    }

    unsafe fn record(&mut self, commands: Commands<'_>, store: &Store, view: &ViewSpace) -> Result<vk::DescriptorSet> {
        let (Some(pipelines), Some(buffers)) = (self.pipelines.get(), self.buffers.get_mut()) else {
            return Err(Error::Invalid("the clusters were not prepared".into()));
        };
        // SAFETY: as the caller promises, so no frame is in flight.
        unsafe { buffers.record(commands, pipelines, store, view) };
        Ok(buffers.set)
    }

    /// A frame whose lists did not fit is drawn again, with more room.
    unsafe fn needs_redraw(&mut self) -> bool {
        let Some(buffers) = self.buffers.get_mut() else { return false };
        // SAFETY: the frame that wrote it is done.
        let needed: u32 = bytemuck::pod_read_unaligned(unsafe { buffers.needed.bytes() });
        let overflowed = needed > self.capacity;
        if overflowed {
            self.capacity = needed.saturating_add(needed / 8);
        }
        overflowed
    }

    unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
        // SAFETY: as the caller promises.
        unsafe {
            self.buffers.destroy(device, allocator);
            self.pipelines.destroy(device, allocator);
        }
    }
}

fn set_layout(factory: &mut Factory<'_>) -> Result<SetLayout> {
    factory.set_layout(BINDINGS, ShaderStageFlags::COMPUTE | ShaderStageFlags::FRAGMENT)
}

#[derive(PartialEq)]
struct BinnedLayer {
    /// Its index in the store.
    index: u32,
    version: u64,
    sprites: u32,
}

/// What the buffers are made for.
#[derive(PartialEq)]
struct Shape {
    grid: Grid,
    capacity: u32,
    size: UVec2,
    layers: Vec<BinnedLayer>,
}

impl Shape {
    fn new(grid: Grid, capacity: u32, frame: &HookFrame<'_>) -> Result<Self> {
        let scene = frame.scene;
        if scene.instances.len() != 1 || frame.deformed || scene.slicing.is_some() {
            let cause = "bins decals in view space, so it needs one instance of a surface that is not deformed";
            return Err(Error::Invalid(format!("the method clustered {cause}")));
        }
        let layers = frame.layers.iter().zip(&scene.layers).filter_map(|(id, layer)| {
            let layer = layer.as_sprites().ok()?;
            Some(BinnedLayer {
                index: id.index(),
                version: hook::version_of(layer),
                sprites: layer.stats().sprites as u32,
            })
        });
        Ok(Self { grid, capacity, size: frame.size, layers: layers.collect() })
    }

    /// The number of clusters along each axis.
    fn counts(&self) -> UVec3 {
        self.size.map(|side| side.div_ceil(self.grid.tile)).extend(self.grid.slices)
    }

    /// The word at which the lists start, after the counters and the heads.
    fn first_list(&self) -> u64 {
        u64::from(CLUSTER_FIRST_HEAD) + self.counts().as_u64vec3().element_product() * self.layers.len() as u64
    }

    fn constants(&self, view: &ViewSpace) -> ClusterConstants {
        let (middle, [near, far]) = (self.size.as_vec2() / (2 * self.grid.tile) as f32, view.depths);
        // A flat scene that is seen face on has no depth to divide by.
        let depth = (far - near).max(1e-4 * far);
        let scale = (view.magnification * middle).extend(self.grid.slices as f32 / depth);
        ClusterConstants {
            to_view: view.to_view,
            center: view.center.into(),
            perspective: view.perspective.into(),
            scale: scale.into(),
            capacity: self.capacity,
            offset: [middle.x, middle.y, -near * scale.z],
            padding: 0,
            counts: self.counts().into(),
            more_padding: 0,
        }
    }

    fn jobs(&self) -> impl Iterator<Item = ClusterJob> {
        (0..).zip(&self.layers).scan(0, |next_slot, (table, layer)| {
            let first_slot = *next_slot;
            *next_slot += layer.sprites;
            Some(ClusterJob {
                layer: layer.index,
                table,
                first_slot,
                sprites: layer.sprites,
                invocations_per_sprite: (TARGET_INVOCATIONS / layer.sprites.max(1))
                    .clamp(1, MAX_INVOCATIONS_PER_SPRITE),
                first_list: self.first_list() as u32,
            })
        })
    }
}

struct Pipelines {
    features: Features,
    layout: vk::PipelineLayout,
    /// Links each sprite into the clusters that it touches.
    bin: vk::Pipeline,
    /// Turns each cluster's links into a sorted list.
    sort: vk::Pipeline,
}

impl Pipelines {
    fn new(factory: &mut Factory<'_>, frame: &HookFrame<'_>) -> Result<Self> {
        let HookFrame { store, features, .. } = *frame;
        let mut sets = [factory.set_layout(&[], ShaderStageFlags::COMPUTE)?.handle; hook::SET as usize + 1];
        sets[0] = store.descriptor_set_layout();
        sets[hook::SET as usize] = set_layout(factory)?.handle;
        // SAFETY: the build script compiled the shader, which matches this layout.
        unsafe {
            let layout =
                factory.pipeline_layout(&sets, Some(push_constants_of::<ClusterJob>(ShaderStageFlags::COMPUTE)))?;
            let mut compile = |sorts: bool| {
                let constants = store.specialization().only_features(features).with(CLUSTER_SORT, sorts.into());
                factory.compute_pipeline(store.pipeline_options(), layout, SHADER, &constants)
            };
            Ok(Self { features, layout, bin: compile(false)?, sort: compile(true)? })
        }
    }
}

struct Buffers {
    shape: Shape,
    set: vk::DescriptorSet,
    constants: Buffer,
    lists: vk::Buffer,
    /// Receives the number of entries that a frame wanted.
    needed: Buffer,
}

impl Buffers {
    fn new(factory: &mut Factory<'_>, frame: &HookFrame<'_>, shape: Shape) -> Result<Self> {
        let list_bytes = WORD_BYTES * (shape.first_list() + u64::from(shape.capacity));
        // A link is a sprite and the next link.
        let link_bytes = 2 * WORD_BYTES * u64::from(shape.capacity);
        let limit = u64::from(frame.limits.max_storage_buffer_range).min(MAX_BUFFER_BYTES);
        if let Some(size) = [list_bytes, link_bytes].into_iter().find(|&size| size > limit) {
            return Err(Error::Limit(format!(
                "the clusters' lists would take {size} bytes, and a buffer may have {limit}"
            )));
        }
        // One more, because a copy may not be empty.
        let slots: Vec<u32> = frame.scene.sprite_layers().flat_map(hook::slots_of).chain([0]).collect();
        let slot_bytes = WORD_BYTES * slots.len() as u64;

        let usage = BufferUsageFlags::STORAGE_BUFFER
            | BufferUsageFlags::UNIFORM_TEXEL_BUFFER
            | BufferUsageFlags::TRANSFER_DST
            | BufferUsageFlags::TRANSFER_SRC;
        let lists = factory.buffer("clusters", list_bytes as usize, usage, MemoryUsage::Device)?.handle;
        let links = factory.buffer("clusters", link_bytes as usize, usage, MemoryUsage::Device)?.handle;
        let slot_buffer = factory.buffer("clusters", slot_bytes as usize, usage, MemoryUsage::Device)?.handle;
        let uniform = BufferUsageFlags::UNIFORM_BUFFER;
        let constants = factory.buffer("clusters", size_of::<ClusterConstants>(), uniform, MemoryUsage::Upload)?;
        let needed =
            factory.buffer("clusters", size_of::<u32>(), BufferUsageFlags::TRANSFER_DST, MemoryUsage::Readback)?;

        let range = list_bytes.min(WORD_BYTES * u64::from(frame.limits.max_texel_buffer_elements));
        let view = vk::BufferViewCreateInfo::default().buffer(lists).format(vk::Format::R32_UINT).range(range);
        // SAFETY: the buffers are new and large enough, and each resource suits its binding.
        let set = unsafe {
            frame.submitter.upload(factory, bytemuck::cast_slice(&slots), |commands, staging| {
                let all = vk::BufferCopy::default().size(slot_bytes);
                commands.device.cmd_copy_buffer(commands.buffer, staging, slot_buffer, &[all]);
            })?;
            let texels = factory.objects.keep(factory.device.create_buffer_view(&view, None), "a buffer view")?;
            let resources = by_binding([
                (ClusterBinding::Constants as u32, Resource::whole_buffer(constants.handle)),
                (ClusterBinding::Lists as u32, Resource::whole_buffer(lists)),
                (ClusterBinding::ListTexels as u32, Resource::Texels(texels)),
                (ClusterBinding::Links as u32, Resource::whole_buffer(links)),
                (ClusterBinding::Slots as u32, Resource::whole_buffer(slot_buffer)),
            ]);
            let layout = set_layout(factory)?;
            factory.set(layout, &resources)
        }?;
        Ok(Self { shape, set, constants, lists, needed })
    }

    /// # Safety
    /// The commands are recording after an update of the store, and no frame is in flight.
    unsafe fn record(&mut self, commands: Commands<'_>, pipelines: &Pipelines, store: &Store, view: &ViewSpace) {
        let (Commands { device, buffer, .. }, shape) = (commands, &self.shape);
        let (compute, layout) = (vk::PipelineBindPoint::COMPUTE, pipelines.layout);
        // SAFETY: as the caller promises. The shaders keep within the buffers.
        unsafe {
            self.constants.bytes().copy_from_slice(bytemuck::bytes_of(&shape.constants(view)));
            commands.barrier(Access::LOOKUP.and(Access::PASS).and(Access::TRANSFER), Access::TRANSFER);
            device.cmd_fill_buffer(buffer, self.lists, 0, WORD_BYTES * shape.first_list(), 0);
            device.cmd_bind_descriptor_sets(buffer, compute, layout, 0, &[store.descriptor_set()], &[]);
            device.cmd_bind_descriptor_sets(buffer, compute, layout, hook::SET, &[self.set], &[]);

            let run = |pipeline: vk::Pipeline, invocations: &dyn Fn(&ClusterJob) -> u32| {
                commands.barrier(Access::TRANSFER.and(Access::PASS), Access::PASS);
                device.cmd_bind_pipeline(buffer, compute, pipeline);
                for job in shape.jobs() {
                    device.cmd_push_constants(buffer, layout, ShaderStageFlags::COMPUTE, 0, bytemuck::bytes_of(&job));
                    let groups = invocations(&job).div_ceil(CLUSTER_GROUP_SIZE);
                    // Vulkan promises only 65,535 groups along one axis.
                    let rows = groups.div_ceil(u16::MAX.into()).max(1);
                    device.cmd_dispatch(buffer, groups.div_ceil(rows), rows, 1);
                }
            };
            run(pipelines.bin, &|job| job.sprites * job.invocations_per_sprite);
            run(pipelines.sort, &|_| shape.counts().element_product());

            commands.barrier(Access::PASS, Access::LOOKUP.and(Access::TRANSFER));
            let counter =
                vk::BufferCopy::default().src_offset(WORD_BYTES * u64::from(CLUSTER_LINK_COUNTER)).size(WORD_BYTES);
            device.cmd_copy_buffer(buffer, self.lists, self.needed.handle, &[counter]);
            commands.barrier(Access::TRANSFER, Access::HOST_READ);
        }
    }
}
