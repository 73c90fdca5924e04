//! Every method, and every form of the lookup, draws the same picture.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::glam::{Vec3, Vec4, vec4};
use texsprite::gpu::Reads;
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Document, Shading, Source};
use texsprite::sprites::{Blend, LayerOptions, NodeSize, Projector, Sprite};
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

/// The seed whose scene is lit, and has sprites with projectors, fades and regions.
const DETAILED: u64 = 99;

/// Sprites of many sizes, sheared and off the surface, in one layer for each blend.
fn random_scene(folder: &Folder, mesh: &str, offset: Vec3, blends: &[Blend], seed: u64) -> Document {
    let detailed = seed == DETAILED;
    let mesh = Mesh::builtin(mesh).unwrap();
    let vertices = mesh
        .positions()
        .iter()
        .map(|&point| point + offset)
        .map(|point| format!("v {} {} {}\n", point.x, point.y, point.z));
    let faces = mesh.triangles().iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
    let mut document =
        Document::new(Source::from(folder.write("mesh.obj", vertices.chain(faces).collect::<String>()))).unwrap();
    let patterns = ["gear", "checker", "disc", "square", if detailed { "scale" } else { "cell" }]
        .map(|name| document.add_pattern(name, Source::Builtin(name.into())).unwrap());

    let (scene, mut random) = (&mut document.scene, Pcg64Mcg::seed_from_u64(seed));
    (scene.shading, scene.base_color) =
        (if detailed { Shading::Pbr } else { Shading::Unlit }, Some(vec4(0.6, 0.5, 0.4, 1.0)));
    for (number, &blend) in blends.iter().enumerate() {
        let mut points = scene.mesh.spread_points(3000, random.random()).unwrap();
        points.truncate(400 / blends.len());
        let sprite = |point: &texsprite::surface::SurfacePoint| {
            let size = 0.02 * 30f32.powf(random.random());
            let mut sprite = Sprite::facing(
                patterns[random.random_range(0..5)],
                point.position,
                point.normal,
                size,
                random.random_range(0.0..6.3),
            );
            for vector in [&mut sprite.center, &mut sprite.l, &mut sprite.h, &mut sprite.n] {
                *vector += (Vec3::from(random.random::<[f32; 3]>()) - 0.5) * size * 0.3;
            }
            if detailed {
                let radius = [1.0, -0.4][random.random_range(0..2)];
                sprite.projector = [
                    Projector::Parallel,
                    Projector::Perspective { distance: size },
                    Projector::Cylindrical { radius },
                    Projector::Spherical { radius },
                    Projector::Surface { sub_sprites: random.random_range(1..12) },
                ][random.random_range(0..5)];
                sprite.angle_fade = random.random_bool(0.3).then_some([20.0, 120.0]);
                sprite.region = if random.random_bool(0.3) { [0.1, 0.25, 0.7, 1.0] } else { Sprite::WHOLE };
            }
            let tint = Vec4::from(random.random::<[f32; 4]>());
            sprite.with_order(random.random_range(-3..3)).with_tint(tint.with_w((2.0 * tint.w).min(1.0)))
        };
        let sprites: Vec<Sprite> = points.iter().map(sprite).collect();
        let mut options = LayerOptions::from(blend);
        options.node_size = [NodeSize::Four, NodeSize::Two, NodeSize::Eight][(number + seed as usize) % 3];
        add_layer(scene, options, &sprites);
    }
    document
}

fn assert_methods_agree(mesh: &str, offset: Vec3, blends: &[Blend], seed: u64) {
    let folder = Folder::new();
    random_scene(&folder, mesh, offset, blends, seed).save(&folder.path("scene.json")).unwrap();
    let [linear, scan, paper, tree] = ["linear", "scan", "paper", "tree"].map(|method| {
        folder.run(&format!("render scene.json -o out.png --size 120x90 --method {method} --no-filter"));
        folder.picture("out.png")
    });
    assert!(linear.pixels().iter().collect::<std::collections::HashSet<_>>().len() > 1000);
    assert_alike(&format!("{mesh} {seed} scan"), &scan, &linear, 1);
    assert_alike(&format!("{mesh} {seed} paper"), &paper, &linear, 1);
    let exits_early = blends.contains(&Blend::Over);
    assert_alike(&format!("{mesh} {seed} tree"), &tree, &linear, if exits_early { 2 } else { 1 });
}

#[test]
fn methods_agree_on_curved_meshes() {
    assert_methods_agree("knot", Vec3::ZERO, &[Blend::Over], 0);
    assert_methods_agree("sphere", Vec3::ZERO, &[Blend::Over], 1);
}

#[test]
fn methods_agree_on_a_flat_mesh() {
    assert_methods_agree("plane", Vec3::ZERO, &[Blend::Over], 2);
}

#[test]
fn methods_agree_a_thousand_units_from_the_origin() {
    assert_methods_agree("torus", Vec3::new(1000.0, -1000.0, 1000.0), &[Blend::Over], 3);
    assert_methods_agree("plane", Vec3::splat(1000.0), &[Blend::Over], 4);
}

#[test]
fn methods_agree_under_every_other_blend() {
    assert_methods_agree("sphere", Vec3::ZERO, &[Blend::Voronoi, Blend::Blobby, Blend::Multiply, Blend::Add], 5);
}

#[test]
fn methods_agree_with_every_projector_and_with_bumps() {
    assert_methods_agree("torus", Vec3::ZERO, &[Blend::Over], DETAILED);
}

#[test]
fn every_kind_of_read_and_both_walks_agree() {
    let (folder, device) = (Folder::new(), device());
    let mut scene = random_scene(&folder, "torus", Vec3::ZERO, Blend::ALL, 6).scene;
    let square = builtin(&mut scene, "square");
    let mut pile: Vec<_> = (0..70)
        .map(|number| Sprite::facing(square, Vec3::X * 0.7, Vec3::Z, 0.9, number as f32).with_tint(RED.with_w(0.02)))
        .collect();
    // So that a pass writes too.
    (pile[0].tint, pile[0].animation.spin_degrees_per_second) = (BLUE, 30.0);
    scene.set_time(1.0).unwrap();
    add_layer(&mut scene, Blend::Over, &pile);
    let draw = |scene: &mut _, reads| {
        let mut options = RenderOptions::new([96, 96].into());
        // The MIP levels would not fit the least texel buffer that a device may offer.
        (options.reads, options.filter) = (reads, false);
        Renderer::new(&device, &options).map(|mut renderer| renderer.render(scene).unwrap())
    };
    let usual = draw(&mut scene, Some(Reads::Texels)).unwrap();
    assert_alike("quad reads", &usual, &draw(&mut scene, Some(Reads::QuadTexels)).unwrap(), 0);
    match draw(&mut scene, Some(Reads::Storage)) {
        Ok(picture) => assert_alike("reads", &usual, &picture, 1),
        Err(error) => assert!(error.to_string().contains("lavapipe") && device.info().name.contains("llvmpipe")),
    }
    // Many sprites make the renderer choose the dense walk. These are out of sight.
    add_layer(&mut scene, Blend::Over, &[flat(square, 9.0, 9.0, 0.1); 2000]);
    assert_alike("walks", &usual, &draw(&mut scene, None).unwrap(), 1);
    device.close().unwrap();
}
