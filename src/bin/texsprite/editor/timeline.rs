//! Playing, pausing and scrubbing.

use texsprite::scene::Playback;
use texsprite::{LayerKind, Result};

use super::input::Gesture;
use super::{Change, Editor};

/// The seconds that the timeline spans at least, and with a liquid, which starts again when it loops.
const SPANS: [f64; 2] = [10.0, 120.0];
/// A frame that took longer than this many seconds slows the animation instead of skipping it.
const LONGEST_TICK: f64 = 0.15;

impl Editor {
    /// Where the timeline ends and playing starts again: unless the user says, after a whole number of clips.
    pub fn span(&self) -> f64 {
        let least = SPANS[usize::from(self.layer_of(LayerKind::Liquid).is_some())];
        let clip = self.scene().playback.as_ref().and_then(|playback| self.draft.rig.seconds(playback.clip()).ok());
        let whole = clip.filter(|seconds| *seconds > 0.0).map_or(least, |seconds| (least / seconds).ceil() * seconds);
        self.timeline.span.unwrap_or(whole).max(self.scene().time())
    }

    pub fn seek(&mut self, time: f64) -> Result<()> {
        self.draft.document.scene.set_time(time)
    }

    /// Lets time pass if it is playing, and pours for that long if the button is down.
    pub fn tick(&mut self, seconds: f64) -> Result<()> {
        if !self.timeline.playing {
            return Ok(());
        }
        let (time, before) = (self.scene().time() + seconds.min(LONGEST_TICK), self.liquid_step());
        self.seek(time % self.span()).inspect_err(|_| self.timeline.playing = false)?;
        match (self.gesture, before, self.liquid_step()) {
            (Some(Gesture::Pour), Some(before), Some(now)) if before < now => self.pour(before..now),
            _ => Ok(()),
        }
    }

    /// Loops one of the mesh's clips, or with none leaves it at rest.
    pub fn set_clip(&mut self, clip: Option<usize>) -> Result<()> {
        let playback = clip.map(|clip| Playback::new(self.draft.rig.clone(), clip, true)).transpose()?;
        self.change("Choose clip", Change::Clip(playback))
    }
}
