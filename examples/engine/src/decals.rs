//! Everything that the game does with texsprite.

use texsprite::glam::{Mat4, Vec3};
use texsprite::gpu::{Frame, LayerId, Layers, Specialization, Store, StoreDesc};
use texsprite::sprites::{
    Budget, GpuSpriteLayer, GpuSpriteOptions, LayerOptions, Lifetime, Mark, PatternId, Patterns, Projector,
    SpriteLayer, Zone,
};
use texsprite::surface::{Aim, Hit, Placement};
use texsprite::{Layer, ash::vk};

use crate::vulkan::{self, Gpu};
use crate::world::{FLOOR, Object, TARGET};
use crate::{Result, art};

const NO_LAYER: u32 = u32::MAX;

pub struct Decals {
    pub store: Store,
    /// For the fragment shader.
    pub constants: Specialization,
    /// Where sparks.comp spawns its sprites.
    pub queue: vk::DescriptorBufferInfo,
    layers: Layers,
    patterns: Patterns,
    /// Each object's lowest layer, which never changes.
    signs: Vec<LayerId>,
    /// What the sparks leave on the floor.
    scorches: LayerId,
    /// Each object's top layer, with the player's marks.
    marks: Vec<LayerId>,
    hole: PatternId,
    ember: PatternId,
    soot: PatternId,
}

impl Decals {
    pub fn new(gpu: &mut Gpu, objects: &[Object]) -> Result<Self> {
        let (mut patterns, mut layers) = (Patterns::new(), Layers::new());
        let hole = patterns.add("hole", art::hole()?)?;
        let ember = patterns.add("ember", art::ember()?)?;
        let soot = patterns.add("soot", art::soot()?)?;
        let empty = |object: &Object| SpriteLayer::on_surface(object.mesh.clone(), LayerOptions::default());
        let mut signs = objects.iter().map(empty).collect::<texsprite::Result<Vec<SpriteLayer>>>()?;
        art::decorate(&mut patterns, objects, &mut signs)?;
        let mut scorches = GpuSpriteLayer::on_surface(objects[FLOOR].mesh.clone(), GpuSpriteOptions::new(4096, 0.12))?;
        scorches.add_style(&patterns, Mark::new(soot, 1.0).sprite)?;

        // SAFETY: the handles and the allocator belong together.
        let mut store =
            unsafe { Store::new(&StoreDesc::new(&gpu.instance, gpu.physical, &gpu.device), &mut *gpu.allocator) }?;
        let signs = Vec::from_iter(signs.into_iter().map(|layer| layers.insert(&mut store, layer)));
        let scorches = layers.insert(&mut store, scorches);
        let (group, mut marks) = (layers.add_group(Budget::new(500))?, Vec::new());
        for object in objects {
            let mut layer = empty(object)?;
            layer.set_remove_expired(true);
            let id = layers.insert(&mut store, layer);
            layers.set_group(id, Some(group))?;
            marks.push(id);
        }
        let all = signs
            .iter()
            .chain(&marks)
            .chain([&scorches])
            .map(|&id| layers.get(id))
            .collect::<texsprite::Result<Vec<&Layer>>>()?;
        let constants = store.specialization().only_layers(all);
        // SAFETY: the allocator is the store's. Without its pipelines, the first shot would wait for a shader compiler.
        let queue = unsafe {
            store.make_pipelines(&mut *gpu.allocator, &constants)?;
            store.sprite_queue(&mut *gpu.allocator, scorches, layers.get(scorches)?.as_gpu_sprites()?)?
        };
        Ok(Self { store, constants, queue, layers, patterns, signs, scorches, marks, hole, ember, soot })
    }

    /// What an object's shader looks up, as in draw.glsl.
    pub fn layers_of(&self, object: usize) -> [u32; 4] {
        let (signs, marks) = (self.signs[object].index(), self.marks[object].index());
        if object == FLOOR {
            [signs, self.scorches.index(), marks, NO_LAYER]
        } else {
            [signs, marks, NO_LAYER, NO_LAYER]
        }
    }

    pub fn count(&self) -> Result<usize> {
        self.marks.iter().map(|&id| Ok(self.layers.get(id)?.as_sprites()?.stats().sprites)).sum()
    }

    pub fn is_on_bullseye(&self, object: usize, hit: Hit, time: f64) -> Result<bool> {
        let rings = self.layers.get(self.signs[TARGET])?.as_sprites()?;
        Ok(object == TARGET && rings.sample(&self.patterns, hit.point, time).tag == art::BULLSEYE_TAG)
    }

    /// A hole, which goes round an edge, and a rim that cools. `placements` has each object's, here and below.
    pub fn shoot(&mut self, ray: Aim, placements: &[Placement<'_>], time: f64) -> Result {
        let mut mark = Mark::new(self.hole, 0.2);
        (mark.sprite.projector, mark.radians) = (Projector::SURFACE, (100.0 * time) as f32);
        self.mark(&mark, ray, placements)?;
        (mark.sprite.pattern, mark.sprite.animation.lifetime) = (self.ember, Some(Lifetime::new(time, 4.0, 0.0, 3.0)));
        // So that no rim pushes a hole out of the budget.
        mark.sprite.importance = -1;
        self.mark(&mark, ray, placements)
    }

    /// Soot on every side that faces the blast. It outlasts the holes.
    pub fn blast(&mut self, center: Vec3, placements: &[Placement<'_>]) -> Result {
        let mut mark = Mark::new(self.soot, 2.4);
        mark.sprite.importance = 1;
        self.mark(&mark, Aim::Blast { center, radius: 1.2 }, placements)
    }

    fn mark(&mut self, mark: &Mark, aim: Aim, placements: &[Placement<'_>]) -> Result {
        let instances = Vec::from_iter(self.marks.iter().copied().zip(placements.iter().copied()));
        self.layers.mark(&self.patterns, mark, aim, &instances)?;
        Ok(())
    }

    /// Removes an object's marks within half a metre of a hit.
    pub fn repair(&mut self, object: usize, hit: Hit, transform: Mat4) -> Result {
        let zone = Zone::ball(transform.transform_point3(hit.point.position), 0.5).in_space_of(transform);
        self.layers.edit(self.marks[object])?.as_sprites_mut()?.remove_in(&zone)?;
        Ok(())
    }

    /// The time, and each object's marks after their length.
    pub fn save(&self, time: f64) -> Result<Vec<u8>> {
        let mut saved = time.to_le_bytes().to_vec();
        for &id in &self.marks {
            let bytes = self.layers.get(id)?.as_sprites()?.to_bytes(&self.patterns)?;
            saved.extend((bytes.len() as u32).to_le_bytes().iter().chain(&bytes));
        }
        Ok(saved)
    }

    /// It loads into copies, so that a damaged save changes no object.
    pub fn load(&mut self, saved: &[u8], time: f64) -> Result {
        const CUT: &str = "the save is cut short";
        let ((then, mut rest), mut loaded) = (saved.split_first_chunk().ok_or(CUT)?, Vec::new());
        for &id in &self.marks {
            let (length, after) = rest.split_first_chunk().ok_or(CUT)?;
            let (bytes, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize).ok_or(CUT)?;
            let copy = loaded.push_mut(self.layers.get(id)?.as_sprites()?.clone());
            copy.load(&mut self.patterns, bytes, time - f64::from_le_bytes(*then))?;
            rest = after;
        }
        for (&id, layer) in self.marks.iter().zip(loaded) {
            *self.layers.edit(id)? = layer.into();
        }
        Ok(())
    }

    /// Comes before the frame's sparks and its render pass.
    pub fn update(&mut self, gpu: &mut Gpu, frame: &vulkan::Frame, time: f64) -> Result {
        let mut update = Frame::new(frame.number, frame.commands);
        update.time = time;
        // SAFETY: that frame's fence was waited for, and the commands are recording and will be submitted.
        unsafe {
            self.store.frames_done(frame.finished, &mut *gpu.allocator);
            self.layers.record_update(&mut self.store, &mut update, &mut *gpu.allocator, &self.patterns)?;
        }
        Ok(())
    }
}
