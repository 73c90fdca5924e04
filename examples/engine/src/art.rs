//! The patterns, and the signs that the level starts with.

use texsprite::Picture;
use texsprite::glam::{UVec2, Vec2, Vec3, vec3, vec4};
use texsprite::sprites::{
    AlphaMode, BlockFormat, CompressedPicture, HostTexture, Maps, Mark, Pattern, Patterns, Projector, Sprite,
    SpriteLayer, Texture,
};
use texsprite::surface::{Aim, Placement};

use crate::Result;
use crate::vulkan::{BADGE, BADGE_BLOCKS, BADGE_LEVELS, BADGE_SIZE, SCREEN, SCREEN_SIZE};
use crate::world::{FLOOR, Object, TARGET, WALL};

pub const BULLSEYE_TAG: u32 = 1;
const SIZE: UVec2 = UVec2::splat(128);

/// Tiles and soft shadows on the floor, two of the engine's own textures on the wall, and rings on the target.
pub fn decorate(patterns: &mut Patterns, objects: &[Object], layers: &mut [SpriteLayer]) -> Result {
    let (tiles, shadow) =
        (patterns.add("tiles", Pattern::builtin("checker")?)?, patterns.add("shadow", Pattern::builtin("blob")?)?);
    let mut floor = Sprite::facing(tiles, Vec3::ZERO, Vec3::Y, 12.0, 0.0).with_tint(vec4(0.5, 0.5, 0.5, 0.12));
    floor.tiling = [2.0; 2];
    layers[FLOOR].insert(patterns, floor)?;
    for Object { transform, mesh, .. } in &objects[TARGET..] {
        let [l, h] = [Vec3::X, Vec3::NEG_Z].map(|axis| transform.transform_vector3(2.6 * axis * mesh.bounds().max));
        let under = Sprite::new(shadow, transform.w_axis.truncate().with_y(0.0), l, h, Vec3::Y);
        layers[FLOOR].insert(patterns, under.with_tint(vec4(0.0, 0.0, 0.0, 1.0)))?;
    }

    let badge = Mark::new(patterns.add("badge", badge()?)?, 0.9);
    let mut screen = Mark::new(patterns.add("screen", screen()?)?, 0.1);
    screen.size = SCREEN_SIZE.as_vec2() / 80.0;
    let mut rings = Mark::new(patterns.add("bullseye", bullseye()?)?, 0.66);
    (rings.sprite.projector, rings.sprite.tag) = (Projector::SURFACE, BULLSEYE_TAG);
    for (object, mark, x, y) in [(WALL, badge, -2.2, 1.8), (WALL, screen, 2.0, 1.8), (TARGET, rings, 0.0, 0.6)] {
        let ray = Aim::Ray { origin: vec3(x, y, 1.0), direction: Vec3::NEG_Z, max_distance: f32::INFINITY };
        layers[object].mark(patterns, &mark, ray, Placement::default())?;
    }
    Ok(())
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

/// A texel's distance from the middle, which is 1 at the edge. `ragged` makes the rings uneven.
fn radius(x: u32, y: u32, ragged: f32) -> f32 {
    let at = (Vec2::new(x as f32, y as f32) + 0.5) / 64.0 - 1.0;
    let wave = |count: f32| (count * at.to_angle() + count).sin();
    at.length() * (1.0 + ragged * (2.5 + wave(5.0) + 0.8 * wave(11.0) + 0.7 * wave(23.0)))
}

fn ring(radius: f32, middle: f32, width: f32) -> f32 {
    (-((radius - middle) / width).powi(2)).exp()
}

/// A dent with a black hole.
pub fn hole() -> Result<Pattern> {
    let maps = Maps::from(Picture::from_fn(SIZE, |x, y| {
        let shade = (130.0 * ((radius(x, y, 0.04) - 0.3) * 4.0).clamp(0.0, 1.0)) as u8;
        [shade, shade, shade, (500.0 * (1.0 - radius(x, y, 0.04))) as u8]
    }));
    let depth = |index: u32| -0.3 * ring(radius(index % SIZE.x, index / SIZE.x, 0.04), 0.0, 0.55);
    let heights: Vec<f32> = (0..SIZE.element_product()).map(depth).collect();
    Ok(Pattern::new(&maps.with_heights(SIZE, &heights)?.with_parallax(SIZE, &heights)?)?)
}

/// A fresh hole's glowing rim.
pub fn ember() -> Result<Pattern> {
    let mut maps =
        Maps::from(Picture::from_fn(SIZE, |x, y| [0, 0, 0, (255.0 * ring(radius(x, y, 0.04), 0.36, 0.14)) as u8]));
    maps.emission = Some(Picture::from_fn(SIZE, |_, _| [255, 110, 10, 255]));
    Ok(Pattern::new(&maps)?)
}

pub fn soot() -> Result<Pattern> {
    let alpha = |x: u32, y: u32| 330.0 * (1.0 - radius(x, y, 0.06)) * (1.0 - radius(x, y, 0.0).min(1.0).powi(4));
    Ok(Pattern::new(&Picture::from_fn(SIZE, |x, y| [16, 14, 12, alpha(x, y).min(245.0) as u8]).into())?)
}

fn bullseye() -> Result<Pattern> {
    let texel = |x: u32, y: u32| {
        let radius = radius(x, y, 0.0);
        let alpha = (0.5 + 4.0 * (5.0 * std::f32::consts::PI * radius).sin()) * f32::from(radius < 1.1);
        [20, 60, 190, (255.0 * alpha) as u8]
    };
    Ok(Pattern::new(&Picture::from_fn(SIZE, texel).into())?)
}
