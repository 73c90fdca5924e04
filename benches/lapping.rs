//! How the time to place a lapped texture grows with the patches and with the triangles.

use std::f32::consts::TAU;
use std::time::Instant;

use texsprite::Result;
use texsprite::glam::{Vec2, Vec3};
use texsprite::sprites::{Cutout, Lapping, Maps, Pattern, Patterns};
use texsprite::surface::Mesh;

/// A lumpy torus of `2 side²` triangles.
fn torus(side: u32) -> Result<Mesh> {
    let position = |index: u32| {
        let [round, across] = [index % side, index / side].map(|step| TAU * step as f32 / side as f32);
        let tube = Vec2::from_angle(across) * (0.3 + 0.04 * (7.0 * round).sin() * (3.0 * across).cos());
        Vec3::new(0.7 + tube.x, tube.y, 0.0).rotate_y(round)
    };
    let quad = |index: u32| {
        let at = |right: u32, up: u32| (index % side + right) % side + (index / side + up) % side * side;
        [[at(0, 0), at(1, 0), at(1, 1)], [at(0, 0), at(1, 1), at(0, 1)]]
    };
    Mesh::new((0..side * side).map(position).collect(), (0..side * side).flat_map(quad).collect())
}

fn main() -> Result<()> {
    let (sample, mut patterns) = (Maps::builtin("bark")?, Patterns::new());
    let patch = patterns.add("patch", Pattern::new(&Cutout::find(&sample, 1, 0.33, 1)?[0].cut(&sample)?)?)?;
    println!("triangles  patches  seconds  over the first");
    let mut first = None;
    for (side, count) in [(180, 536), (180, 2144), (180, 8576), (360, 536), (720, 536)] {
        let mesh = torus(side)?;
        let start = Instant::now();
        Lapping::new(count).place(&mesh, &patterns, &[patch])?;
        let seconds = start.elapsed().as_secs_f64();
        println!(
            "{:9}  {count:7}  {seconds:7.1}  {:14.1}",
            mesh.triangles().len(),
            seconds / *first.get_or_insert(seconds)
        );
    }
    Ok(())
}
