//! The baked textures that stand in for the layers on distant instances (1.3.4 of the chapter).

use ash::vk::{self, Format, ImageUsageFlags};
use glam::Vec4;

use super::bake_passes::{self, BakeTarget};
use super::model::Model;
use super::pacer::Pacer;
use super::pipeline::{Forward, PipelineInputs};
use super::queue::Submitter;
use super::variant::Variant;
use super::{FarBake, RenderOptions};
use crate::Result;
use crate::base::smoothstep;
use crate::gpu::bake::BakePasses;
use crate::gpu::factory::{Factory, image_2d};
use crate::gpu::{Bake, Channel, LayerId, Store};
use crate::scene::Scene;
use crate::surface::BakedFace;

/// The channels in the order of their numbers, with their formats. Colour and emission may be above 1.
const CHANNELS: [(Channel, Format); 4] = [
    (Channel::Color, Format::R16G16B16A16_SFLOAT),
    (Channel::Normal, Format::R8G8B8A8_UNORM),
    (Channel::Orm, Format::R8G8B8A8_UNORM),
    (Channel::Emission, Format::R16G16B16A16_SFLOAT),
];
/// The textures start to show when an instance's smallest pixel is this many texels wide.
const FADE_START: f32 = 1.0;
/// From this many on, only they show.
const FADE_END: f32 = 2.0;

/// What a scene puts under its first layer.
#[derive(PartialEq)]
struct Base {
    color: Option<Vec4>,
    roughness: Option<f32>,
    metalness: Option<f32>,
}

pub(super) struct Far {
    /// The variant that the textures are baked from.
    pub(super) variant: Variant,
    pub(super) model: Model,
    pub(super) forward: Forward,
    passes: BakePasses,
    /// One for each of [`CHANNELS`].
    images: Vec<vk::Image>,
    /// A texel's side in the rest pose.
    texel_size: f32,
    /// The scene's base when the textures were baked. None if they are out of date.
    baked_with: Option<Base>,
}

impl Far {
    pub(super) fn new(
        factory: &mut Factory<'_>,
        submitter: Submitter<'_>,
        inputs: PipelineInputs<'_>,
        scene: &Scene,
        &FarBake { ref uvs, size }: &FarBake,
        variant: &Variant,
    ) -> Result<Self> {
        uvs.check(&scene.mesh)?;
        // The textures are drawn without tangents, so they are baked in each triangle's own.
        let faces =
            Vec::from_iter((0..uvs.corners().len()).map(|triangle| BakedFace::front(triangle, [Vec4::ZERO; 3])));
        let passes =
            bake_passes::passes(factory, inputs.store, scene, BakeTarget { uvs, faces: Some(&faces), size }, variant)?;
        let (mut images, mut views) = (Vec::new(), Vec::new());
        for (_, format) in CHANNELS {
            let usage = ImageUsageFlags::SAMPLED | ImageUsageFlags::TRANSFER_DST;
            let info = image_2d(format, [size; 2].into(), passes.levels(), usage);
            // SAFETY: every device can sample and blit both formats, and the bake's passes have checked the size.
            let (image, view) = unsafe {
                factory.image("a baked texture", &info, vk::ImageViewType::TYPE_2D, vk::ImageAspectFlags::COLOR)
            }?;
            images.push(image);
            views.push(view);
        }
        let with_own_shader = PipelineInputs { options: &RenderOptions::new(inputs.target.size), hook: None, ..inputs };
        Ok(Self {
            variant: variant.clone(),
            model: Model::baked(factory, submitter, scene, uvs, &views)?,
            forward: Forward::new(factory, with_own_shader, variant.for_baked_textures())?,
            passes,
            images,
            texel_size: uvs.span(&scene.mesh) / size as f32,
            baked_with: None,
        })
    }

    /// How much of an instance the textures show, given the side of its smallest pixel in the rest pose.
    pub(super) fn weight(&self, pixel: f32) -> f32 {
        smoothstep(FADE_START, FADE_END, pixel / self.texel_size)
    }

    /// Notes that a layer has changed.
    pub(super) fn invalidate(&mut self) {
        self.baked_with = None;
    }

    /// Bakes again if the textures are out of date. Returns whether it did.
    ///
    /// # Safety
    /// The pacer is recording after an update of the store, and `live` is the scene's model.
    pub(super) unsafe fn refresh(
        &mut self,
        pacer: &mut Pacer<'_>,
        store: &Store,
        layers: &[LayerId],
        scene: &Scene,
        live: &Model,
    ) -> Result<bool> {
        let base = Some(Base { color: scene.base_color, roughness: scene.roughness, metalness: scene.metalness });
        if self.baked_with == base {
            return Ok(false);
        }
        let levels = self.passes.levels();
        for ((channel, _), &image) in CHANNELS.into_iter().zip(&self.images) {
            // SAFETY: as the caller promises, and the image was made for this.
            unsafe {
                // An unlit scene uses only the colour. The other images are still bound, so they get a copy of it.
                if channel == Channel::Color || self.variant.lit {
                    pacer.bake(
                        &mut self.passes,
                        store,
                        Bake::new(layers, channel, image, levels),
                        &live.materials.runs,
                    )?;
                }
                self.passes.copy(pacer.commands, image, levels);
            }
        }
        self.baked_with = base;
        Ok(true)
    }
}
