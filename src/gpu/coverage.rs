//! Measuring the area that each tag or colour covers, on the device and with no waiting.

use ash::vk::{self, BufferUsageFlags, DescriptorType};
use glam::{Mat4, Vec3};

use super::barrier::Access;
use super::descriptors::{Resource, by_binding};
use super::factory::{Factory, push_constants_of};
use super::objects::{Buffer, Objects, Owned};
use super::passes::SamplingShader;
use super::readback::{READBACK_SLOTS, Readback};
use super::{DeviceAllocator, Frame, LayerId, MemoryUsage, Specialization, Store, spirv};
use crate::abi::coverage::{
    COVERAGE_BY_COLOR, COVERAGE_COUNTS, CoverageBinding, CoverageJob, MAX_COVERAGE_CLASSES, MAX_COVERAGE_LAYERS,
};
use crate::abi::passes::PASS_GROUP_SIZE;
use crate::abi::store::Quad;
use crate::base::error::ensure;
use crate::base::mistake::within;
use crate::sprites::pack_direction;
use crate::surface::{Mesh, Parts, SurfacePoint};
use crate::{Error, Result};

const SHADER: SamplingShader =
    SamplingShader { plain: spirv!("coverage.comp"), compressed: spirv!("coverage.comp.compressed") };
const BINDINGS: &[DescriptorType] = &by_binding([
    (CoverageBinding::Points as u32, DescriptorType::STORAGE_BUFFER),
    (CoverageBinding::Counts as u32, DescriptorType::STORAGE_BUFFER),
]);
/// One dispatch of one row of workgroups does them all, on any device.
const MAX_POINTS: u32 = 4_000_000;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Counts {
    of_class: [u32; MAX_COVERAGE_CLASSES as usize],
    other: u32,
}

const _: () = assert!(size_of::<Counts>() == size_of::<[u32; COVERAGE_COUNTS as usize]>());

/// What the areas are wanted of. There may be up to 32.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Classes<'a> {
    /// A point counts for the tag of the top sprite that is at least half opaque there. Only layers of sprites have tags.
    Tags(&'a [u32]),
    /// A point where the layers together are at least half opaque counts for the nearest of these linear colours. List an
    /// opaque fill's colour too.
    Colors(&'a [Vec3]),
}

/// What a [`Coverage`] measures. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct CoverageDesc<'a> {
    /// The surface, in the rest pose. Only its front counts.
    pub mesh: &'a Mesh,
    /// The tags or the colours.
    pub classes: Classes<'a>,
    /// Only these parts count. Default: all.
    pub parts: Parts,
    /// Areas are those of the mesh under this transform. Default: the identity.
    pub transform: Mat4,
    /// How many points are looked up, up to 4,000,000. Each takes 16 bytes, and the time of one pixel. Default: 262,144.
    pub points: u32,
    /// As for your own shader that draws the layers. Default: none, which serves any layers, and takes longest to compile.
    pub constants: Option<&'a Specialization>,
}

impl<'a> CoverageDesc<'a> {
    pub(crate) const DEFAULT_POINTS: u32 = 1 << 18;

    /// The defaults for these classes on a mesh.
    pub fn new(mesh: &'a Mesh, classes: Classes<'a>) -> Self {
        let points = Self::DEFAULT_POINTS;
        Self { mesh, classes, parts: Parts::ALL, transform: Mat4::IDENTITY, points, constants: None }
    }

    /// A quad for each class.
    fn class_quads(&self) -> Result<Vec<Quad>> {
        let quads: Vec<Quad> = match self.classes {
            Classes::Tags(tags) => tags.iter().map(|&tag| [tag, 0, 0, 0]).collect(),
            Classes::Colors(colors) => {
                colors.iter().try_for_each(|color| crate::base::color::check("a colour", color.extend(1.0)))?;
                colors.iter().map(|color| color.extend(0.0).to_array().map(f32::to_bits)).collect()
            }
        };
        let count = quads.len();
        ensure!(
            (1..=MAX_COVERAGE_CLASSES as usize).contains(&count),
            "there are {count} tags or colours: there must be from 1 to {MAX_COVERAGE_CLASSES}"
        );
        let repeated = (0..count).find(|&number| quads[..number].contains(&quads[number]));
        ensure!(repeated.is_none(), "tag or colour {} is the same as an earlier one", repeated.unwrap_or(0));
        Ok(quads)
    }
}

/// The result of one measurement, in the mesh's units squared, after the description's transform.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Areas {
    /// The frame that it was recorded in.
    pub frame: u64,
    /// What each tag or colour covers, in their order.
    pub of_class: Vec<f64>,
    /// What sprites with any other tag cover.
    pub other: f64,
    /// The whole surface, bare or not.
    pub total: f64,
}

struct Resources {
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    set: vk::DescriptorSet,
    points: vk::Buffer,
    counts: vk::Buffer,
    readback: Readback<Counts>,
}

/// Measures how much of a mesh each tag or colour covers, as a game's score needs. It looks layers up at evenly spread
/// points, in the host's command buffer, and the result comes some frames later. It must be ended with [`Self::destroy`].
pub struct Coverage {
    resources: Owned<Resources>,
    /// The points, until the first measurement has uploaded them.
    staging: Option<Owned<Buffer>>,
    job: CoverageJob,
    area: f64,
}

impl Coverage {
    /// Spreads the points, and compiles a pipeline. Do it while loading.
    ///
    /// # Safety
    /// The allocator is the store's. Every later call takes the same two.
    pub unsafe fn new(store: &Store, allocator: &mut dyn DeviceAllocator, desc: &CoverageDesc<'_>) -> Result<Self> {
        within("points", desc.points, 1..=MAX_POINTS)?;
        let mut quads = desc.class_quads()?;
        let (points, area) = desc.mesh.stratified_points(desc.points as usize, desc.parts, desc.transform)?;
        let job = CoverageJob {
            layers: Default::default(),
            layer_count: 0,
            class_count: quads.len() as u32,
            point_count: points.len() as u32,
            has_parts: desc.mesh.part_table.has_several().into(),
        };
        quads.resize(MAX_COVERAGE_CLASSES as usize, [0; 4]);
        quads.extend(points.iter().map(packed_point));
        if job.has_parts != 0 {
            quads.extend(
                points.chunks(4).map(|four| std::array::from_fn(|at| four.get(at).map_or(0, |point| point.part))),
            );
        }
        let bytes: &[u8] = bytemuck::cast_slice(&quads);
        let constants = desc.constants.cloned().unwrap_or_else(|| store.specialization());
        let by_color = matches!(desc.classes, Classes::Colors(_));
        let constants = constants.filtered(false).dense(false).with(COVERAGE_BY_COLOR, by_color.into());
        // SAFETY: the store is alive, and the constants are its own.
        let make = |factory: &mut Factory<'_>| unsafe { Resources::new(factory, store, bytes.len(), &constants) };
        let mut resources = store.create("coverage", allocator, make)?;
        let staging = store.create("coverage staging", allocator, |factory| {
            let mut buffer = factory.staging_buffer("texsprite's staging", bytes.len(), store.memory_limits)?;
            // SAFETY: it is new.
            unsafe { buffer.bytes() }.copy_from_slice(bytes);
            Ok(buffer)
        });
        // SAFETY: they were made just now, and are unused.
        let staging = staging.inspect_err(|_| unsafe { resources.objects.destroy(&store.device, allocator) })?;
        Ok(Self { resources, staging: Some(staging), job, area })
    }

    /// Records one measurement of up to eight layers, from the bottom one up, as the last update has left them. It may leave
    /// its own compute pipeline, sets and push constants bound. If it fails, nothing was recorded.
    ///
    /// # Safety
    /// `frame` is as its fields say, and its command buffer is submitted once, after those of earlier updates and
    /// measurements.
    pub unsafe fn record(&mut self, store: &mut Store, frame: &mut Frame<'_>, layers: &[LayerId]) -> Result<()> {
        let job = self.job_for(store, layers)?;
        let own = &mut self.resources.value;
        // SAFETY: the host has said that those frames are done.
        unsafe { own.readback.collect(store.finished_frame) };
        if own.readback.is_full() {
            return Err(Error::Limit(format!(
                "{READBACK_SLOTS} measurements are in flight already: tell the store which frames are done"
            )));
        }
        let commands = store.lookup_stages.commands(&store.device, frame.commands, frame.graphics);
        let (device, buffer, compute) = (commands.device, commands.buffer, vk::PipelineBindPoint::COMPUTE);
        // SAFETY: as the caller promises, and the sets and the constants match the layout.
        unsafe {
            store.names.pass(buffer, "coverage", || {
                commands.barrier(Access::TRANSFER, Access::TRANSFER);
                if let Some(Owned { value: staging, objects }) = self.staging.take() {
                    let whole = vk::BufferCopy::default().size(staging.size as u64);
                    device.cmd_copy_buffer(buffer, staging.handle, own.points, &[whole]);
                    store.in_flight.retire(frame.number, objects);
                }
                device.cmd_fill_buffer(buffer, own.counts, 0, vk::WHOLE_SIZE, 0);
                commands.barrier(Access::TRANSFER, Access::PASS);
                device.cmd_bind_pipeline(buffer, compute, own.pipeline);
                device.cmd_bind_descriptor_sets(buffer, compute, own.layout, 0, &[store.set.value, own.set], &[]);
                device.cmd_push_constants(
                    buffer,
                    own.layout,
                    vk::ShaderStageFlags::COMPUTE,
                    0,
                    bytemuck::bytes_of(&job),
                );
                device.cmd_dispatch(buffer, job.point_count.div_ceil(PASS_GROUP_SIZE), 1, 1);
                commands.barrier(Access::PASS, Access::TRANSFER);
                own.readback.record(commands, frame.number, own.counts, 0);
            });
            if let Some(timer) = &mut frame.timer {
                timer.mark(buffer, "coverage");
            }
        }
        Ok(())
    }

    fn job_for(&self, store: &Store, layers: &[LayerId]) -> Result<CoverageJob> {
        let count = layers.len();
        ensure!(count <= MAX_COVERAGE_LAYERS as usize, "there are {count} layers: the limit is {MAX_COVERAGE_LAYERS}");
        ensure!(store.descriptor_version > 0, "nothing can be measured before the first update");
        let mut job = CoverageJob { layer_count: count as u32, ..self.job };
        for (index, id) in job.layers.as_flattened_mut().iter_mut().zip(layers) {
            store.layers.get(id).ok_or(Error::StaleHandle)?;
            ensure!(!store.blank.contains(id), "layer {} has not been in an update yet", id.index());
            *index = id.index();
        }
        Ok(job)
    }

    /// The latest measurement whose frame [`Store::frames_done`] has covered. It never waits.
    pub fn read(&mut self, store: &Store) -> Option<Areas> {
        let readback = &mut self.resources.value.readback;
        // SAFETY: the host has said that those frames are done. After `destroy`, none is pending.
        unsafe { readback.collect(store.finished_frame) };
        let (frame, counts) = readback.latest?;
        let area = |count: u32| self.area * f64::from(count) / f64::from(self.job.point_count);
        let of_class = counts.of_class[..self.job.class_count as usize].iter().copied().map(area).collect();
        Some(Areas { frame, of_class, other: area(counts.other), total: self.area })
    }

    /// Frees everything. It must not be used afterwards.
    ///
    /// # Safety
    /// The device has finished every frame that used it.
    pub unsafe fn destroy(&mut self, store: &Store, allocator: &mut dyn DeviceAllocator) {
        let staging: Option<Objects> = self.staging.take().map(|staging| staging.objects);
        // SAFETY: as the caller promises.
        unsafe {
            self.resources.value.readback.collect(u64::MAX);
            staging.into_iter().for_each(|mut objects| objects.destroy(&store.device, allocator));
            self.resources.objects.destroy(&store.device, allocator);
        }
    }
}

fn packed_point(point: &SurfacePoint) -> Quad {
    let [x, y, z] = point.position.to_array().map(f32::to_bits);
    [x, y, z, pack_direction(point.normal)]
}

impl Resources {
    /// # Safety
    /// The factory is for the store's device, and the constants began as the store's.
    unsafe fn new(
        factory: &mut Factory<'_>,
        store: &Store,
        point_bytes: usize,
        constants: &Specialization,
    ) -> Result<Self> {
        let (compute, families) = (vk::ShaderStageFlags::COMPUTE, &store.families[..]);
        let usage = BufferUsageFlags::STORAGE_BUFFER | BufferUsageFlags::TRANSFER_DST | BufferUsageFlags::TRANSFER_SRC;
        // SAFETY: as the caller promises. The families were checked, and the shader is built for this layout.
        unsafe {
            let mut buffer =
                |name: &str, size: usize| factory.shared_buffer(name, size, usage, MemoryUsage::Device, families);
            let points = buffer("texsprite's coverage points", point_bytes)?.handle;
            let counts = buffer("texsprite's coverage counts", size_of::<Counts>())?.handle;
            let readback = Readback::new(factory, "texsprite's coverage results", families)?;
            let set_layout = factory.set_layout(BINDINGS, compute)?;
            let set = factory.set(set_layout, &[points, counts].map(Resource::whole_buffer))?;
            let push_constants = Some(push_constants_of::<CoverageJob>(compute));
            let layout = factory.pipeline_layout(&[store.layout.handle, set_layout.handle], push_constants)?;
            let shader = SHADER.for_store(store.compressed_patterns);
            let pipeline = factory.compute_pipeline(store.passes.options, layout, shader, constants)?;
            Ok(Self { layout, pipeline, set, points, counts, readback })
        }
    }
}
