//! Scenes to test with, and ways to draw and compare them.

pub mod blocks;
pub mod cache_host;
pub mod glb;
pub mod host;
pub mod hull;
mod image;
pub mod image_files;
#[cfg(target_os = "linux")]
pub mod loader;
pub mod model;
pub mod samples;
mod shaders;
pub mod spawner;
pub mod tool;
pub mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use generate_shaders::Language;
use shaders::tested_language;
pub use shaders::{shader, shader_in};
use texsprite::Picture;
use texsprite::glam::{UVec2, Vec3, Vec4};
use texsprite::octree::{Fill, OctreeLayer, OctreeOptions};
use texsprite::render::{Device, DeviceOptions, RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene, Shading};
use texsprite::sprites::{LayerOptions, Maps, Pattern, PatternId, Sprite};
use texsprite::surface::Mesh;

pub const RENDERER_SHADER: &str = "renderer/forward.frag";

pub const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 1.0);
pub const GREEN: Vec4 = Vec4::new(0.0, 1.0, 0.0, 1.0);
pub const BLUE: Vec4 = Vec4::new(0.0, 0.0, 1.0, 1.0);
pub const BLACK: Vec4 = Vec4::W;
pub const WHITE: Vec4 = Vec4::ONE;

pub fn device() -> Device {
    let mut options = DeviceOptions::default();
    options.validate = true;
    Device::new(&options).unwrap()
}

/// Runs `work` with a renderer, and then checks that nothing leaked.
pub fn with_renderer<T>(size: [u32; 2], work: impl FnOnce(&mut Renderer<'_>) -> T) -> T {
    match tested_language() {
        Language::Glsl => with_options(&RenderOptions::new(size.into()), work),
        _ => with_options(&shaded_by(RENDERER_SHADER, size), work),
    }
}

/// The options for one of the fragment shaders of glsl/tests and glsl/examples.
pub fn shaded_by(name: &'static str, size: [u32; 2]) -> RenderOptions {
    shaded_in(tested_language(), name, size)
}

pub fn shaded_in(language: Language, name: &'static str, size: [u32; 2]) -> RenderOptions {
    // SAFETY: they are all built on renderer.glsl.
    unsafe { RenderOptions::new(size.into()).with_fragment_shader(shader_in(language, name)) }
}

/// A file or folder of the real files that `TEXSPRITE_CORPUS` names: see docs/developing.md.
pub fn corpus(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("TEXSPRITE_CORPUS").expect("TEXSPRITE_CORPUS is not set")).join(name)
}

pub fn with_options<T>(options: &RenderOptions, work: impl FnOnce(&mut Renderer<'_>) -> T) -> T {
    let device = device();
    let result = work(&mut Renderer::new(&device, options).unwrap());
    device.close().unwrap();
    result
}

pub fn draw(scene: &mut Scene, size: [u32; 2]) -> Picture {
    let picture = with_renderer(size, |renderer| renderer.render(scene).unwrap());
    if tested_language() != Language::Glsl {
        let in_glsl = shaded_in(Language::Glsl, RENDERER_SHADER, size);
        let name = std::thread::current().name().unwrap().replace("::", "-");
        assert_alike(&name, &picture, &with_options(&in_glsl, |renderer| renderer.render(scene).unwrap()), 1);
    }
    picture
}

/// The mean of `factor`² samples for each pixel, in linear light.
pub fn supersampled(scene: &mut Scene, size: [u32; 2], factor: u32) -> Picture {
    box_filtered(&draw(scene, size.map(|side| side * factor)), factor)
}

/// An image that is `factor` times smaller, averaged in linear light.
pub fn box_filtered(large: &Picture, factor: u32) -> Picture {
    Picture::from_fn(large.size() / factor, |x, y| {
        let sample = |index: u32| linear(large.get(x * factor + index % factor, y * factor + index / factor).unwrap());
        srgb((0..factor * factor).map(sample).sum::<Vec4>() / (factor * factor) as f32)
    })
}

/// An unlit black mesh on blue, seen from +z so that the square ±1 fills the picture.
pub fn stage(mesh: Mesh) -> Scene {
    let mut scene = Scene::new(Arc::new(mesh));
    scene.camera = Some(Camera::new(Vec3::Z * 3.0, Vec3::ZERO, Projection::Orthographic(2.0)));
    (scene.shading, scene.base_color, scene.background) = (Shading::Unlit, Some(BLACK), BLUE);
    scene
}

pub fn plane() -> Scene {
    stage(Mesh::builtin("plane").unwrap())
}

/// A slab 0.002 thick, with eight shared vertices and no normals, as a modeller would save it.
pub fn thin_wall() -> Mesh {
    let corners = (0..8).map(|bits| Vec3::new((bits & 1) as f32, (bits >> 1 & 1) as f32, (bits >> 2) as f32));
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = faces.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    Mesh::new(corners.map(|corner| (corner - 0.5) * Vec3::new(2.0, 2.0, 0.002)).collect(), triangles).unwrap()
}

pub fn builtin(scene: &mut Scene, name: &str) -> PatternId {
    scene.patterns.id(name).unwrap_or_else(|_| scene.patterns.add(name, Pattern::builtin(name).unwrap()).unwrap())
}

/// A picture of one colour.
pub fn solid(pixel: [u8; 4]) -> Picture {
    Picture::from_fn(UVec2::ONE, |_, _| pixel)
}

/// Adds a pattern from the maps that `set` fills in.
pub fn pattern(scene: &mut Scene, set: impl FnOnce(&mut Maps)) -> PatternId {
    let (mut maps, name) = (Maps::default(), scene.patterns.iter().len().to_string());
    set(&mut maps);
    scene.patterns.add(&name, Pattern::new(&maps).unwrap()).unwrap()
}

/// What glsl/tests/channels.frag shows of the material, and how the scene asks it to.
#[derive(Clone, Copy)]
pub enum Channel {
    /// Halved, and moved up by a half.
    Gradient = 1,
    Orm,
    /// Over 4.
    Emission,
    /// With the normal map's filtered variance in it.
    Roughness,
}

pub fn channel(renderer: &mut Renderer<'_>, scene: &mut Scene, channel: Channel) -> Picture {
    scene.background = Vec4::new(0.0, 0.0, channel as u32 as f32, 1.0);
    renderer.render(scene).unwrap()
}

#[track_caller]
pub fn assert_near(pixel: [u8; 4], expected: Vec3, tolerance: f32) {
    assert!(linear(pixel).truncate().abs_diff_eq(expected, tolerance), "{} should be {expected}", linear(pixel));
}

/// An upright square on the plane z = 0.
pub fn flat(pattern: PatternId, x: f32, y: f32, half: f32) -> Sprite {
    Sprite::facing(pattern, Vec3::new(x, y, 0.0), Vec3::Z, 2.0 * half, 0.0)
}

pub fn add_layer(scene: &mut Scene, options: impl Into<LayerOptions>, sprites: &[Sprite]) {
    scene.add_layer(options.into(), sprites).unwrap();
}

/// Puts a colour octree on top.
pub fn paint_layer(scene: &mut Scene, resolution: u32, fill: Fill) -> &mut OctreeLayer {
    let layer = OctreeLayer::new(scene.mesh.clone(), OctreeOptions::new(resolution), fill).unwrap();
    scene.layers.push_mut(layer.into()).as_octree_mut().unwrap()
}

/// The pixel that shows (x, y) on a [`stage`].
pub fn at(picture: &Picture, x: f32, y: f32) -> [u8; 4] {
    let size = picture.size().as_vec2();
    picture.get(((x + 1.0) / 2.0 * size.x) as u32, ((1.0 - y) / 2.0 * size.y) as u32).unwrap()
}

pub fn linear(pixel: [u8; 4]) -> Vec4 {
    let [r, g, b, a] = pixel.map(|code| f32::from(code) / 255.0);
    Vec3::new(r, g, b).map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) }).extend(a)
}

pub fn srgb(color: Vec4) -> [u8; 4] {
    let encoded =
        color.truncate().map(|c| if c <= 0.003_130_8 { c * 12.92 } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 });
    encoded.extend(color.w).to_array().map(|c| (c * 255.0).round() as u8)
}

fn distance(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..4).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

#[track_caller]
pub fn assert_color(pixel: [u8; 4], expected: Vec4) {
    assert!(distance(pixel, srgb(expected)) <= 1, "{pixel:?} should be {:?}", srgb(expected));
}

/// Fails if a channel differs by more than `tolerance`, and then leaves both pictures and their
/// difference side by side in a file.
#[track_caller]
pub fn assert_alike(name: &str, a: &Picture, b: &Picture, tolerance: u8) {
    let worst = a.pixels().iter().zip(b.pixels()).map(|(a, b)| distance(*a, *b)).max().unwrap();
    assert_eq!(a.size(), b.size());
    assert!(worst <= tolerance, "{name}: a pixel differs by {worst}; see {}", keep(name, a, b));
}

/// Fails below a peak signal-to-noise ratio, in decibels of linear light.
#[track_caller]
pub fn assert_psnr(name: &str, a: &Picture, b: &Picture, least: f32) {
    let found = psnr(a, b);
    println!("{name}: {found:.1} dB");
    assert!(found >= least, "{name}: {found:.1} dB is under {least}; see {}", keep(name, a, b));
}

pub fn psnr(a: &Picture, b: &Picture) -> f32 {
    let squares = a.pixels().iter().zip(b.pixels()).map(|(a, b)| (linear(*a) - linear(*b)).truncate().length_squared());
    -10.0 * (squares.sum::<f32>() / (3 * a.pixels().len()) as f32).log10()
}

fn keep(name: &str, a: &Picture, b: &Picture) -> String {
    let width = a.size().x;
    let sheet = Picture::from_fn(a.size() * UVec2::new(3, 1), |x, y| {
        let (a, b) = (a.get(x % width, y).unwrap(), b.get(x % width, y).unwrap());
        let gap = distance(a, b).saturating_mul(16);
        [a, b, [gap, gap, gap, 255]][(x / width) as usize]
    });
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}.png", name.replace([' ', ':'], "-")));
    sheet.save(&path).unwrap();
    path.display().to_string()
}
