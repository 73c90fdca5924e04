use std::sync::Arc;

use glam::Vec3;

use super::Rig;
use super::rig::PosedLook;
use crate::Result;
use crate::surface::Bounds;

/// How many poses stand for a clip when it is framed.
const FRAMED_POSES: u32 = 16;

/// One clip of a rig, which deforms a scene's mesh.
#[derive(Clone, Debug)]
pub struct Playback {
    rig: Arc<Rig>,
    pub(super) clip: usize,
    pub(super) loops: bool,
    seconds: f64,
    /// The box that the mesh stays in, near enough.
    pub(super) bounds: Bounds,
}

impl Playback {
    /// Plays a clip from time 0. After its last key it starts again if it `loops`, and else holds.
    pub fn new(rig: Rig, clip: usize, loops: bool) -> Result<Self> {
        let seconds = rig.seconds(clip)?;
        let mut corners = Vec::new();
        for step in 0..=FRAMED_POSES {
            corners
                .extend(Bounds::around(rig.pose(clip, seconds * f64::from(step) / f64::from(FRAMED_POSES))?).corners());
        }
        Ok(Self { rig: rig.into(), clip, loops, seconds, bounds: Bounds::around(corners) })
    }

    /// Which of the rig's clips it plays.
    pub fn clip(&self) -> usize {
        self.clip
    }

    pub(super) fn pose(&self, time: f64) -> Result<(Vec<Vec3>, PosedLook)> {
        let time = if self.loops && self.seconds > 0.0 { time % self.seconds } else { time };
        Ok((self.rig.pose(self.clip, time)?, self.rig.look(self.clip, time)?))
    }
}
