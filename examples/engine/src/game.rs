//! The rules of the range: what each action does, and what a frame draws.

use std::fs;
use std::time::Instant;

use texsprite::glam::Vec2;
use texsprite::surface::{Hit, Placement};
use winit::window::Window;

use crate::Result;
use crate::decals::Decals;
use crate::vulkan::{Gpu, Renderer, SPARK_GROUPS};
use crate::world::{self, Object, SparkStep};

const SAVE: &str = "range.save";
const UNFINISHED_SAVE: &str = "range.save.part";

/// What the player does to the point under the cursor.
#[derive(Clone, Copy)]
pub enum Action {
    Shoot,
    Blast,
    Repair,
}

pub struct Game {
    pub cursor: Vec2,
    objects: Vec<Object>,
    decals: Decals,
    renderer: Renderer,
    gpu: Gpu,
    window: Window,
    start: Instant,
    /// Of the last frame.
    time: f64,
    score: u32,
    /// The hits whose sparks are yet to fly, one in each frame.
    bursts: Vec<Hit>,
    last_group: u32,
}

impl Game {
    pub fn new(window: Window) -> Result<Self> {
        let (objects, mut gpu) = (world::level()?, Gpu::new(&window)?);
        let decals = Decals::new(&mut gpu, &objects)?;
        let renderer = Renderer::new(&mut gpu, &objects, &decals.store, &decals.constants, decals.queue)?;
        eprintln!("textures are chosen by {}", if gpu.bindless { "descriptor indexing" } else { "a branch" });
        let (cursor, start, bursts) = (Vec2::ZERO, Instant::now(), Vec::new());
        Ok(Self { cursor, objects, decals, renderer, gpu, window, start, time: 0.0, score: 0, bursts, last_group: 0 })
    }

    fn size(&self) -> Vec2 {
        <[f32; 2]>::from(self.window.inner_size()).into()
    }

    pub fn act(&mut self, action: Action) -> Result {
        let ray = world::aim(self.cursor, self.size());
        let poses = Vec::from_iter(self.objects.iter().map(|object| object.pose(self.time)));
        let (mut placements, mut hits) = (Vec::new(), Vec::new());
        for (number, (object, pose)) in self.objects.iter().zip(&poses).enumerate() {
            let placement = placements.push_mut(Placement::from(object.transform));
            placement.pose = pose.as_deref();
            hits.extend(object.mesh.hit(ray, *placement)?.map(|hit| (number, hit)));
        }
        let Some((object, hit)) = hits.into_iter().min_by(|a, b| a.1.distance.total_cmp(&b.1.distance)) else {
            return Ok(());
        };
        match action {
            Action::Shoot => {
                self.score += u32::from(self.decals.is_on_bullseye(object, hit, self.time)?);
                self.bursts.push(hit);
                self.decals.shoot(ray, &placements, self.time)
            }
            Action::Blast => self.decals.blast(hit.position + 0.3 * hit.normal, &placements),
            Action::Repair => self.decals.repair(object, hit, self.objects[object].transform),
        }
    }

    pub fn save(&self) -> Result {
        fs::write(UNFINISHED_SAVE, self.decals.save(self.time)?)?;
        Ok(fs::rename(UNFINISHED_SAVE, SAVE)?)
    }

    pub fn load(&mut self) -> Result {
        self.decals.load(&fs::read(SAVE).map_err(|error| format!("{SAVE}: {error}"))?, self.time)
    }

    pub fn draw(&mut self) -> Result {
        self.window.request_redraw();
        let Some(frame) = self.gpu.begin_frame(self.window.inner_size())? else { return Ok(()) };
        let before = std::mem::replace(&mut self.time, self.start.elapsed().as_secs_f64());
        self.decals.update(&mut self.gpu, &frame, self.time)?;
        self.window.set_title(&format!("texsprite range: {} marks, score {}", self.decals.count()?, self.score));

        // After a slow frame, sparks fly more slowly and not in leaps.
        let mut step =
            SparkStep { seconds: (self.time - before).min(0.1) as f32, burst: u32::MAX, ..Default::default() };
        if let Some(hit) = self.bursts.pop() {
            self.last_group = (self.last_group + 1) % SPARK_GROUPS;
            (step.origin, step.normal, step.burst) = (hit.position, hit.normal, self.last_group);
        }
        let (camera, set) = (world::camera(self.size()), self.decals.store.descriptor_set());
        let draws =
            self.objects.iter().zip(0..).map(|(object, at)| object.draw(camera, self.decals.layers_of(at), self.time));
        self.renderer.begin(&self.gpu, &frame, set, step, self.time);
        self.renderer.draw(&self.gpu, &frame, draws, camera);
        self.gpu.end_frame(frame)
    }
}

impl Drop for Game {
    fn drop(&mut self) {
        // SAFETY: once the device is idle, or lost, nothing is in use.
        unsafe {
            let _ = self.gpu.device.device_wait_idle();
            self.decals.store.destroy(&mut *self.gpu.allocator);
        }
    }
}
