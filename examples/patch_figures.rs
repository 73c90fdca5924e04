//! The patch paper's Figures 5 and 6, from a scene with a patch texture, such as the demo's patches.json:
//! `cargo run --release --example patch_figures -- demo/patches.json`

#[path = "common/shaders.rs"]
mod shaders;

use std::path::{Path, PathBuf};

use texsprite::glam::{UVec2, Vec3, uvec2};
use texsprite::patches::{PatchFilter, PatchOptions};
use texsprite::render::{Device, DeviceOptions, RenderOptions, Renderer};
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::{Picture, Result};

const SIZE: UVec2 = uvec2(800, 700);

/// Draws the scene with some of its first layer's options changed.
fn draw(device: &Device, scene: &mut Scene, options: &RenderOptions, change: fn(&mut PatchOptions)) -> Result<Picture> {
    let missing = || texsprite::Error::Invalid("the scene has no layer".into());
    let layer = scene.layers.first_mut().ok_or_else(missing)?.as_patches_mut()?;
    let (own, mut changed) = (layer.clone(), *layer.options());
    change(&mut changed);
    layer.set_options(changed)?;
    let picture = Renderer::new(device, options)?.render(scene);
    scene.layers[0] = own.into();
    picture
}

fn save(name: &str, pictures: &[Picture]) -> Result<()> {
    let pixel = |x: u32, y: u32| {
        pictures[(x / SIZE.x + y / SIZE.y * 2) as usize].get(x % SIZE.x, y % SIZE.y).unwrap_or_default()
    };
    println!("{name}");
    Picture::from_fn(SIZE * uvec2(2, pictures.len() as u32 / 2), pixel).save(Path::new(name))
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).map_or("demo/patches.json".into(), PathBuf::from);
    let (scene, device) = (&mut Document::load(&path)?.scene, &Device::new(&DeviceOptions::default())?);
    let (plain, mut truth) = (RenderOptions::new(SIZE), RenderOptions::new(SIZE));
    truth.samples = 256;
    // SAFETY: the shader is built on renderer.glsl.
    let levels = unsafe { plain.clone().with_fragment_shader(shaders::compile("levels.frag")?) };
    let figure = [
        draw(device, scene, &levels, |_| ())?,
        draw(device, scene, &plain, |options| options.filter = PatchFilter::Bilinear)?,
        draw(device, scene, &truth, |options| options.distant_error = 0.0)?,
        draw(device, scene, &plain, |_| ())?,
    ];
    save("figure-5.png", &figure)?;

    // From above, at two pixels for each texel.
    let layer = scene.layers[0].as_patches()?;
    let (bounds, texels) = (scene.mesh.bounds(), layer.options().repeat.y * layer.set().size().y as f32);
    let height = (bounds.max.y - bounds.min.y) / texels * SIZE.y as f32 / 2.0;
    scene.camera = Some(Camera::new(
        bounds.center() + Vec3::Z * bounds.diagonal(),
        bounds.center(),
        Projection::Orthographic(height),
    ));
    save(
        "figure-6.png",
        &[draw(device, scene, &plain, |options| options.blend_width = 0)?, draw(device, scene, &plain, |_| ())?],
    )
}
