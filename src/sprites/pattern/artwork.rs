//! The built-in patterns. Most are white or grey, so that a tint gives them their colour.
//!
//! The numbers in the functions that draw them are sizes and shades that were chosen by eye.

use std::f32::consts::{PI, TAU};

use glam::{UVec2, Vec2, Vec3, Vec4, vec2};

use super::image::{coordinates, texel_center};
use super::{Maps, Pattern, painted, procedural, volume};
use crate::base::color::encode_straight;
use crate::base::smoothstep;
use crate::{Error, Picture, Result};

const GEAR_SIDE: u32 = 512;
/// A dash and a gap, each eight times as long as it is wide.
const DASH_SIZE: UVec2 = UVec2::new(1024, 64);
const STAR_FRAMES: u32 = 8;

impl Pattern {
    /// The names that [`Self::builtin`] takes. `star0` to `star7` are the frames of one twinkle.
    pub const BUILTIN: &[&str] = &[
        "square", "disc", "checker", "blob", "cell", "gear", "pinion", "scale", "eye", "drop", "star0", "star1",
        "star2", "star3", "star4", "star5", "star6", "star7", "bark", "geode", "puff", "dash",
    ];

    /// A pattern made by code.
    pub fn builtin(name: &str) -> Result<Self> {
        Self::new(&Maps::builtin(name)?)
    }
}

impl Maps {
    /// What [`Pattern::builtin`] is made from.
    pub fn builtin(name: &str) -> Result<Self> {
        let flat = |side: u32, color: &dyn Fn(Vec2) -> Vec4| Ok(painted(UVec2::splat(side), color).into());
        let white = |alpha: f32| Vec3::ONE.extend(alpha);
        let star_frame = (0..STAR_FRAMES).find(|frame| name == format!("star{frame}"));
        match (name, star_frame) {
            (_, Some(frame)) => flat(256, &|at| star(at, frame as f32 / STAR_FRAMES as f32)),
            ("square", _) => flat(1, &|_| Vec4::ONE),
            ("dash", _) => {
                let alpha = |x: u32| if x < DASH_SIZE.x / 2 { 255 } else { 0 };
                Ok(Picture::from_fn(DASH_SIZE, |x, _| [255, 255, 255, alpha(x)]).into())
            }
            ("disc", _) => flat(256, &|at| {
                let rings = 0.8 + 0.2 * (at.length() * 3.0 * TAU).cos();
                Vec3::splat(rings).extend(smoothstep(1.0, 0.7, at.length()))
            }),
            ("checker", _) => flat(256, &|at| {
                let odd = (at * 4.0).floor().element_sum().rem_euclid(2.0);
                Vec3::splat(0.05 + 0.95 * odd).extend(1.0)
            }),
            ("blob", _) => flat(128, &|at| white((1.0 - at.length_squared()).max(0.0).powi(3))),
            ("cell", _) => flat(256, &|at| {
                let dome = (1.0 - 1.5 * at.length()).max(0.0);
                Vec3::splat(0.12 + 0.88 * dome * (2.0 - dome)).extend((1.0 - at.length()).max(0.0))
            }),
            ("gear", _) => flat(GEAR_SIDE, &|at| metal(at, wheel)),
            ("pinion", _) => flat(GEAR_SIDE, &|at| metal(at, pinion)),
            ("scale", _) => Self::with_relief(256, scale),
            ("eye", _) => Self::with_relief(128, eye),
            ("drop", _) => Self::with_relief(128, drop),
            ("bark", _) => Ok(Self { roughness: Some(0.85), ..Self::with_relief(768, procedural::bark)? }),
            ("geode", _) => Ok(volume::painted(80, procedural::geode)),
            ("puff", _) => Ok(volume::painted(64, procedural::puff)),
            _ => {
                let known = Pattern::BUILTIN.join(", ");
                Err(Error::Invalid(format!("there is no built-in pattern {name:?}: there are {known}")))
            }
        }
    }

    /// A square pattern from a function that gives a colour and a height.
    fn with_relief(side: u32, relief: fn(Vec2) -> (Vec4, f32)) -> Result<Self> {
        let size = UVec2::splat(side);
        let (colors, heights): (Vec<Vec4>, Vec<f32>) =
            coordinates(size).map(|at| relief(texel_center(size, at))).unzip();
        let color = Picture::from_fn(size, |x, y| encode_straight(colors[(y * side + x) as usize]));
        Self::from(color).with_heights(size, &heights)
    }
}

/// A keeled scale with its tip down, and the shadow that it casts on those under it.
fn scale(at: Vec2) -> (Vec4, f32) {
    // The lens between two circles, with its tip rounded.
    let outline = vec2(at.x.hypot(0.12) + 0.42, at.y * 1.25).length() - 1.24;
    let (inside, shadow) = (smoothstep(0.012, -0.012, outline), 0.7 * smoothstep(0.13, 0.0, outline));
    let shade = (0.72 - 0.3 * at.y) * (0.6 + 0.4 * smoothstep(0.0, -0.16, outline));
    let alpha = inside + shadow * (1.0 - inside);
    let height =
        0.22 * (1.0 - (outline.min(0.0) * 3.5).exp()) + 0.035 * (-(at.x / 0.09).powi(2)).exp() * inside - 0.1 * at.y;
    (Vec3::splat(shade * inside / alpha.max(1e-3)).extend(alpha), height)
}

/// An amber eye with an upright slit.
fn eye(at: Vec2) -> (Vec4, f32) {
    let iris = smoothstep(0.86, 0.72, at.length()) * smoothstep(0.9, 1.1, (at / vec2(0.2, 0.66)).length());
    (
        (Vec3::new(1.0, 0.55, 0.04) * iris).extend(smoothstep(0.98, 0.92, at.length())),
        0.5 * (1.0 - at.length_squared()).max(0.0),
    )
}

/// A bead of water with a tail above it. Light that enters at the top gathers at the bottom.
fn drop(at: Vec2) -> (Vec4, f32) {
    let (bead, radius) = (at - vec2(0.0, -0.42), 0.5);
    let taper = (1.0 - (bead.y.max(0.0) / 1.38).powi(2)).max(1e-3).powi(3);
    let reach = vec2(bead.x / taper, bead.y.min(0.0) + bead.y.max(0.0) * radius / 1.38).length() / radius;
    let shade = (0.55 + 0.45 * smoothstep(0.25, -0.35, bead.y)) * (1.0 - 0.6 * smoothstep(0.65, 1.0, reach));
    let alpha = smoothstep(1.0, 0.93, reach) * (0.3 + 0.65 * taper);
    (Vec3::splat(shade).extend(alpha), 0.3 * taper * (1.0 - reach * reach).max(0.0).powf(0.8))
}

/// Turns a point into the first of `count` equal sectors, mirrored about its middle, +x.
fn sector(at: Vec2, count: f32) -> Vec2 {
    let step = TAU / count;
    let angle = (at.to_angle() + step / 2.0).rem_euclid(step) - step / 2.0;
    Vec2::from_angle(angle.abs()) * at.length()
}

/// The signed distance, negative inside, to a disc of radius `root` with tapered teeth.
fn toothed(at: Vec2, teeth: f32, root: f32) -> f32 {
    let tip = 0.985;
    let local = sector(at, teeth);
    let half_width = PI / teeth * root * 0.62 - 0.3 * (local.x - root);
    let tooth = ((local.y - half_width) * 0.96).max(at.length() - tip);
    tooth.min(at.length() - root)
}

/// An axle hole with a keyway.
fn bore(at: Vec2, radius: f32) -> f32 {
    let keyway = ((at - vec2(0.0, radius)).abs() - radius * 0.33).max_element();
    (at.length() - radius).min(keyway)
}

/// A spoked wheel: the distance to its outline, and to its sunken web.
fn wheel(at: Vec2) -> (f32, f32) {
    let ring = |inner: f32, outer: f32| (inner - at.length()).max(at.length() - outer);
    // Rounded windows between five spokes.
    let window = vec2(ring(0.37, 0.53), 0.14 - sector(at, 5.0).y).max(Vec2::ZERO).length() - 0.055;
    (toothed(at, 16.0, 0.8).max(-window).max(-bore(at, 0.11)), ring(0.25, 0.67))
}

/// A small drilled gear, with the same two distances.
fn pinion(at: Vec2) -> (f32, f32) {
    let hole = sector(at, 6.0).distance(vec2(0.45, 0.0)) - 0.105;
    (toothed(at, 10.0, 0.73).max(-hole).max(-bore(at, 0.13)), (0.28 - at.length()).max(at.length() - 0.62))
}

/// Shades a part as turned metal with bevelled edges. No side is lit more than another, so it
/// looks right at any angle.
fn metal(at: Vec2, part: fn(Vec2) -> (f32, f32)) -> Vec4 {
    let texel = 2.0 / GEAR_SIDE as f32;
    let (outline, web) = part(at);
    let line = |distance: f32, width: f32| (-(distance / width).powi(2)).exp();
    let sheen = 0.16 * (2.0 * at.to_angle()).cos() + 0.025 * (at.length() * 170.0).sin();
    let face = (0.68 + sheen) * (1.0 - 0.4 * smoothstep(0.01, -0.01, web)) * (1.0 - 0.6 * line(web + 0.012, 0.014));
    let bevelled = face + (1.0 - face) * 0.85 * line(outline + 0.036, 0.013);
    let shade = bevelled * (0.08 + 0.92 * smoothstep(-0.008, -0.026, outline));
    Vec3::splat(shade).extend((0.5 - outline / texel).clamp(0.0, 1.0))
}

/// A glowing core with two crosses of rays, which trade length as `phase` goes from 0 to 1.
fn star(at: Vec2, phase: f32) -> Vec4 {
    let pulse = 0.5 + 0.5 * (phase * TAU).cos();
    let rays = |at: Vec2, length: f32| {
        let local = sector(at, 4.0);
        let taper = (1.0 - local.x / length).max(0.0);
        taper.sqrt() * (-(local.y / (0.008 + 0.085 * length * taper * taper)).powi(2)).exp()
    };
    let turned = Vec2::from_angle(0.12 * (phase * TAU).sin()).rotate(at);
    let diagonal = Vec2::from_angle(PI / 4.0).rotate(turned);
    let core = (-(at.length() / (0.12 + 0.04 * pulse)).powi(2)).exp();
    let glow = (0.2 + 0.15 * pulse) * (1.0 - at.length()).max(0.0).powi(5);
    let lights = [rays(turned, 0.62 + 0.36 * pulse), 0.8 * rays(diagonal, 0.58 - 0.24 * pulse), core, glow];
    Vec3::ONE.extend(1.0 - lights.iter().map(|light| 1.0 - light).product::<f32>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_patterns_stay_in_their_circle_and_star_frames_differ() {
        let mut star_alphas = Vec::new();
        for name in Pattern::BUILTIN {
            let pattern = Pattern::builtin(name).unwrap();
            assert_eq!(
                pattern.reach() < 1.1,
                !["square", "checker", "bark", "geode", "puff", "dash"].contains(name),
                "{name}"
            );
            if name.starts_with("star") {
                star_alphas.push(pattern.mean_alpha());
            }
        }
        assert!(star_alphas[0] > 1.3 * star_alphas[4]);
    }
}
