//! The projectors that bend a sprite.

use std::f32::consts::{FRAC_PI_2, PI};

use texsprite::glam::{Vec2, Vec3, vec2, vec3};
use texsprite::render::Renderer;
use texsprite::scene::{Camera, Projection, Scene};
use texsprite::sprites::{Blend, LayerOptions, Pattern, Projector, Sprite, SpriteLayer};
use texsprite::surface::Mesh;

use crate::support::*;

/// Looks straight at a point of the surface, from so close that one pixel is all of it.
fn probe(renderer: &mut Renderer<'_>, scene: &mut Scene, (point, normal): (Vec3, Vec3)) -> Vec3 {
    let mut camera = Camera::new(point + normal * 0.05, point, Projection::Orthographic(1e-3));
    camera.up = normal.any_orthonormal_vector();
    scene.camera = Some(camera);
    linear(renderer.render(scene).unwrap().pixels()[4]).truncate()
}

/// The point that lies `flat` from the sprite's centre once the surface is unrolled, and its normal.
type Unrolled<'a> = &'a dyn Fn(Vec2) -> (Vec3, Vec3);

/// The worst error, as a share, in the side of a checker's square along rows and columns of an 8×8
/// one. It finds each edge by bisection.
fn worst_square(mesh: &str, sprite: impl Fn(Sprite) -> Sprite, half: f32, surface: Unrolled<'_>) -> f32 {
    let mut scene = stage(Mesh::builtin(mesh).unwrap());
    let checker = builtin(&mut scene, "checker");
    let (center, normal) = surface(Vec2::ZERO);
    add_layer(&mut scene, Blend::Over, &[sprite(Sprite::facing(checker, center, normal, 2.0 * half, 0.0))]);
    scene.base_color = Some(RED * 0.5 + BLACK * 0.5);
    with_renderer([3, 3], |renderer| {
        let mut worst: f32 = 0.0;
        for (along, across) in [(Vec2::X, -3.5), (Vec2::X, 1.5), (Vec2::Y, 3.5), (Vec2::Y, -0.5)] {
            let mut kind = |squares: f32| {
                let color =
                    probe(renderer, &mut scene, surface((along * squares + along.perp() * across) * half / 4.0));
                (color.x > color.y + 0.25, color.y > 0.5)
            };
            let mut edge = |number: i32| {
                let (mut low, mut high) = (number as f32 - 0.5, number as f32 + 0.5);
                let before = kind(low);
                if before == kind(high) {
                    return f32::INFINITY * number as f32;
                }
                for _ in 0..7 {
                    *if kind(low.midpoint(high)) == before { &mut low } else { &mut high } = low.midpoint(high);
                }
                low
            };
            let edges: Vec<f32> = (-4..=4).map(&mut edge).collect();
            worst = edges.windows(2).map(|pair| (pair[1] - pair[0] - 1.0).abs().min(1.0)).fold(worst, f32::max);
        }
        println!("{mesh}: a square is off by {worst:.3}");
        worst
    })
}

fn round_cylinder(flat: Vec2) -> (Vec3, Vec3) {
    let normal = Vec3::Z.rotate_y(flat.x / 0.6);
    (normal * 0.6 + Vec3::Y * flat.y, normal)
}

#[test]
fn a_checker_keeps_its_squares_round_a_cylinder() {
    // It goes 75 degrees round each way.
    let worst = |projector| worst_square("cylinder", |sprite| sprite.with_projector(projector), 0.8, &round_cylinder);
    assert!(worst(Projector::Cylindrical { radius: 0.6 }) < 0.03);
    assert!(worst(Projector::SURFACE) < 0.1);
    assert!(worst(Projector::Parallel) > 0.5);
}

#[test]
fn a_checker_keeps_its_squares_over_the_edge_of_a_box() {
    for (from_edge, radians) in [(0.23, 0.0), (0.0, 0.5)] {
        let over_edge = |flat: Vec2| {
            let Vec2 { x, y } = Vec2::from_angle(radians).rotate(flat) - Vec2::X * from_edge;
            if x <= 0.0 { (vec3(1.0 + x, y, 1.0), Vec3::Z) } else { (vec3(1.0, y, 1.0 - x), Vec3::X) }
        };
        // On the edge itself, it faces halfway between the sides.
        let normal = if from_edge == 0.0 { vec3(1.0, 0.0, 1.0) } else { Vec3::Z };
        let sprite = |old: Sprite| {
            Sprite::facing(old.pattern, old.center, normal, 1.2, radians).with_projector(Projector::SURFACE)
        };
        assert!(worst_square("cube", sprite, 0.6, &over_edge) < 0.1);
    }
}

#[test]
fn a_checker_keeps_its_squares_inside_a_pipe() {
    let inside = |flat: Vec2| {
        let (point, normal) = round_cylinder(flat * vec2(-1.0, 1.0));
        (point, -normal)
    };
    for projector in [Projector::Cylindrical { radius: -0.6 }, Projector::SURFACE] {
        assert!(worst_square("cylinder", |sprite| sprite.with_projector(projector), 0.7, &inside) < 0.1);
    }
}

/// A mesh with one sprite whose red and green are its pattern's x and y.
fn with_coordinates(mesh: &str, sprite: impl FnOnce(Sprite) -> Sprite) -> Scene {
    let mut scene = stage(Mesh::builtin(mesh).unwrap());
    let id = scene
        .patterns
        .add("xy", Pattern::from_fn([256, 256].into(), |at| (at / 2.0 + 0.5).extend(1.0).extend(1.0)).unwrap())
        .unwrap();
    add_layer(&mut scene, Blend::Over, &[sprite(flat(id, 0.0, 0.0, 1.0))]);
    scene
}

#[test]
fn a_globe_has_its_longitudes_and_latitudes_and_no_seam_or_hole() {
    let globe = |old: Sprite| Sprite::new(old.pattern, Vec3::Z, Vec3::X * PI, Vec3::Y * FRAC_PI_2, Vec3::Z * 0.1);
    let mut scene = with_coordinates("sphere", |old| globe(old).with_projector(Projector::Spherical { radius: 1.0 }));
    with_renderer([3, 3], |renderer| {
        for share in [vec2(0.2, 0.3), vec2(-0.9, -0.7), vec2(0.6, 0.9)] {
            let point = Vec3::Z.rotate_x(-share.y * FRAC_PI_2).rotate_y(share.x * PI);
            assert!(probe(renderer, &mut scene, (point, point)).abs_diff_eq((share / 2.0 + 0.5).extend(1.0), 0.012));
        }
    });
    scene.camera = Some(Camera::new(vec3(0.1, 2.0, -2.0), Vec3::ZERO, Projection::Orthographic(2.0)));
    assert!(draw(&mut scene, [101, 101]).pixels().iter().all(|pixel| pixel[2] == 255));
}

#[test]
fn a_perspective_sprite_widens_with_depth_and_a_bent_one_still_spins() {
    let mut scene = with_coordinates("plane", |old| {
        Sprite::new(old.pattern, Vec3::Z, Vec3::X * 0.2, Vec3::Y * 0.2, Vec3::Z * 1.5)
            .with_projector(Projector::Perspective { distance: 0.5 })
    });
    let picture = draw(&mut scene, [200, 200]);
    assert_near(at(&picture, 0.305, -0.445), vec3(0.754, 0.129, 1.0), 0.01);
    assert_color(at(&picture, 0.63, 0.0), BLACK);

    let mut scene = with_coordinates("cylinder", |old| {
        let mut sprite =
            Sprite::facing(old.pattern, Vec3::Z * 0.6, Vec3::Z, 1.2, 0.0).with_projector(Projector::SURFACE);
        sprite.animation.spin_degrees_per_second = 45.0;
        sprite
    });
    scene.set_time(1.0).unwrap();
    // Its top right corner has turned to the top, and its bottom right one round to the side.
    with_renderer([3, 3], |renderer| {
        for (flat, expected) in [(vec2(0.0, 0.76), vec3(0.95, 0.95, 1.0)), (vec2(0.76, 0.0), vec3(0.95, 0.05, 1.0))] {
            assert!(probe(renderer, &mut scene, round_cylinder(flat)).abs_diff_eq(expected, 0.02));
        }
    });
}

#[test]
fn a_sticker_stays_off_a_surface_that_it_cannot_reach_along_the_mesh() {
    // A small shelf floats over the plane, within the sprite's depth.
    let floor = Mesh::builtin("plane").unwrap();
    let positions =
        floor.positions().iter().copied().chain(floor.positions().iter().map(|at| at * 0.2 + Vec3::Z * 0.3));
    let triangles = floor.triangles().iter().flat_map(|&triangle| [triangle, triangle.map(|corner| corner + 4)]);
    let mut scene = stage(Mesh::new(positions.collect(), triangles.collect()).unwrap());
    let sticker = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.6).with_projector(Projector::SURFACE);
    add_layer(&mut scene, Blend::Over, &[sticker]);
    let picture = draw(&mut scene, [64, 64]);
    assert_color(at(&picture, 0.0, 0.0), BLACK);
    assert_color(at(&picture, 0.55, 0.55), WHITE);

    let mut layer = SpriteLayer::in_bounds(scene.mesh.bounds(), LayerOptions::default()).unwrap();
    assert!(layer.insert(&scene.patterns, sticker).unwrap_err().to_string().contains("needs a layer on a surface"));
}

#[test]
fn a_line_of_text_on_a_ships_side_keeps_its_height_and_tells_how_it_was_fitted() {
    let hull::Hull { positions, triangles } = hull::Hull::new();
    let mut scene = stage(Mesh::new(positions, triangles).unwrap());
    let (square, center) = (builtin(&mut scene, "square"), hull::side(0.0, 1.4, 0.0));
    let mut strip = Sprite::facing(square, center, Vec3::Z, 3.0, 0.0).with_tint(RED);
    strip.h /= 8.0;
    scene.camera = Some(Camera::new(center + Vec3::Z * 5.0, center, Projection::Orthographic(4.0)));
    let [(parallel, no_fit), (following, fit)] = [strip, strip.with_projector(Projector::SURFACE)].map(|sprite| {
        scene.layers.clear();
        let id = scene.add_layer(Default::default(), &[sprite]).unwrap().id[0];
        let red: f32 = draw(&mut scene, [256, 256]).pixels().iter().map(|&pixel| linear(pixel).x).sum();
        (red, scene.layers[0].as_sprites().unwrap().fit(id).unwrap())
    });
    assert!((0.9..1.1).contains(&(following / parallel)), "{following} pixels, and {parallel} in parallel");
    assert_eq!((no_fit, fit), (None, Some(texsprite::sprites::Fit::Parallel)));
}
