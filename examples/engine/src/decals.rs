//! Everything that the engine does for texsprite.

use std::sync::Arc;

use texsprite::Picture;
use texsprite::glam::{UVec2, Vec2, Vec3};
use texsprite::gpu::{Frame, LayerId, Layers, Specialization, Store, StoreDesc};
use texsprite::sprites::{
    AlphaMode, BlockFormat, CompressedPicture, Features, HostTexture, LayerOptions, Maps, Pattern, PatternId, Patterns,
    Projector, Sprite, SpriteLayer, Texture,
};
use texsprite::surface::Mesh;

use crate::Result;
use crate::gpu::{self, Gpu};
use crate::screen::SCREEN_SIZE;
use crate::textures::{BADGE, BADGE_BLOCKS, BADGE_LEVELS, BADGE_SIZE, SCREEN};

pub struct Decals {
    pub store: Store,
    pub layer: LayerId,
    /// For the fragment shader that draws the layer.
    pub constants: Specialization,
    layers: Layers,
    patterns: Patterns,
    hole: PatternId,
}

impl Decals {
    pub fn new(gpu: &mut Gpu) -> Result<Self> {
        let (mut patterns, mut layers) = (Patterns::new(), Layers::new());
        let hole = patterns.add("bullet hole", bullet_hole()?)?;
        let mut options = LayerOptions::default();
        options.features = Features::NORMALS
            | Features::EMISSION
            | Features::SURFACE_PROJECTOR
            | Features::PARALLAX
            | Features::HOST_TEXTURES;
        let mut sprites = SpriteLayer::on_surface(Arc::new(Mesh::builtin("cube")?), options)?;
        let (badge, screen) = (patterns.add("badge", badge()?)?, patterns.add("screen", screen()?)?);
        sprites.insert(&patterns, Sprite::facing(badge, Vec3::new(-0.5, 0.5, 1.0), Vec3::Z, 0.8, 0.2))?;
        let half = SCREEN_SIZE.as_vec2() / 200.0;
        let (l, h, n) = (Vec3::X * half.x, Vec3::Y * half.y, Vec3::Z * 0.1);
        sprites.insert(&patterns, Sprite::new(screen, Vec3::new(0.35, -0.55, 1.0), l, h, n))?;
        // SAFETY: the handles and the allocator belong together.
        let mut store =
            unsafe { Store::new(&StoreDesc::new(&gpu.instance, gpu.physical, &gpu.device), &mut *gpu.allocator) }?;
        let layer = layers.insert(&mut store, sprites);
        let constants = store.specialization().only_layers([layers.get(layer)?]);
        // SAFETY: the allocator is the store's. Without this call, the first shot would wait for a shader compiler.
        unsafe { store.make_pipelines(&mut *gpu.allocator, &constants) }?;
        Ok(Self { store, layer, constants, layers, patterns, hole })
    }

    /// Adds a hole at a point of the crate's rest pose. One on an edge goes round it.
    pub fn shoot(&mut self, point: Vec3, normal: Vec3, radians: f32) -> Result {
        let sprite = Sprite::facing(self.hole, point, normal, 0.5, radians).with_projector(Projector::SURFACE);
        self.layers.edit(self.layer)?.as_sprites_mut()?.insert(&self.patterns, sprite)?;
        Ok(())
    }

    /// Comes before the frame's render pass.
    pub fn update(&mut self, gpu: &mut Gpu, frame: &gpu::Frame, time: f64) -> Result {
        let mut update = Frame::new(frame.number, frame.commands);
        update.time = time;
        // SAFETY: that frame's fence was waited for, and the commands are recording and will be submitted.
        unsafe {
            self.store.frames_done(frame.finished, &mut *gpu.allocator);
            self.layers.record_update(&mut self.store, &mut update, &mut *gpu.allocator, &self.patterns)?;
        }
        Ok(())
    }
}

/// The engine's BC7 texture. One of its own small levels stands in for it in the tree's MIP levels.
fn badge() -> Result<Pattern> {
    const STAND_IN_LEVEL: u32 = 3;
    let start: usize = (0..STAND_IN_LEVEL).map(|level| BlockFormat::Bc7.level_bytes(BADGE_SIZE >> level)).sum();
    let (size, blocks) = (BADGE_SIZE >> STAND_IN_LEVEL, BADGE_BLOCKS[start..].to_vec());
    let mut texture = HostTexture::new(BADGE, BADGE_SIZE, BADGE_LEVELS);
    texture.stand_in =
        Some(CompressedPicture::new(BlockFormat::Bc7, size, BADGE_LEVELS - STAND_IN_LEVEL, blocks)?.decode());
    Ok(Pattern::new(&Texture::from(texture).into())?)
}

/// The engine's render target, as colour and as light. It has no stand-in, so it is live at every distance.
fn screen() -> Result<Pattern> {
    let mut texture = HostTexture::new(SCREEN, SCREEN_SIZE, 1);
    texture.alpha = AlphaMode::Opaque;
    let mut maps = Maps::from(Texture::from(texture));
    (maps.textures.emission, maps.emission_strength) = (maps.textures.color.clone(), 0.5);
    Ok(Pattern::new(&maps)?)
}

/// A dent with a black hole, a hot rim, and soot round it.
fn bullet_hole() -> Result<Pattern> {
    let size = UVec2::splat(128);
    let radius = |x: u32, y: u32| {
        let at = (Vec2::new(x as f32, y as f32) + 0.5) / 64.0 - 1.0;
        at.length() * (1.1 + 0.04 * (5.0 * at.to_angle()).sin() + 0.03 * (11.0 * at.to_angle()).cos())
    };
    let ring = |radius: f32, middle: f32, width: f32| (-((radius - middle) / width).powi(2)).exp();
    let mut maps = Maps::from(Picture::from_fn(size, |x, y| {
        let shade = (150.0 * ((radius(x, y) - 0.25) * 4.0).clamp(0.0, 1.0)) as u8;
        [shade, shade, shade, (500.0 * (1.0 - radius(x, y))) as u8]
    }));
    maps.emission = Some(Picture::from_fn(size, |x, y| {
        let heat = ring(radius(x, y), 0.3, 0.1);
        [(255.0 * heat) as u8, (120.0 * heat * heat) as u8, 0, 255]
    }));
    let heights: Vec<f32> =
        (0..128 * 128).map(|index| -0.3 * ring(radius(index % 128, index / 128), 0.0, 0.55)).collect();
    Ok(Pattern::new(&maps.with_heights(size, &heights)?.with_parallax(size, &heights)?)?)
}
