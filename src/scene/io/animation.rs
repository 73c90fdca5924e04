//! A sprite's `animation` in the scene file.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::base::mistake::{Locate, Mistake};
use crate::sprites::{Animation, Flipbook, Lifetime, Patterns, Wave};

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "an animation object")]
pub(super) struct AnimationJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    spin_degrees_per_second: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pulse: Option<WaveJson<f32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    oscillation: Option<WaveJson<[f32; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lifetime: Option<LifetimeJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flipbook: Option<FlipbookJson>,
}

#[derive(Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "an object with amplitude and hertz")]
struct WaveJson<T> {
    amplitude: T,
    hertz: f64,
    #[serde(default)]
    phase: f32,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a lifetime object")]
struct LifetimeJson {
    #[serde(default)]
    start: f64,
    seconds: f32,
    #[serde(default)]
    fade_in: f32,
    #[serde(default)]
    fade_out: f32,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a flipbook object")]
struct FlipbookJson {
    patterns: Vec<String>,
    frames_per_second: f64,
    #[serde(default)]
    phase: f32,
}

impl AnimationJson {
    pub(super) fn read(self, patterns: &mut Patterns) -> Result<Animation, Mistake> {
        let flipbook = |json: FlipbookJson| {
            let frames = json.patterns.iter().map(|name| patterns.id(name)).collect::<Result<Vec<_>>>()?;
            patterns.flipbook(&frames).map(|frames| Flipbook::new(frames, json.frames_per_second, json.phase))
        };
        let (pulse, oscillation) = (self.pulse.unwrap_or_default(), self.oscillation.unwrap_or_default());
        Ok(Animation {
            spin_degrees_per_second: self.spin_degrees_per_second.unwrap_or(0.0),
            pulse: Wave::new(pulse.amplitude, pulse.hertz, pulse.phase),
            oscillation: Wave::new(Vec2::from(oscillation.amplitude), oscillation.hertz, oscillation.phase),
            lifetime: self.lifetime.map(|life| Lifetime::new(life.start, life.seconds, life.fade_in, life.fade_out)),
            flipbook: self.flipbook.map(flipbook).transpose().at("flipbook")?,
            custom: None,
        })
    }

    pub(super) fn new(animation: &Animation, patterns: &Patterns) -> Result<Self> {
        crate::base::error::ensure!(
            animation.custom.is_none(),
            "a custom animation needs its host's shader, so it cannot be saved"
        );
        let flipbook = |Flipbook { frames, frames_per_second, phase }: Flipbook| {
            let names = patterns.frames(frames)?.iter().map(|&frame| patterns.name(frame).map(String::from));
            names.collect::<Result<_>>().map(|patterns| FlipbookJson { patterns, frames_per_second, phase })
        };
        let Animation { spin_degrees_per_second: spin, pulse, oscillation: sway, .. } = *animation;
        Ok(Self {
            spin_degrees_per_second: (spin != 0.0).then_some(spin),
            pulse: (pulse != Wave::default()).then_some(WaveJson {
                amplitude: pulse.amplitude,
                hertz: pulse.hertz,
                phase: pulse.phase,
            }),
            oscillation: (sway != Wave::default()).then_some(WaveJson {
                amplitude: sway.amplitude.into(),
                hertz: sway.hertz,
                phase: sway.phase,
            }),
            lifetime: animation.lifetime.map(|Lifetime { start, seconds, fade_in, fade_out }| LifetimeJson {
                start,
                seconds,
                fade_in,
                fade_out,
            }),
            flipbook: animation.flipbook.map(flipbook).transpose()?,
        })
    }
}
