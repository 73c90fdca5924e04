//! How a sprite changes with time (section 9.1 of the report). A compute pass evaluates it.

use glam::{Vec2, Vec4};

use super::{FlipbookId, Sprite};
use crate::Result;
use crate::base::error::ensure;

/// The latest time, in seconds: about 31 years.
pub(crate) const MAX_TIME: f64 = 1e9;
/// The most cycles or frames in a second.
const MAX_RATE: f64 = 1e6;
/// How far, in half extents, an animation may take a sprite. Further than that, move it.
const MAX_TRAVEL: f32 = 16.0;

/// Checks a time in seconds.
pub(crate) fn check_time(name: &str, seconds: f64) -> Result<()> {
    ensure!((0.0..=MAX_TIME).contains(&seconds), "{name} is {seconds}: it must be from 0 to {MAX_TIME:e} seconds");
    Ok(())
}

/// `amplitude · sin(2π (hertz · time + phase))`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Wave<T> {
    /// The value at a crest.
    pub amplitude: T,
    /// Cycles in a second.
    pub hertz: f64,
    /// Cycles at time 0.
    pub phase: f32,
}

impl<T> Wave<T> {
    /// A wave from its three fields.
    pub fn new(amplitude: T, hertz: f64, phase: f32) -> Self {
        Self { amplitude, hertz, phase }
    }
}

/// When a sprite shows, in seconds. The fades are linear, and lie within that span.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lifetime {
    /// When it appears.
    pub start: f64,
    /// How long it stays.
    pub seconds: f32,
    /// How long it takes to appear.
    pub fade_in: f32,
    /// How long it takes to go.
    pub fade_out: f32,
}

impl Lifetime {
    /// A lifetime from its four fields.
    pub fn new(start: f64, seconds: f32, fade_in: f32, fade_out: f32) -> Self {
        Self { start, seconds, fade_in, fade_out }
    }
}

/// Shows frame `⌊frames_per_second · time + phase⌋`, round and round, in place of the pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flipbook {
    /// The frames, from [`super::Patterns::flipbook`].
    pub frames: FlipbookId,
    /// Negative plays backward.
    pub frames_per_second: f64,
    /// Frames at time 0.
    pub phase: f32,
}

impl Flipbook {
    /// A flipbook from its three fields.
    pub fn new(frames: FlipbookId, frames_per_second: f64, phase: f32) -> Self {
        Self { frames, frames_per_second, phase }
    }
}

/// Hands the sprite to the host's own GLSL function: see glsl/include/texsprite/animate.glsl.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CustomAnimation {
    /// What the function is given.
    pub parameters: [f32; 4],
    /// The most that the function's scale and the length of its offset add up to, from 1 to 16.
    pub reach: f32,
}

impl CustomAnimation {
    /// From its two fields.
    pub fn new(parameters: Vec4, reach: f32) -> Self {
        Self { parameters: parameters.into(), reach }
    }
}

/// Functions of time that combine freely. The default is still: start from it, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Animation {
    /// Counter-clockwise, seen from +n.
    pub spin_degrees_per_second: f64,
    /// Multiplies l and h by 1 plus this wave, whose amplitude is from 0 up to, but not, 1.
    pub pulse: Wave<f32>,
    /// Moves the centre by this many times l and h as they are at rest, up to 16.
    pub oscillation: Wave<Vec2>,
    /// Without one, the sprite always shows.
    pub lifetime: Option<Lifetime>,
    /// Cycles the pattern.
    pub flipbook: Option<Flipbook>,
    /// Whatever else the host wants.
    pub custom: Option<CustomAnimation>,
}

impl Animation {
    /// Whether nothing is set.
    pub fn is_still(&self) -> bool {
        *self == Self::default()
    }

    /// Whether the sprite neither turns, swells nor moves.
    pub(super) fn keeps_place(&self) -> bool {
        Self { lifetime: None, flipbook: None, ..*self }.is_still()
    }

    pub(super) fn check(&self) -> Result<()> {
        let Self { pulse, oscillation, .. } = *self;
        let flip = self.flipbook.map_or((0.0, 0.0), |flipbook| (flipbook.frames_per_second, flipbook.phase));
        let rates = [
            ("spin_degrees_per_second", self.spin_degrees_per_second),
            ("pulse.hertz", pulse.hertz),
            ("pulse.phase", pulse.phase.into()),
            ("oscillation.hertz", oscillation.hertz),
            ("oscillation.phase", oscillation.phase.into()),
            ("flipbook.frames_per_second", flip.0),
            ("flipbook.phase", flip.1.into()),
        ];
        for (name, rate) in rates {
            ensure!(rate.abs() <= MAX_RATE, "{name} is {rate}: it must be within ±{MAX_RATE:e}");
        }
        let (swell, travel) = (pulse.amplitude, oscillation.amplitude);
        ensure!((0.0..1.0).contains(&swell), "pulse.amplitude is {swell}: it must be at least 0, and under 1");
        ensure!(
            travel.abs().cmple(Vec2::splat(MAX_TRAVEL)).all(),
            "oscillation.amplitude is {travel}: it must be within ±{MAX_TRAVEL}"
        );
        if let Some(Lifetime { start, seconds, fade_in, fade_out }) = self.lifetime {
            check_time("lifetime.start", start)?;
            for (name, span) in
                [("lifetime.seconds", seconds), ("lifetime.fade_in", fade_in), ("lifetime.fade_out", fade_out)]
            {
                check_time(name, span.into())?;
            }
        }
        if let Some(CustomAnimation { parameters, reach }) = self.custom {
            ensure!(Vec4::from(parameters).is_finite(), "custom.parameters is {parameters:?}: it must hold numbers");
            ensure!((1.0..=MAX_TRAVEL).contains(&reach), "custom.reach is {reach}: it must be from 1 to {MAX_TRAVEL}");
        }
        Ok(())
    }
}

/// A still sprite that holds `sprite` at every time, and its pattern's reach. `stretch` is how much
/// it may also be enlarged in any direction.
pub(super) fn swept(sprite: &Sprite, reach: f32, stretch: f32) -> (Sprite, f32) {
    let Sprite { l, h, n, animation, .. } = *sprite;
    let (scale, travel) = (1.0 + animation.pulse.amplitude, animation.oscillation.amplitude);
    if animation.spin_degrees_per_second == 0.0 && animation.custom.is_none() && stretch == 1.0 {
        let reach = if travel == Vec2::ZERO { reach } else { f32::MAX };
        return (Sprite { l: l * (scale + travel.x.abs()), h: h * (scale + travel.y.abs()), ..*sprite }, reach);
    }

    // It turns about n, so it stays in a cylinder.
    let axis = n.normalize();
    let [across_l, across_h] = [l, h].map(|side| side.reject_from_normalized(axis));
    let corner = (across_l + across_h).length().max((across_l - across_h).length());
    let (ll, hh) = (across_l.length_squared(), across_h.length_squared());
    let longest_radius = ((ll + hh) / 2.0 + ((ll - hh) / 2.0).hypot(across_l.dot(across_h))).sqrt();
    let radius =
        if reach > super::volume::ROUND { corner } else { corner.min(longest_radius * (reach.max(1.0) + 0.01)) };
    let (offset, custom) = (l * travel.x + h * travel.y, animation.custom.map_or(1.0, |custom| custom.reach));
    let radius = radius * scale * stretch * custom + offset.length();
    let tilt = (l.dot(axis).abs() + h.dot(axis).abs()) * scale * stretch * custom + offset.dot(axis).abs();
    let (u, v) = axis.any_orthonormal_pair();
    (Sprite { l: u * radius, h: v * radius, n: n + axis * tilt, ..*sprite }, 1.0)
}
