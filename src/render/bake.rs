//! Baking a scene over its own materials, and reading the textures back.

use ash::vk::{self, AccessFlags, ImageLayout, PipelineStageFlags};
use glam::{UVec2, Vec3, Vec4};
use half::f16;

use super::materials;
use super::model::Model;
use super::pipeline::Variant;
use super::queue::Submitter;
use crate::base::color::{encode_straight, straighten, unorm8};
use crate::base::error::ensure;
use crate::gpu::bake::Oven;
use crate::gpu::bake::draw::Base;
use crate::gpu::barrier::Access;
use crate::gpu::objects::{Maker, level_of};
use crate::gpu::{Bake, BakeDesc, Channel, LayerId, MemoryUsage, Store};
use crate::scene::{Baked, Scene};
use crate::surface::UvMap;
use crate::{Picture, Result};

const FRAGMENT_SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/bake_look.frag.spv"));

type Texel = [u16; 4];

/// An oven that bakes over the sets of the scene's [`Model`].
pub(super) fn oven(
    maker: &mut Maker<'_>,
    store: &Store,
    scene: &Scene,
    (uvs, size): (&UvMap, u32),
    variant: &Variant,
) -> Result<Oven> {
    ensure!(scene.slicing.is_none() && !scene.mesh.is_cloud(), "a volume or a point cloud has no triangles to bake");
    ensure!(
        !variant.is_custom() && !variant.foreign,
        "the renderer cannot bake with a custom projector, blend or shader: give a gpu::Baker your shader"
    );
    let (specialization, fragment_shader) = (Some(variant.constants(store)), Some(FRAGMENT_SHADER));
    let base = Base { layout: materials::set_layout(maker)?.handle, painted: materials::own_look(scene).is_some() };
    // SAFETY: the maker is the store's renderer's, and the shader is ours, for that layout.
    unsafe {
        Oven::new(
            maker,
            store,
            &BakeDesc { specialization, fragment_shader, ..BakeDesc::new(&scene.mesh, uvs, size) },
            Some(base),
        )
    }
}

/// Bakes each channel, and waits for it.
///
/// # Safety
/// The oven and the model are for the same scene, whose layers the store has. No frame is in flight.
pub(super) unsafe fn read_back(
    maker: &mut Maker<'_>,
    submitter: Submitter<'_>,
    (oven, size): (&mut Oven, u32),
    (store, layers): (&Store, &[LayerId]),
    model: &Model,
) -> Result<Baked> {
    let (mut copies, mut count) = (Vec::new(), 0);
    for (level, side) in (0..oven.levels()).map(|level| (level, size >> level)) {
        let copy = vk::BufferImageCopy::default().buffer_offset((count * size_of::<Texel>()) as u64);
        copies.push(copy.image_subresource(level_of(level)).image_extent(vk::Extent3D {
            width: side,
            height: side,
            depth: 1,
        }));
        count += (side * side) as usize;
    }
    let usage = vk::BufferUsageFlags::TRANSFER_DST;
    let mut buffer = maker.buffer("a bake's readback", count * size_of::<Texel>(), usage, MemoryUsage::Readback)?;
    // SAFETY: as the caller promises, and the buffer is read after the copy is done.
    let mut read = |channel: Channel| unsafe {
        submitter.run(|commands| {
            oven.record(store, commands, &Bake::new(layers, channel, vk::Image::null(), 0), &model.materials.runs)?;
            commands.device.cmd_copy_image_to_buffer(
                commands.buffer,
                oven.image(),
                ImageLayout::TRANSFER_SRC_OPTIMAL,
                buffer.handle,
                &copies,
            );
            commands.barrier(Access::TRANSFER, Access(PipelineStageFlags::HOST, AccessFlags::HOST_READ));
            Ok(())
        })?;
        Result::<_>::Ok(Levels { size, texels: bytemuck::pod_collect_to_vec(buffer.bytes()) })
    };

    let data = |value: Vec4| value.to_array().map(unorm8);
    let color =
        read(Channel::Color).map(|levels| levels.pictures(|level, at| encode_straight(levels.bled(level, at))))?;
    let (normal, _) =
        read(Channel::Normal)?.map_or_value(data, |value| value.abs_diff_eq(Vec3::new(0.5, 0.5, 1.0), 0.002));
    // glTF has no factor for occlusion.
    let (orm, orm_factor) = read(Channel::Orm)?.map_or_value(data, |value| value.x > 0.998);
    let light = read(Channel::Emission)?;
    let strength = light.finest().map(|value| value.max_element()).fold(1.0, f32::max);
    let (emission, factor) = light.map_or_value(|value| encode_straight((value / strength).with_w(1.0)), |_| true);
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

    /// Straight colour. A clear texel has its surroundings', or a filter would mix in black.
    fn bled(&self, level: u32, at: UVec2) -> Vec4 {
        let above =
            |coarser: u32| self.get(coarser, (at >> (coarser - level)).min(UVec2::splat((self.size >> coarser) - 1)));
        let seen = (level..=self.size.ilog2()).map(above).find(|color| color.w > 1e-3);
        straighten(seen.unwrap_or_default()).with_w(self.get(level, at).w)
    }

    fn pictures(&self, pixel: impl Fn(u32, UVec2) -> [u8; 4]) -> Vec<Picture> {
        let picture =
            |level: u32| Picture::from_fn(UVec2::splat(self.size >> level), |x, y| pixel(level, UVec2::new(x, y)));
        (0..=self.size.ilog2()).map(picture).collect()
    }

    /// A map with a factor of 1, or no map, if all texels have one value that a factor `can_say`.
    fn map_or_value(&self, encode: impl Fn(Vec4) -> [u8; 4], can_say: impl Fn(Vec3) -> bool) -> (Vec<Picture>, Vec3) {
        let first = self.get(0, UVec2::ZERO).truncate();
        if can_say(first) && self.finest().all(|value| (value - first).abs().cmple(first * 0.004 + 1e-4).all()) {
            return (Vec::new(), first);
        }
        (self.pictures(|level, at| encode(self.get(level, at))), Vec3::ONE)
    }
}

fn value(texel: Texel) -> Vec4 {
    texel.map(|bits| f16::from_bits(bits).to_f32()).into()
}
