//! How a sprite changes with time (section 9.1 of the report). A compute pass evaluates it.

use glam::{Vec2, Vec4};

use super::FlipbookId;
use crate::Result;
use crate::base::mistake::{Mistake, require};

/// The latest time, in seconds: about 31 years.
pub(crate) const MAX_TIME: f64 = 1e9;
/// The most cycles or frames in a second.
const MAX_RATE: f64 = 1e6;
/// How far, in half extents, an animation may take a sprite. Further than that, move it.
const MAX_TRAVEL: f32 = 16.0;

/// Checks a time in seconds.
pub(crate) fn check_time(name: &str, seconds: f64) -> Result<(), Mistake> {
    require!((0.0..=MAX_TIME).contains(&seconds), name, "is {seconds}: it must be from 0 to {MAX_TIME:e} seconds");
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

/// Shows frame `⌊frames_per_second · time + phase⌋`, in a loop, in place of the pattern.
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
    /// Multiplies l and h by 1 plus this wave, whose amplitude is at least 0 and under 1.
    pub pulse: Wave<f32>,
    /// Moves the centre by this many times l and h as they are at rest, up to 16.
    pub oscillation: Wave<Vec2>,
    /// Without a lifetime, the sprite always shows.
    pub lifetime: Option<Lifetime>,
    /// Cycles the pattern.
    pub flipbook: Option<Flipbook>,
    /// Calls the host's own animation function.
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

    pub(super) fn check(&self) -> Result<(), Mistake> {
        let Self { pulse, oscillation, .. } = *self;
        let (flipbook_rate, flipbook_phase) =
            self.flipbook.map_or((0.0, 0.0), |flipbook| (flipbook.frames_per_second, flipbook.phase));
        let rates = [
            ("spin_degrees_per_second", self.spin_degrees_per_second),
            ("pulse.hertz", pulse.hertz),
            ("pulse.phase", pulse.phase.into()),
            ("oscillation.hertz", oscillation.hertz),
            ("oscillation.phase", oscillation.phase.into()),
            ("flipbook.frames_per_second", flipbook_rate),
            ("flipbook.phase", flipbook_phase.into()),
        ];
        for (name, rate) in rates {
            require!(rate.abs() <= MAX_RATE, name, "is {rate}: it must be within ±{MAX_RATE:e}");
        }
        let (swell, travel) = (pulse.amplitude, oscillation.amplitude);
        require!((0.0..1.0).contains(&swell), "pulse.amplitude", "is {swell}: it must be at least 0, and under 1");
        require!(
            travel.abs().cmple(Vec2::splat(MAX_TRAVEL)).all(),
            "oscillation.amplitude",
            "is {travel}: it must be within ±{MAX_TRAVEL}"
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
            require!(
                Vec4::from(parameters).is_finite(),
                "custom.parameters",
                "is {parameters:?}: it must hold numbers"
            );
            require!(
                (1.0..=MAX_TRAVEL).contains(&reach),
                "custom.reach",
                "is {reach}: it must be from 1 to {MAX_TRAVEL}"
            );
        }
        Ok(())
    }
}
