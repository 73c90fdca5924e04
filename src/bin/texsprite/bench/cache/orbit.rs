//! A camera that goes once round the mesh, and meanwhile comes near and draws back.

use std::f32::consts::{PI, TAU};

use texsprite::Result;
use texsprite::glam::Quat;
use texsprite::scene::{Camera, Document};

use super::Orbit;
use crate::bench::Bench;
use crate::bench::cases::SIZE;
use crate::measure::Run;
use crate::methods::Method;
use crate::snapshot::snapshot;

const FRAMES: u32 = 300;
const QUICK_FRAMES: u32 = 30;
/// Half way round, the camera is this many times nearer.
const ZOOM: f32 = 2.5;
/// From this many times further, the mesh is a speck. Such a frame uploads it and compiles its shaders, and fills next to nothing.
const WARM_UP_DISTANCE: f32 = 100.0;

fn moved(camera: Camera, turn: f32, distance: f32) -> Camera {
    let offset = Quat::from_axis_angle(camera.up, TAU * turn) * (camera.position - camera.target);
    let mut moved = camera;
    moved.position = camera.target + offset * distance;
    moved
}

impl Bench<'_> {
    pub(super) fn orbit(&self, document: &Document) -> Result<Orbit> {
        let start = document.scene.camera.unwrap_or_else(|| document.scene.framing(SIZE.x as f32 / SIZE.y as f32));
        let run = |method: Method| Run::new(self.device, snapshot(document).scene, method, SIZE);
        let mut runs = [run(Method::Cached)?, run(Method::Tree)?];
        for distance in [WARM_UP_DISTANCE, WARM_UP_DISTANCE, 1.0] {
            // The live lookup has another shader from near, which it must not compile in a frame that counts.
            for run in runs.iter_mut().filter(|run| distance > 1.0 || run.method == Method::Tree) {
                run.scene.camera = Some(moved(start, 0.0, distance));
                run.draw()?;
            }
        }
        let (frames, mut filled_tiles) = (if self.report.quick { QUICK_FRAMES } else { FRAMES }, 0);
        for number in 0..frames {
            let turn = number as f32 / frames as f32;
            let camera = moved(start, turn, ZOOM.powf(-(PI * turn).sin().powi(2)));
            for run in &mut runs {
                run.scene.camera = Some(camera);
                let frame = run.draw()?;
                run.frames.push(frame);
            }
            filled_tiles += runs[0].renderer.cache_stats().map_or(0, |stats| stats.filled_tiles);
        }
        let times = runs.each_ref().map(|run| Vec::from_iter(run.frames.iter().map(|frame| frame.host_ms)));
        Ok(Orbit {
            frames,
            mean_ms: times.each_ref().map(|times| times.iter().sum::<f64>() / f64::from(frames)),
            first_ms: times.each_ref().map(|times| times[0]),
            worst_ms: times.each_ref().map(|times| times[1..].iter().copied().fold(0.0, f64::max)),
            device_ms: runs[0].frames.iter().map(|frame| frame.timings.frame_ms).sum::<f64>() / f64::from(frames),
            filled_tiles: filled_tiles as f64 / f64::from(frames),
        })
    }
}
