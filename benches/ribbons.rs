//! What extending a ribbon costs in a frame, as the ribbon grows.

use std::sync::Arc;
use std::time::Instant;

use texsprite::Result;
use texsprite::glam::{Vec2, Vec3};
use texsprite::sprites::{LayerOptions, Pattern, Patterns, Ribbon, RibbonPoint, SpriteLayer};
use texsprite::surface::Mesh;

const WIDTH: f32 = 0.004;
/// The calls that are timed at each length.
const CALLS: usize = 200;

/// Where a wheel is after so many frames. It moves by a width and a half in each, on a spiral from the plane's rim inward.
fn wheel(frame: usize) -> RibbonPoint {
    const PITCH: f32 = 3.0 * WIDTH / std::f32::consts::TAU;
    let radius = (0.9 - 2.0 * PITCH * 1.5 * WIDTH * frame as f32).sqrt();
    RibbonPoint::new((Vec2::from_angle(radius / PITCH) * radius).extend(0.0), Vec3::Z, WIDTH)
}

fn main() -> Result<()> {
    let mut patterns = Patterns::new();
    let mut ribbon = Ribbon::new(patterns.add("tread", Pattern::builtin("checker")?)?, Vec::new());
    ribbon.repeat = Some(WIDTH);
    let mut layer = SpriteLayer::on_surface(Arc::new(Mesh::builtin("plane")?), LayerOptions::default())?;
    let (track, mut frames, mut first) = (layer.insert_ribbon(&patterns, ribbon)?, 0.., None);
    println!("points, µs to extend it, that over the first row's, and laying it again whole over that");
    for length in [100, 1000, 10_000] {
        while layer.ribbon(track)?.points.len() < length {
            layer.extend_ribbon(&patterns, track, wheel(frames.next().unwrap_or_default()))?;
        }
        let mut times = Vec::new();
        for frame in frames.by_ref().take(CALLS) {
            let start = Instant::now();
            layer.extend_ribbon(&patterns, track, wheel(frame))?;
            times.push(start.elapsed().as_secs_f64() * 1e6);
        }
        times.sort_by(f64::total_cmp);
        let (median, whole, start) = (times[CALLS / 2], layer.ribbon(track)?.clone(), Instant::now());
        layer.update_ribbon(&patterns, track, whole)?;
        let again = start.elapsed().as_secs_f64() * 1e6;
        println!("{length:>6} {median:8.1} {:6.2} {:8.0}", median / *first.get_or_insert(median), again / median);
    }
    Ok(())
}
