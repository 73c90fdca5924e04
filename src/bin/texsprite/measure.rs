//! Timing scenes against each other, for `profile` and `bench`.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::sync::Once;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use texsprite::glam::UVec2;
use texsprite::gpu::{Timings, UpdateStats};
use texsprite::render::{Device, DeviceKind, RenderOptions, Renderer};
use texsprite::scene::Scene;
use texsprite::{Error, Result};

use crate::clusters::{ClusterPass, Grid};
use crate::methods::Method;
use crate::output::tell;
use crate::setup::Setup;

/// Frames that are not counted. The first uploads the scene, and some drivers compile in it.
const WARM_UP: u32 = 2;

/// What a figure must be cited with.
#[derive(Clone, Deserialize, Serialize)]
pub struct Setting {
    pub device: String,
    pub driver: String,
    pub vulkan: String,
    pub software: bool,
    pub texsprite: String,
}

impl Setting {
    pub fn new(device: &Device) -> Self {
        let info = device.info();
        Self {
            device: info.name.clone(),
            driver: info.driver.clone(),
            vulkan: info.vulkan.map(|part| part.to_string()).join("."),
            software: info.kind == DeviceKind::Software,
            texsprite: env!("CARGO_PKG_VERSION").into(),
        }
    }
}

impl std::fmt::Display for Setting {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { device, driver, vulkan, texsprite, .. } = self;
        let kind = if self.software { "; a software driver, not a GPU" } else { "" };
        write!(out, "{device} ({driver}, Vulkan {vulkan}{kind}), texsprite {texsprite}")
    }
}

pub struct Frame {
    pub timings: Timings,
    /// When the host began it, and its milliseconds until the device was done.
    pub began: Instant,
    pub host_ms: f64,
}

/// One scene under one method.
pub struct Run<'d> {
    pub method: Method,
    pub scene: Scene,
    pub renderer: Renderer<'d>,
    pub frames: Vec<Frame>,
    /// Of the last frame.
    pub update: UpdateStats,
    /// What the renderer was made from, with the grid that timing has chosen for `clustered`.
    pub setup: Setup,
    /// The time of the first frame.
    start: f64,
}

/// A run's milliseconds.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Times {
    pub frame_ms: f64,
    pub frame_ms_min: f64,
    pub frame_ms_max: f64,
    pub frame_ms_quartiles: [f64; 2],
    /// With the host's own work, and its wait.
    pub host_ms: f64,
    pub passes: BTreeMap<String, f64>,
}

impl<'d> Run<'d> {
    pub fn new(device: &'d Device, scene: Scene, method: Method, size: UVec2) -> Result<Self> {
        Self::with_options(device, scene, method, RenderOptions::new(size))
    }

    pub fn with_options(device: &'d Device, mut scene: Scene, method: Method, options: RenderOptions) -> Result<Self> {
        let mut setup = method.prepare(&mut scene, device.info(), options)?;
        setup.options.timed = true;
        let (renderer, start) = (setup.renderer(device)?, scene.time());
        let (frames, update) = Default::default();
        let mut run = Self { method, scene, renderer, frames, update, setup, start };
        run.tune().map(|()| run)
    }

    /// Another renderer, which gathers statistics and has drawn the scene once. Gathering would slow the timed one.
    pub fn with_statistics(&mut self, device: &'d Device) -> Result<Renderer<'d>> {
        let mut setup = self.setup.clone();
        setup.options.statistics = true;
        let mut renderer = setup.renderer(device)?;
        renderer.draw(&mut self.scene).map(|_| renderer)
    }

    /// A frame with a missing timestamp would seem too fast, so it is drawn again.
    pub fn draw(&mut self) -> Result<Frame> {
        const ATTEMPTS: usize = 8;
        static WARNING: Once = Once::new();
        let mut frame = self.draw_once()?;
        for _ in 1..ATTEMPTS {
            if frame.timings.missing_timestamps == 0 {
                return Ok(frame);
            }
            frame = self.draw_once()?;
        }
        if frame.timings.missing_timestamps > 0 {
            if frame.timings.frame_ms == 0.0 {
                return Err(Error::vulkan("the driver takes no timestamps, so frames cannot be timed".into()));
            }
            WARNING
                .call_once(|| tell("warning", "the driver leaves timestamps out, so some passes show too little time"));
        }
        Ok(frame)
    }

    fn draw_once(&mut self) -> Result<Frame> {
        let began = Instant::now();
        let stats = self.renderer.draw(&mut self.scene)?;
        self.update = stats.update;
        Ok(Frame { timings: stats.timings.unwrap_or_default(), began, host_ms: began.elapsed().as_secs_f64() * 1e3 })
    }

    /// Doubles and halves the sides of the clusters for as long as that gives a faster frame.
    fn tune(&mut self) -> Result<()> {
        let Some(mut best) = self.setup.grid else { return Ok(()) };
        let mut known: HashMap<Grid, f64> = HashMap::new();
        loop {
            let Grid { tile, slices } = best;
            let near = [(tile, slices), (tile * 2, slices), (tile / 2, slices), (tile, slices * 2), (tile, slices / 2)]
                .map(|(tile, slices)| Grid { tile, slices });
            for grid in
                near.into_iter().filter(|grid| (1..=256).contains(&grid.tile) && (1..=1024).contains(&grid.slices))
            {
                if let Entry::Vacant(place) = known.entry(grid) {
                    self.set_grid(grid);
                    let least = (0..3)
                        .try_fold(f64::INFINITY, |least, _| self.draw().map(|frame| frame.timings.frame_ms.min(least)));
                    let least = least
                        .or_else(|error| if let Error::Limit(_) = error { Ok(f64::INFINITY) } else { Err(error) })?;
                    place.insert(least);
                }
            }
            match known.iter().min_by(|a, b| a.1.total_cmp(b.1)).filter(|(_, ms)| **ms < known[&best]) {
                Some((&grid, _)) => best = grid,
                None => break,
            }
        }
        self.set_grid(best);
        Ok(())
    }

    fn set_grid(&mut self, grid: Grid) {
        self.setup.grid = Some(grid);
        if let Some(pass) = self.renderer.hook_pass::<ClusterPass>() {
            pass.set_grid(grid);
        }
    }

    pub fn times(&self) -> Times {
        let mut passes: BTreeMap<String, Vec<f64>> = BTreeMap::new();
        for &(name, ms) in self.frames.iter().flat_map(|frame| &frame.timings.passes) {
            passes.entry(name.into()).or_default().push(ms);
        }
        let at = |fraction: f64| quantile(self.frames.iter().map(|frame| frame.timings.frame_ms), fraction);
        Times {
            frame_ms: at(0.5),
            frame_ms_min: at(0.0),
            frame_ms_max: at(1.0),
            frame_ms_quartiles: [at(0.25), at(0.75)],
            host_ms: quantile(self.frames.iter().map(|frame| frame.host_ms), 0.5),
            passes: passes.into_iter().map(|(name, times)| (name, quantile(times, 0.5))).collect(),
        }
    }

    /// The median, over rounds, of its time over another's. Whatever slows a whole round cancels out.
    pub fn ratio_to(&self, other: &Self) -> f64 {
        quantile(
            self.frames.iter().zip(&other.frames).map(|(own, other)| own.timings.frame_ms / other.timings.frame_ms),
            0.5,
        )
    }

    /// In use for the sprite trees' MIP levels. Only the product reads them.
    pub fn filter_bytes(&self) -> u64 {
        self.scene
            .sprite_layers()
            .filter(|_| self.method.is_product())
            .map(|layer| layer.stats().filter_bytes as u64)
            .sum()
    }
}

/// Draws the runs in turn, round after round, each a sixtieth of a second after the last.
pub fn interleave(runs: &mut [&mut Run<'_>], frames: u32) -> Result<()> {
    for round in 0..WARM_UP + frames {
        for run in &mut *runs {
            run.scene.set_time(run.start + f64::from(round) / 60.0)?;
            let frame = run.draw()?;
            run.frames.extend((round >= WARM_UP).then_some(frame));
        }
    }
    Ok(())
}

/// Between the two nearest of at least one value.
fn quantile(values: impl IntoIterator<Item = f64>, fraction: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let place = fraction * (values.len() - 1) as f64;
    values[place as usize] + (values[place.ceil() as usize] - values[place as usize]) * place.fract()
}

#[cfg(test)]
mod tests {
    #[test]
    fn quantiles_interpolate() {
        let at = |fraction| super::quantile([40.0, 10.0, 20.0, 30.0], fraction);
        assert_eq!([0.0, 0.25, 0.5, 1.0].map(at), [10.0, 17.5, 25.0, 40.0]);
    }
}
