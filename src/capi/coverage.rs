//! Measuring the area that each tag or colour covers.

use glam::{Mat4, Vec3};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, read, slice, stale, write};
use super::context::{TexspriteContext, find, register, with};
use super::frame::TexspriteFrameDesc;
use super::layer::TexspriteLayer;
use super::mesh::TexspriteMesh;
use super::parts::TexspriteParts;
use super::specialization::{TexspriteSpecializationDesc, constants};
use crate::gpu::{Classes, Coverage, CoverageDesc};

/// Measures how much of a mesh each tag or colour covers, on the device and with no waiting.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteCoverage {
    pub id: u64,
}

/// What it measures.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteCoverageDesc {
    pub struct_size: u32,
    /// How many points are looked up, up to 4000000. Default: 262144.
    pub points: u32,
    /// Only the front of these parts of it counts. Default: all.
    pub mesh: TexspriteMesh,
    pub parts: TexspriteParts,
    /// Give one of these two, with up to 32. A point counts for the tag of the top sprite that is at least half opaque there.
    pub tags: *const u32,
    /// Or, where the layers together are at least half opaque, for the nearest of these colours. Each is three linear floats.
    pub colors: *const f32,
    pub class_count: usize,
    /// Areas are those of the mesh under this transform, column by column. Default: the identity.
    pub transform: [f32; 16],
    /// As for your own shader that draws the layers. Default: null, which serves any, and takes longest to compile.
    pub specialization: *const TexspriteSpecializationDesc,
}

// SAFETY: it holds numbers, and pointers that may be null.
unsafe impl Growable for TexspriteCoverageDesc {}

/// The result of one measurement, in the mesh's units squared, after the description's transform.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteAreas {
    pub struct_size: u32,
    /// The frame that it was recorded in. While none is done, all members are 0.
    pub frame: u64,
    /// What each tag or colour covers, in their order.
    pub of_class: [f64; 32],
    /// What sprites with any other tag cover, and the whole surface.
    pub other: f64,
    pub total: f64,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteAreas {}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_coverage_desc_init(
    desc: *mut TexspriteCoverageDesc,
    size: usize,
) -> TexspriteResult {
    let (points, transform) = (CoverageDesc::DEFAULT_POINTS, Mat4::IDENTITY.to_cols_array());
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteCoverageDesc { points, transform, ..Default::default() }) })
}

/// Spreads the points, and compiles a pipeline. Do it while loading.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_coverage_add(
    context: TexspriteContext,
    desc: *const TexspriteCoverageDesc,
    coverage: *mut TexspriteCoverage,
) -> TexspriteResult {
    // SAFETY: the interface's contract. A Vec3 is three floats.
    with(context, |context| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("coverage", coverage)?);
        let classes = match (desc.tags.is_null(), desc.colors.is_null()) {
            (false, true) => Classes::Tags(slice("tags", desc.tags, desc.class_count)?),
            (true, false) => Classes::Colors(slice("colors", desc.colors.cast::<Vec3>(), desc.class_count)?),
            _ => return Err(invalid("a coverage needs either tags or colors".into())),
        };
        let specialized =
            (!desc.specialization.is_null()).then(|| constants(context, read("specialization", desc.specialization)?));
        let (mesh, specialized) = (find(&context.meshes, "mesh", desc.mesh.id)?, specialized.transpose()?);
        let desc = CoverageDesc {
            parts: desc.parts.into(),
            transform: Mat4::from_cols_array(&desc.transform),
            points: desc.points,
            constants: specialized.as_ref(),
            ..CoverageDesc::new(&mesh, classes)
        };
        let made = Coverage::new(&context.store, &mut context.memory, &desc)?;
        out.set(TexspriteCoverage { id: register(&mut context.coverages, made) });
        Ok(())
    })
}

/// Records one measurement of up to eight layers, from the bottom one up, as the last update has left them. It may leave its
/// own compute pipeline, sets and push constants bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_coverage_record(
    context: TexspriteContext,
    coverage: TexspriteCoverage,
    frame: *const TexspriteFrameDesc,
    layers: *const TexspriteLayer,
    count: usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let layers = slice("layers", layers, count)?.iter().map(|layer| find(&context.layer_ids, "layer", layer.id));
        let (layers, mut frame) =
            (layers.collect::<Outcome<Vec<_>>>()?, read("frame", frame)?.frame(&mut context.timers)?);
        let coverage = context.coverages.get_mut(&coverage.id).ok_or_else(|| stale("coverage"))?;
        Ok(coverage.record(&mut context.store, &mut frame, &layers)?)
    })
}

/// Gives the latest measurement whose frame texsprite_frames_done has covered. It never waits. `size` is sizeof *areas.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_coverage_read(
    context: TexspriteContext,
    coverage: TexspriteCoverage,
    areas: *mut TexspriteAreas,
    size: usize,
) -> TexspriteResult {
    with(context, |context| {
        let coverage = context.coverages.get_mut(&coverage.id).ok_or_else(|| stale("coverage"))?;
        let found = coverage.read(&context.store).map(|found| TexspriteAreas {
            struct_size: 0,
            frame: found.frame,
            of_class: std::array::from_fn(|class| found.of_class.get(class).copied().unwrap_or(0.0)),
            other: found.other,
            total: found.total,
        });
        // SAFETY: the interface's contract.
        unsafe { write("areas", areas, size, found.unwrap_or_default()) }
    })
}

/// Frees it. The device must have finished every frame that used it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_coverage_remove(
    context: TexspriteContext,
    coverage: TexspriteCoverage,
) -> TexspriteResult {
    with(context, |context| {
        let mut coverage = context.coverages.remove(&coverage.id).ok_or_else(|| stale("coverage"))?;
        // SAFETY: as the caller promises.
        unsafe { coverage.destroy(&context.store, &mut context.memory) };
        Ok(())
    })
}
