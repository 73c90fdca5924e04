//! The baked textures that stand in for the layers on distant instances (1.3.4 of the chapter).

use ash::vk::{self, Format, ImageUsageFlags};
use glam::Vec4;

use super::model::Model;
use super::pipeline::{Forward, Variant};
use super::queue::Submitter;
use super::target::Target;
use super::{Device, RenderOptions, bake};
use crate::Result;
use crate::base::smoothstep;
use crate::gpu::bake::Oven;
use crate::gpu::barrier::Commands;
use crate::gpu::objects::{Maker, flat_image};
use crate::gpu::{Bake, Channel, LayerId, Store};
use crate::scene::Scene;
use crate::surface::UvMap;

/// For each of [`Channel::ALL`]. Light may be above 1.
const FORMATS: [Format; 4] =
    [Format::R16G16B16A16_SFLOAT, Format::R8G8B8A8_UNORM, Format::R8G8B8A8_UNORM, Format::R16G16B16A16_SFLOAT];
/// Texels in an instance's smallest pixel, where the textures start to show and where only they do.
const FADE: [f32; 2] = [1.0, 2.0];

pub(super) struct Far {
    /// Of the live pipelines.
    pub(super) variant: Variant,
    pub(super) model: Model,
    pub(super) forward: Forward,
    oven: Oven,
    images: Vec<vk::Image>,
    /// A texel's side in the rest pose.
    texel: f32,
    /// The scene's base when the textures were baked, unless a layer has changed since.
    pub(super) baked: Option<(Option<Vec4>, [Option<f32>; 2])>,
}

impl Far {
    pub(super) fn new<'d>(
        maker: &mut Maker<'_>,
        (device, submitter): (&'d Device, Submitter<'d>),
        (store, target): (&Store, &Target),
        scene: &Scene,
        (uvs, size): (&UvMap, u32),
        variant: &Variant,
    ) -> Result<Self> {
        let oven = bake::oven(maker, store, scene, (uvs, size), variant)?;
        let mut image = |format: Format| {
            let info = flat_image(
                format,
                [size; 2].into(),
                oven.levels(),
                ImageUsageFlags::SAMPLED | ImageUsageFlags::TRANSFER_DST,
            );
            // SAFETY: every device can sample and blit both formats, and the oven has checked the size.
            unsafe { maker.image("a baked texture", &info, vk::ImageViewType::TYPE_2D, vk::ImageAspectFlags::COLOR) }
        };
        let (images, views): (Vec<_>, Vec<_>) = FORMATS.map(&mut image).into_iter().collect::<Result<_>>()?;
        Ok(Self {
            variant: variant.clone(),
            model: Model::baked(scene, uvs, &views, device, maker, submitter)?,
            forward: Forward::new(maker, store, target, &RenderOptions::new(target.size), variant.baked())?,
            oven,
            images,
            texel: uvs.span(&scene.mesh) / size as f32,
            baked: None,
        })
    }

    /// How much of an instance the textures show, from the side of its smallest pixel in the rest pose.
    pub(super) fn share(&self, pixel: f32) -> f32 {
        smoothstep(FADE[0], FADE[1], pixel / self.texel)
    }

    /// Bakes again if anything has changed, and says whether it did.
    ///
    /// # Safety
    /// The commands are recording after an update of the store, and `live` is the scene's model.
    pub(super) unsafe fn refresh(
        &mut self,
        commands: Commands<'_>,
        (store, layers): (&Store, &[LayerId]),
        scene: &Scene,
        live: &Model,
    ) -> Result<bool> {
        let base = Some((scene.base_color, [scene.roughness, scene.metalness]));
        if self.baked == base {
            return Ok(false);
        }
        let levels = self.oven.levels();
        for (channel, &image) in Channel::ALL.into_iter().zip(&self.images) {
            // SAFETY: as the caller promises, and the image was made for this.
            unsafe {
                // Unlit, only the colour is used, but the other images are bound all the same.
                if channel == Channel::Color || self.variant.lit {
                    self.oven.record(
                        store,
                        commands,
                        &Bake::new(layers, channel, image, levels),
                        &live.materials.runs,
                    )?;
                }
                self.oven.copy(commands, image, levels);
            }
        }
        self.baked = base;
        Ok(true)
    }
}
