//! Baking a scene over its own materials, and reading the textures back.

use std::ops::Range;

use ash::vk::{self, ImageLayout};
use glam::{UVec2, Vec3, Vec4};
use half::f16;

use super::bake_passes::{BakeTarget, passes};
use super::model::Model;
use super::pacer::Pacer;
use super::queue::Submitter;
use super::renderer::Renderer;
use super::update::Updater;
use super::variant::Variant;
use crate::base::color::{encode_straight, straighten, unorm8};
use crate::base::parallel;
use crate::gpu::bake::BakePasses;
use crate::gpu::barrier::Access;
use crate::gpu::factory::{Factory, color_level};
use crate::gpu::{Bake, Channel, LayerId, MemoryUsage, Store};
#[cfg(feature = "io")]
use crate::scene::{BakeOptions, BakedModel, Document, ModelBake};
use crate::scene::{Baked, BakedMaps, Scene};
use crate::surface::UvMap;
use crate::{Picture, Result};

/// A bake's largest texels are taken to be this many times the size of its typical ones.
const LARGEST_TEXEL: f32 = 2.0;

type Texel = [u16; 4];

/// A flat normal, as [`Channel::Normal`] stores it.
const FLAT_NORMAL: Vec3 = Vec3::new(0.5, 0.5, 1.0);
/// Half an 8-bit step.
const HALF_STEP: f32 = 0.002;
/// A channel is uniform if its texels differ by no more than an 8-bit step of its value, plus a little for values near 0.
const UNIFORM_RELATIVE: f32 = 0.004;
const UNIFORM_ABSOLUTE: f32 = 1e-4;
/// A texel with less alpha than this has no colour worth keeping.
const MIN_ALPHA: f32 = 1e-3;

/// What is read back from a bake.
#[derive(Clone, Copy)]
pub(super) struct Readback<'a> {
    pub(super) maps: BakedMaps,
    /// Whether the coarser MIP levels are wanted too.
    pub(super) all_levels: bool,
    /// Whether the alpha of the mesh's own materials is kept as it is, and not cut off at their threshold.
    pub(super) keeps_alpha: bool,
    /// It is told the fraction that is done.
    pub(super) progress: &'a dyn Fn(f32),
}

/// What a scene has on the device, and the limit on the work of a submission.
#[derive(Clone, Copy)]
struct BakeInputs<'a> {
    store: &'a Store,
    layers: &'a [LayerId],
    /// Ranges of the faces, and their materials' sets.
    runs: &'a [(Range<usize>, vk::DescriptorSet)],
    work_limit: u64,
}

impl Renderer<'_> {
    /// The scene's composite at its time, as textures of this side. It is what the fronts of the triangles
    /// show from close by, through every mask.
    pub fn bake(&mut self, scene: &mut Scene, uvs: &UvMap, size: u32) -> Result<Baked> {
        uvs.check(&scene.mesh)?;
        let readback = Readback { maps: BakedMaps::ALL, all_levels: true, keeps_alpha: false, progress: &|_| () };
        self.bake_faces(scene, BakeTarget { uvs, faces: None, size }, uvs.span(&scene.mesh) / size as f32, readback)
    }

    /// Bakes the layers at the scene's time into the model that its mesh was read from. Only what they show on gets new
    /// textures, and all else stays as it was.
    #[cfg(feature = "io")]
    pub fn bake_model(&mut self, document: &mut Document, options: &BakeOptions) -> Result<BakedModel> {
        super::bake_passes::check_bakeable(&document.scene)?;
        let (mut model, mut done) = (ModelBake::new(document, options)?, 0.0);
        let all = model.texel_count();
        while let Some(set) = model.next_set() {
            let own = f64::from(set.size).powi(2) / all;
            let progress =
                |fraction: f32| crate::base::progress::report("baking", (done + own * f64::from(fraction)) as f32);
            let readback =
                Readback { maps: set.maps, all_levels: options.one_texture, keeps_alpha: true, progress: &progress };
            let target = BakeTarget { uvs: set.uvs, faces: Some(set.faces), size: set.size };
            let baked = self.bake_faces(&mut document.scene, target, set.rest_texel, readback)?;
            model.add(&document.scene, baked)?;
            done += own;
        }
        model.finish()
    }

    /// `texel` is the side of a typical one in the rest pose.
    fn bake_faces(
        &mut self,
        scene: &mut Scene,
        target: BakeTarget<'_>,
        texel: f32,
        readback: Readback<'_>,
    ) -> Result<Baked> {
        self.begin_frame(scene)?;
        let filtered =
            self.options.filter && scene.sprite_layers().any(|layer| layer.needs_filter(LARGEST_TEXEL * texel));
        let hook_shader = self.hook.as_ref().map(|hook| &hook.shader);
        let variant = Variant::new(scene, &self.options, hook_shader, filtered).with_all_channels(scene);
        // The update below hides the scene's changes from the next frame.
        if let Some(far) = self.resources.far.get_mut() {
            far.invalidate();
        }
        let Self { device, allocator, store, layers, frame, update_lost, .. } = self;
        let (submitter, work_limit) = (self.submitter, self.options.work_limit);
        // SAFETY: every frame is waited for, so nothing is in use, and everything is this device's.
        unsafe {
            let model = Model::renew(&mut self.resources.model, submitter, allocator, scene, self.hook.as_ref())?;
            model.materials.update(scene, readback.keeps_alpha);
            let updater = Updater { store, allocator, layers, frame, update_lost };
            submitter.run(|commands| {
                updater.record(&mut Pacer::new(submitter, commands, None, work_limit), scene, filtered)
            })?;
            *update_lost = false;
            store.frames_done(*frame, allocator);
            let runs =
                target.faces.map_or_else(|| model.materials.runs.clone(), |faces| model.materials.runs_of(faces));
            let mut baked = Factory::all_or_nothing(&device.raw, allocator, |factory| {
                let mut passes = passes(factory, store, scene, target, &variant)?;
                read_back(
                    factory,
                    submitter,
                    &mut passes,
                    BakeInputs { store, layers, runs: &runs, work_limit },
                    readback,
                )
            })?;
            baked.objects.destroy(&device.raw, allocator);
            Ok(baked.value)
        }
    }
}

/// Bakes each channel, and waits for it. A map that is not asked for is empty.
///
/// # Safety
/// The passes and the inputs are for the same scene, whose layers the store has. No frame is in flight.
unsafe fn read_back(
    factory: &mut Factory<'_>,
    submitter: Submitter<'_>,
    passes: &mut BakePasses,
    BakeInputs { store, layers, runs, work_limit }: BakeInputs<'_>,
    Readback { maps, all_levels, progress, .. }: Readback<'_>,
) -> Result<Baked> {
    let size = passes.size();
    let (mut copies, mut count) = (Vec::new(), 0);
    for (level, side) in (0..passes.levels()).map(|level| (level, size >> level)) {
        let copy = vk::BufferImageCopy::default().buffer_offset((count * size_of::<Texel>()) as u64);
        copies.push(copy.image_subresource(color_level(level)).image_extent(vk::Extent3D {
            width: side,
            height: side,
            depth: 1,
        }));
        count += (side * side) as usize;
    }
    let usage = vk::BufferUsageFlags::TRANSFER_DST;
    let mut buffer = factory.buffer("a bake's readback", count * size_of::<Texel>(), usage, MemoryUsage::Readback)?;
    let (channel_count, mut done) = (1 + u8::from(maps.normal) + u8::from(maps.orm) + u8::from(maps.emission), 0.0);
    // SAFETY: as the caller promises, and the buffer is read after the copy is done.
    let mut read = |channel: Channel| unsafe {
        progress(done);
        done += f32::from(channel_count).recip();
        submitter.run(|commands| {
            let bake = Bake::new(layers, channel, vk::Image::null(), 0);
            Pacer::new(submitter, commands, None, work_limit).bake(passes, store, bake, runs)?;
            commands.device.cmd_copy_image_to_buffer(
                commands.buffer,
                passes.image(),
                ImageLayout::TRANSFER_SRC_OPTIMAL,
                buffer.handle,
                &copies,
            );
            commands.barrier(Access::TRANSFER, Access::HOST_READ);
            Ok(())
        })?;
        Result::<_>::Ok(Levels { size, all_levels, texels: bytemuck::pod_collect_to_vec(buffer.bytes()) })
    };

    let data = |value: Vec4| value.to_array().map(unorm8);
    let mut baked = Baked {
        color: read(Channel::Color)
            .map(|levels| levels.images(|level, at| encode_straight(levels.dilated(level, at))))?,
        normal: Vec::new(),
        orm: Vec::new(),
        orm_factor: Vec3::ONE,
        emission: Vec::new(),
        emission_factor: Vec3::ZERO,
    };
    if maps.normal {
        (baked.normal, _) =
            read(Channel::Normal)?.map_or_factor(data, |value| value.abs_diff_eq(FLAT_NORMAL, HALF_STEP));
    }
    if maps.orm {
        // glTF has no factor for occlusion.
        (baked.orm, baked.orm_factor) = read(Channel::Orm)?.map_or_factor(data, |value| value.x > 1.0 - HALF_STEP);
    }
    if maps.emission {
        let light = read(Channel::Emission)?;
        let strength = light.finest().map(|value| value.max_element()).fold(1.0, f32::max);
        let (emission, factor) = light.map_or_factor(|value| encode_straight((value / strength).with_w(1.0)), |_| true);
        baked.emission_factor = if emission.is_empty() { factor } else { Vec3::splat(strength) };
        baked.emission = emission;
    }
    Ok(baked)
}

/// A channel's MIP levels, one after another.
struct Levels {
    size: u32,
    /// Whether images are made of more than the finest.
    all_levels: bool,
    texels: Vec<Texel>,
}

impl Levels {
    fn get(&self, level: u32, at: UVec2) -> Vec4 {
        let before: u32 = (0..level).map(|finer| (self.size >> finer).pow(2)).sum();
        value(self.texels[(before + at.x + at.y * (self.size >> level)) as usize])
    }

    fn finest(&self) -> impl Iterator<Item = Vec3> {
        self.texels[..self.size.pow(2) as usize].iter().map(|&texel| value(texel).truncate())
    }

    /// The colour with straight alpha. A transparent texel takes the colour of its surroundings, or filtering would mix in black.
    fn dilated(&self, level: u32, at: UVec2) -> Vec4 {
        let above =
            |coarser: u32| self.get(coarser, (at >> (coarser - level)).min(UVec2::splat((self.size >> coarser) - 1)));
        let seen = (level..=self.size.ilog2()).map(above).find(|color| color.w > MIN_ALPHA);
        straighten(seen.unwrap_or_default()).with_w(self.get(level, at).w)
    }

    fn images(&self, pixel: impl Fn(u32, UVec2) -> [u8; 4] + Sync) -> Vec<Picture> {
        let image = |level: u32| {
            let side = self.size >> level;
            let row = |&y: &u32| Vec::from_iter((0..side).map(|x| pixel(level, UVec2::new(x, y))));
            Picture::from_pixels(
                UVec2::splat(side),
                parallel::map(&Vec::from_iter(0..side), side.pow(2) as usize, row).concat(),
            )
        };
        (0..=if self.all_levels { self.size.ilog2() } else { 0 }).map(image).collect()
    }

    /// Returns a map and a factor of 1. If the channel is uniform and a factor alone can express its value, it returns no
    /// map and that value.
    fn map_or_factor(
        &self,
        encode: impl Fn(Vec4) -> [u8; 4] + Sync,
        fits_factor: impl Fn(Vec3) -> bool,
    ) -> (Vec<Picture>, Vec3) {
        let first = self.get(0, UVec2::ZERO).truncate();
        if fits_factor(first)
            && self.finest().all(|value| (value - first).abs().cmple(first * UNIFORM_RELATIVE + UNIFORM_ABSOLUTE).all())
        {
            return (Vec::new(), first);
        }
        (self.images(|level, at| encode(self.get(level, at))), Vec3::ONE)
    }
}

fn value(texel: Texel) -> Vec4 {
    texel.map(|bits| f16::from_bits(bits).to_f32()).into()
}
