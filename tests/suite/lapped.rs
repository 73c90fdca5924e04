//! Lapped textures.

use texsprite::Picture;
use texsprite::glam::{UVec2, Vec3, vec3};
use texsprite::scene::{Camera, Document, Projection, Scene, Shading};
use texsprite::sprites::{Cutout, Lapping, Maps, PatternId, Projector};
use texsprite::surface::Mesh;

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

/// The share of what is seen from all round that lets more than a fiftieth of the base through.
fn bare(scene: &mut Scene) -> f32 {
    let (bounds, mut counts) = (scene.mesh.bounds(), [0, 0]);
    let layer = scene.layers[0].as_sprites_mut().unwrap();
    for (id, sprite) in layer.sprites().map(|(id, sprite)| (id, *sprite)).collect::<Vec<_>>() {
        layer.update(&scene.patterns, id, sprite.with_tint(BLACK)).unwrap();
    }
    (scene.shading, scene.base_color, scene.background) = (Shading::Unlit, Some(WHITE), BLUE);
    with_renderer([520, 520], |renderer| {
        for side in [vec3(1.0, 1.0, 1.0), vec3(1.0, -1.0, -1.0), vec3(-1.0, 1.0, -1.0), vec3(-1.0, -1.0, 1.0)] {
            let lens = Projection::Orthographic(0.8 * bounds.diagonal());
            scene.camera = Some(Camera::new(bounds.center() + side * bounds.diagonal(), bounds.center(), lens));
            let picture = renderer.render(scene).unwrap();
            picture
                .pixels()
                .iter()
                .filter(|&&pixel| pixel != srgb(BLUE))
                .for_each(|&pixel| counts[usize::from(linear(pixel).x > 0.02)] += 1);
        }
    });
    assert!(counts[0] > 100_000);
    counts[1] as f32 / (counts[0] + counts[1]) as f32
}

fn assert_covered(folder: &Folder, mesh: &str, sample: &str) {
    let done = folder.command("scatter --lapped --count 536 -o lapped.json").args([mesh, sample]).status().unwrap();
    assert!(done.success());
    let mut scene = Document::load(&folder.path("lapped.json")).unwrap().scene;
    assert_eq!((scene.layers.len(), scene.layers[0].as_sprites().unwrap().stats().sprites), (1, 536));
    let bare = bare(&mut scene);
    println!("{mesh}: {:.3}% bare", 100.0 * bare);
    assert!(bare < 0.002);
}

#[test]
fn slow_patches_cover_smooth_sharp_and_open_meshes() {
    let folder = Folder::new();
    sample().color.unwrap().save(&folder.path("sample.png")).unwrap();
    ["builtin:knot", "builtin:cube", "builtin:plane"]
        .into_iter()
        .for_each(|mesh| assert_covered(&folder, mesh, "sample.png"));
}

#[test]
#[ignore = "needs TEXSPRITE_CORPUS"]
fn slow_patches_cover_real_meshes() {
    let path = |name: &str| corpus(name).display().to_string();
    for (mesh, sample) in
        [("bunny_lowpoly.ply", "bark"), ("spot/spot_triangulated.obj", "rock"), ("fandisk.obj", "bark")]
    {
        assert_covered(
            &Folder::new(),
            &path(&format!("meshes/{mesh}")),
            &path(&format!("textures/patterns/{sample}.jpg")),
        );
    }
}

/// Grey, with one dark ring at three quarters of its half side.
fn sample() -> Maps {
    let ring = |x: u32, y: u32| ((x as f32 - 99.5).hypot(y as f32 - 99.5) - 75.0).abs() < 2.5;
    Picture::from_fn(UVec2::splat(200), |x, y| if ring(x, y) { [0, 0, 0, 255] } else { [150, 150, 150, 255] }).into()
}

fn patch(scene: &mut Scene) -> PatternId {
    pattern(scene, |maps| *maps = Cutout::find(&sample(), 1, 0.4, 1).unwrap()[0].cut(&sample()).unwrap())
}

#[test]
fn an_outline_follows_a_dark_line_is_irregular_without_one_and_is_soft() {
    let along = &Cutout::find(&sample(), 1, 1.0, 1).unwrap()[0];
    assert!(along.outline.iter().all(|radius| (radius - 0.75).abs() < 0.04), "{along:?}");

    let plain: Maps = Picture::from_fn(UVec2::splat(200), |_, _| [150, 150, 150, 255]).into();
    let cutout = &Cutout::find(&plain, 1, 1.0, 1).unwrap()[0];
    assert!(cutout.outline.iter().any(|&radius| radius < 0.82) && cutout.outline.iter().any(|&radius| radius > 0.92));
    let patch = cutout.cut(&plain).unwrap().color.unwrap();
    let alphas: Vec<u8> = (100..200).map(|x| patch.get(x, 100).unwrap()[3]).collect();
    assert!(
        alphas[0] == 255 && alphas[99] == 0 && alphas.iter().filter(|alpha| (1..255).contains(*alpha)).count() >= 8
    );
}

#[test]
fn patches_follow_the_direction_and_only_those_that_would_distort_are_split() {
    let mut scene = stage(Mesh::builtin("cube").unwrap());
    let (choices, mut lapping) = ([patch(&mut scene)], Lapping::of_size(0.5));
    lapping.direction = vec3(1.0, 1.0, 0.0);
    let lapped = lapping.place(&scene.mesh, &scene.patterns, &choices).unwrap();
    assert_eq!(
        (lapped.bare, &lapped.sprites),
        (0.0, &lapping.place(&scene.mesh, &scene.patterns, &choices).unwrap().sprites)
    );
    for sprite in &lapped.sprites {
        let mut to_faces = (1.0 - sprite.center.abs()).to_array();
        to_faces.sort_by(f32::total_cmp);
        assert!((sprite.l.length().max(sprite.h.length()) - 0.25).abs() < 1e-4);
        assert!(to_faces[1] < 0.3 || sprite.projector == Projector::Parallel);
        assert!(to_faces[1] > 0.05 || sprite.projector != Projector::Parallel);
        let wanted = lapping.direction.reject_from(sprite.n).normalize();
        assert!(to_faces[1] < 0.5 || sprite.h.normalize().dot(wanted) > 0.95, "{sprite:?}");
    }

    // A face that the direction is normal to still gets a smooth field.
    lapping.direction = Vec3::Z;
    let sprites = lapping.place(&plane().mesh, &scene.patterns, &choices).unwrap().sprites;
    assert!(sprites.iter().all(|sprite| sprite.h.normalize().dot(sprites[0].h.normalize()) > 0.9));
}

#[test]
fn what_cannot_be_lapped_is_refused_by_name() {
    let folder = Folder::new();
    let cases = [
        ("builtin:square --count 0", "count is 0"),
        ("builtin:square --size 1e-6", "patches"),
        ("builtin:square --count 5 --size 1", "either"),
        ("builtin:square --count 5 --direction 0,0,0", "direction"),
        ("builtin:square --count 5 --patches 0", "number of patches"),
        ("builtin:square --count 5 --patch-share 2", "share is 2"),
        ("builtin:square builtin:disc --count 5 --normal builtin:eye", "--normal"),
        ("builtin:star0 --count 5", "opaque"),
    ];
    for (options, word) in cases {
        assert_refused(folder.command(&format!("scatter builtin:cube --lapped -o a.json {options}")), &[word]);
    }
    let stray =
        folder.command("scatter builtin:cube builtin:disc --count 5 -o a.json --follow --direction 1,0,0").output();
    assert!(stray.unwrap().status.code() == Some(2) && !folder.path("a.json").exists());
}
