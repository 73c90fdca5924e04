//! scripts/test-rays runs this, on a driver that has the stages.

use texsprite::glam::{Mat4, Vec2, Vec3, vec3};
use texsprite::render::{Device, DeviceOptions, RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Shading};

use super::scene::{DEGREES, EYE, MIRROR_Z, TARGET, still_life};
use super::*;

fn rasterize(scene: &mut Scene, view: View) -> Picture {
    let device = Device::new(&DeviceOptions::default()).unwrap();
    let picture = Renderer::new(&device, &RenderOptions::new(view.size)).unwrap().render(scene).unwrap();
    device.close().unwrap();
    picture
}

/// In dB, of the encoded colours.
fn psnr(a: &Picture, b: &Picture) -> f64 {
    let pairs = a.pixels().as_flattened().iter().zip(b.pixels().as_flattened());
    let squares: f64 = pairs.map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * 3.0 * a.pixels().len() as f64 / squares).log10()
}

#[test]
fn each_stage_sees_in_an_endless_mirror_what_a_rasterizer_draws_of_a_mirrored_copy() {
    let (mut scene, mut view) = (still_life().unwrap(), View::new(uvec2(450, 250)));
    (view.samples, view.is_lit, view.mirror_half_size) = (1, 0, Vec2::splat(1e3));
    (scene.shading, scene.camera) = (Shading::Unlit, Some(Camera::new(EYE, TARGET, Projection::Perspective(DEGREES))));
    let stretched = Mat4::from_scale(vec3(0.8, 1.3, 0.9));
    let reflection = Mat4::from_translation(Vec3::Z * 2.0 * MIRROR_Z) * Mat4::from_scale(vec3(1.0, 1.0, -1.0));
    scene.instances = vec![stretched.into(), (reflection * stretched).into()];
    let raster = rasterize(&mut scene, view);
    let is_red = |pixel: &&[u8; 4]| pixel[0] > 150 && pixel[1] < pixel[0] / 3;
    assert!(raster.pixels().iter().filter(is_red).count() > 200, "the mirror shows the crate's back");
    for stage in [Stage::Compute, Stage::ClosestHit, Stage::Vertex, Stage::Mesh] {
        let traced = render(&scene, view, stage).unwrap();
        let psnr = psnr(&traced, &raster);
        eprintln!("{stage:?}: {psnr:.1} dB");
        assert!(psnr > 45.0, "{stage:?}");
    }
}
