//! Baking a scene over its own materials, and reading the textures back.

use ash::vk::{self, ImageLayout};
use glam::{UVec2, Vec3, Vec4};
use half::f16;

use super::materials;
use super::model::Model;
use super::pacer::Pacer;
use super::queue::Submitter;
use super::variant::Variant;
use crate::base::color::{encode_straight, straighten, unorm8};
use crate::base::error::ensure;
use crate::gpu::bake::{BakePasses, BaseMaterials};
use crate::gpu::barrier::Access;
use crate::gpu::factory::{Factory, color_level};
use crate::gpu::{Bake, BakeDesc, Channel, LayerId, MemoryUsage, Store};
use crate::scene::{Baked, Scene};
use crate::surface::UvMap;
use crate::{Picture, Result};

const FRAGMENT_SHADER: &[u8] = crate::gpu::spirv!("bake_scene.frag");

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

/// What a scene has on the device, and the limit on the work of a submission.
#[derive(Clone, Copy)]
pub(super) struct BakeInputs<'a> {
    pub(super) store: &'a Store,
    pub(super) layers: &'a [LayerId],
    pub(super) model: &'a Model,
    pub(super) work_limit: u64,
}

/// The passes that bake a scene's layers over the materials of its [`Model`].
pub(super) fn passes(
    factory: &mut Factory<'_>,
    store: &Store,
    scene: &Scene,
    uvs: &UvMap,
    size: u32,
    variant: &Variant,
) -> Result<BakePasses> {
    ensure!(scene.slicing.is_none() && !scene.mesh.is_cloud(), "a volume or a point cloud has no triangles to bake");
    ensure!(
        !variant.is_custom() && !variant.replaces_shader,
        "the renderer cannot bake with a custom projector, blend, texture or shader: give a gpu::Baker your shader"
    );
    let (specialization, fragment_shader) = (Some(variant.constants(store)), Some(FRAGMENT_SHADER));
    let base = BaseMaterials {
        layout: materials::set_layout(factory)?.handle,
        reads_attributes: materials::own_look(scene).is_some(),
    };
    // SAFETY: the factory is the store's renderer's, and the shader is ours, for that layout.
    unsafe {
        BakePasses::new(
            factory,
            store,
            &BakeDesc { specialization, fragment_shader, ..BakeDesc::new(&scene.mesh, uvs, size) },
            Some(base),
        )
    }
}

/// Bakes each channel, and waits for it.
///
/// # Safety
/// The passes and the model are for the same scene, whose layers the store has. No frame is in flight.
pub(super) unsafe fn read_back(
    factory: &mut Factory<'_>,
    submitter: Submitter<'_>,
    passes: &mut BakePasses,
    BakeInputs { store, layers, model, work_limit }: BakeInputs<'_>,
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
    // SAFETY: as the caller promises, and the buffer is read after the copy is done.
    let mut read = |channel: Channel| unsafe {
        submitter.run(|commands| {
            let bake = Bake::new(layers, channel, vk::Image::null(), 0);
            Pacer::new(submitter, commands, None, work_limit).bake(passes, store, bake, &model.materials.runs)?;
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
        Result::<_>::Ok(Levels { size, texels: bytemuck::pod_collect_to_vec(buffer.bytes()) })
    };

    let data = |value: Vec4| value.to_array().map(unorm8);
    let color =
        read(Channel::Color).map(|levels| levels.images(|level, at| encode_straight(levels.dilated(level, at))))?;
    let (normal, _) = read(Channel::Normal)?.map_or_factor(data, |value| value.abs_diff_eq(FLAT_NORMAL, HALF_STEP));
    // glTF has no factor for occlusion.
    let (orm, orm_factor) = read(Channel::Orm)?.map_or_factor(data, |value| value.x > 1.0 - HALF_STEP);
    let light = read(Channel::Emission)?;
    let strength = light.finest().map(|value| value.max_element()).fold(1.0, f32::max);
    let (emission, factor) = light.map_or_factor(|value| encode_straight((value / strength).with_w(1.0)), |_| true);
    let emission_factor = if emission.is_empty() { factor } else { Vec3::splat(strength) };
    Ok(Baked { color, normal, orm, orm_factor, emission, emission_factor })
}

/// A channel's MIP levels, one after another.
struct Levels {
    size: u32,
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

    fn images(&self, pixel: impl Fn(u32, UVec2) -> [u8; 4]) -> Vec<Picture> {
        let image =
            |level: u32| Picture::from_fn(UVec2::splat(self.size >> level), |x, y| pixel(level, UVec2::new(x, y)));
        (0..=self.size.ilog2()).map(image).collect()
    }

    /// Returns a map and a factor of 1. If the channel is uniform and a factor alone can express its value, it returns no
    /// map and that value.
    fn map_or_factor(
        &self,
        encode: impl Fn(Vec4) -> [u8; 4],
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
