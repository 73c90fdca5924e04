#[path = "../../../tests/suite/support/hull.rs"]
mod hull;

use glam::{Vec2, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;
use crate::abi::sprites::UNFITTED_DEGREES;
use crate::sprites::volume::bounding_radius;
use crate::sprites::{Pattern, Patterns, Projector};
use crate::surface::SurfacePoint;

/// Whether a fit works depends on where its lattice falls, so many sizes and turns are tried.
#[test]
fn a_cylinder_and_an_edge_are_unrolled_wherever_the_lattice_falls() {
    let id = Patterns::new().add("square", Pattern::builtin("square").unwrap()).unwrap();
    let [cylinder, cube] = ["cylinder", "cube"].map(|name| Mesh::builtin(name).unwrap());
    for step in 0..240 {
        let (half, on_cube) = (0.25 + 0.0018 * step as f32, step % 2 == 1);
        let turn = if step % 4 < 2 { 0.0 } else { step as f32 };
        let surface = |Vec2 { x, y }: Vec2| match (on_cube, x - 0.01 * (step % 23) as f32) {
            (false, _) => (Vec3::Z.rotate_y(x / 0.6) * 0.6 + Vec3::Y * y, Vec3::Z.rotate_y(x / 0.6)),
            (true, x @ ..=0.0) => (Vec3::new(1.0 + x, y, 1.0), Vec3::Z),
            (true, x) => (Vec3::new(1.0, y, 1.0 - x), Vec3::X),
        };
        // Now and then it leans toward the far side, as a smoothed normal does.
        let normal = Vec3::Z.rotate_y(if on_cube { 0.3 * (step % 3) as f32 } else { 0.0 });
        let sprite =
            Sprite::facing(id, surface(Vec2::ZERO).0, normal, 2.0 * half, turn).with_projector(Projector::SURFACE);
        let radius = bounding_radius(&sprite, f32::MAX).unwrap();
        let wrap = fit(if on_cube { &cube } else { &cylinder }, None, &sprite, &sprite, radius, 16).unwrap();
        for corner in 0..81 {
            let expected = Vec2::new((corner % 9) as f32, (corner / 9) as f32) / 4.0 - 1.0;
            let (position, normal) = surface(Vec2::from_angle(turn).rotate(expected) * half);
            let (at, cosine, visibility) = wrap.straighten(position, normal);
            let found = Vec3::from(sprite.rows().map(|row| row.dot(at - sprite.center))).truncate();
            assert!(found.distance(expected) < 0.02, "{step}: {found} should be {expected}");
            assert!(cosine > 0.6, "{step}: the cosine is {cosine}");
            assert!(visibility > 0.99, "{step}: the visibility is {visibility}");
        }
    }
}

/// How opaque a sprite is at a point, as the shader has it.
fn opacity(sprite: &Sprite, wrap: Option<&Wrap>, point: SurfacePoint) -> f32 {
    let (at, visibility) = match wrap {
        Some(wrap) => {
            let ((at, cosine, visibility), [start, end]) =
                (wrap.straighten(point.position, point.normal), UNFITTED_DEGREES);
            (at, visibility * ((end - cosine.clamp(-1.0, 1.0).acos().to_degrees()) / (end - start)).clamp(0.0, 1.0))
        }
        None => (point.position, f32::from(point.normal.dot(sprite.n) > 0.0)),
    };
    if sprite.rows().iter().all(|row| row.dot(at - sprite.center).abs() <= 1.0) { visibility } else { 0.0 }
}

/// The area that a sprite covers, over its own, by random points in each triangle. It leaves out what lies closely under
/// other triangles, along its normal.
fn covered(mesh: &Mesh, sprite: &Sprite, wrap: Option<&Wrap>, side: f32) -> f32 {
    let (own, mut random, mut sum) = (4.0 * sprite.l.cross(sprite.h).length(), Pcg64Mcg::seed_from_u64(1), 0.0);
    let reach = wrap.map_or((sprite.l + sprite.h + sprite.n).length(), Wrap::radius) + sprite.n.length();
    let bounds = crate::surface::Bounds { min: sprite.center - reach, max: sprite.center + reach };
    let near = crate::surface::Region { bounds: Some(bounds), ..Default::default() }.cut(mesh).unwrap();
    for triangle in 0..near.triangles().len() {
        let area = near.area_vector(triangle).length() as f32;
        let count = (1500.0 * area / own + random.random::<f32>()) as usize;
        for _ in 0..count {
            let point = near.point_in(triangle, random.random(), random.random());
            let point = SurfacePoint { normal: point.normal * side, ..point };
            let opacity = opacity(sprite, wrap, point);
            let is_hidden = || {
                let outward = near.front(triangle).normalize() * f64::from(side);
                let above =
                    near.cast(None, point.position.as_dvec3() - outward * f64::from(1e-4 * reach), outward, |other| {
                        other != triangle
                    });
                let half = sprite.l.length().midpoint(sprite.h.length());
                above.is_some_and(|(cover, _, distance)| {
                    let is_inside = near.front(cover).dot(near.front(triangle)) > 0.0;
                    (distance as f32) < if is_inside { 0.3 } else { 0.1 } * half
                })
            };
            sum += if opacity > 0.0 && !is_hidden() { opacity / 1500.0 } else { 0.0 };
        }
    }
    sum
}

/// What a viewer at the top of its box sees of a sprite, and would see of a parallel one, in rays.
fn seen(mesh: &Mesh, sprite: &Sprite, wrap: Option<&Wrap>) -> Vec2 {
    let ray = |number: u32| {
        let place = (Vec2::new((number % 40) as f32, (number / 40) as f32) + 0.5) / 20.0 - 1.0;
        let top = sprite.center + sprite.l * place.x + sprite.h * place.y + sprite.n;
        let is_drawn = |triangle: usize| {
            !mesh.look.is_single_sided(triangle) || mesh.front(triangle).dot(sprite.n.as_dvec3()) > 0.0
        };
        let (triangle, weights, _) = mesh.cast(None, top.as_dvec3(), -sprite.n.as_dvec3(), is_drawn)?;
        let point = mesh.point_in(triangle, weights.y.into(), weights.z.into());
        let point = SurfacePoint {
            normal: point.normal * mesh.front(triangle).dot(sprite.n.as_dvec3()).signum() as f32,
            ..point
        };
        Some(Vec2::new(opacity(sprite, wrap, point), opacity(sprite, None, point)))
    };
    (0..1600).filter_map(ray).sum()
}

/// Clicks on a mesh from all round, with stickers and strips of several sizes.
fn check_placements(name: &str, mesh: &Mesh, sizes: [f32; 3], count: usize) {
    let id = Patterns::new().add("square", Pattern::builtin("square").unwrap()).unwrap();
    let (mut random, mut fits, mut faults) = (Pcg64Mcg::seed_from_u64(7), [0; 3], Vec::new());
    let (mut most_covered, mut least_seen) = (0.0f32, f32::MAX);
    while fits.iter().sum::<usize>() < count {
        // By triangles, and not by area, so that most land where the detail is.
        let target =
            mesh.point_in(random.random_range(0..mesh.triangles().len()), random.random(), random.random()).position;
        let back = Vec3::from([(); 3].map(|()| random.random::<f32>() - 0.5)).normalize().as_dvec3();
        let (number, far) = (fits.iter().sum::<usize>(), f64::from(mesh.bounds().diagonal()));
        let is_drawn = |triangle: usize| !mesh.look.is_single_sided(triangle) || mesh.front(triangle).dot(back) > 0.0;
        let Some((triangle, weights, _)) = mesh.cast(None, target.as_dvec3() + back * far, -back, is_drawn) else {
            continue;
        };
        let (point, side) = (
            mesh.point_in(triangle, weights.y.into(), weights.z.into()),
            mesh.front(triangle).dot(back).signum() as f32,
        );
        let size = sizes[number % 3];
        let normal = mesh.mean_normal(point, size / 2.0) * side;
        let mut sprite =
            Sprite::facing(id, point.position, normal, size, random.random()).with_projector(Projector::SURFACE);
        sprite.h /= if number % 2 == 0 { 1.0 } else { 6.0 };

        let radius = bounding_radius(&sprite, f32::MAX).unwrap();
        let wrap = fit(mesh, None, &sprite, &sprite, radius, 16);
        let fit = wrap.as_ref().map_or(Fit::Parallel, |wrap| wrap.fit);
        fits[fit as usize] += 1;
        let (covered, seen) = (covered(mesh, &sprite, wrap.as_ref(), side), seen(mesh, &sprite, wrap.as_ref()));
        // A few rays on a rope say nothing.
        let seen = if seen.y < 80.0 { 1.0 } else { seen.x / seen.y };
        (most_covered, least_seen) = (most_covered.max(covered), least_seen.min(seen));
        if covered > 1.3 || seen < 0.2 {
            faults.push(format!("{number}: {fit:?} {} covers {covered:.2}, and {seen:.2} is seen", wrap.is_some()));
        }
    }
    println!(
        "{name}: {fits:?} follow, are smoothed and are parallel; at most {most_covered:.2} covered, at least {least_seen:.2} seen"
    );
    assert!(faults.is_empty(), "{name}: {faults:#?}");
}

fn hull() -> Mesh {
    let hull::Hull { positions, triangles } = hull::Hull::new();
    Mesh::new(positions, triangles).unwrap()
}

#[test]
fn on_planks_rails_and_rigging_a_sprite_neither_spreads_nor_vanishes() {
    check_placements("the hull", &hull(), [0.4, 1.0, 2.5], 42);
}

/// `TEXSPRITE_MODELS` may list more meshes.
#[cfg(feature = "io")]
#[test]
fn slow_on_any_model_a_sprite_neither_spreads_nor_vanishes() {
    for path in std::env::var_os("TEXSPRITE_MODELS").iter().flat_map(std::env::split_paths) {
        let mesh = Mesh::load_with(&path, crate::scene::Loading::version_2()).unwrap();
        // From the size of its detail, which a wide plain round it does not change.
        let mut sides: Vec<f64> =
            (0..mesh.triangles().len()).map(|triangle| mesh.area_vector(triangle).length().sqrt()).collect();
        let side = *sides.select_nth_unstable_by(mesh.triangles().len() * 3 / 4, f64::total_cmp).1 as f32;
        check_placements(&path.display().to_string(), &mesh, [5.0, 15.0, 45.0].map(|times| times * side), 300);
    }
    check_placements("the hull", &hull(), [0.3, 0.8, 2.0], 300);
}
