//! Sprites that run down a surface. They travel too far for a swept volume, so the CPU moves them
//! (section 9.1 of the report).

use glam::Vec3;

use crate::base::error::ensure;
use crate::base::mistake::{Mistake, require};
use crate::sprites::{Overflow, Patterns, Sprite, SpriteId};
use crate::surface::{Mesh, PartSet, Parts, SurfacePoint, is_coordinate};
use crate::{Error, Layer, Result};

/// Points in each path.
const STEPS: usize = 96;
/// The share of a run over which a drop appears, and over which it goes.
const FADE: f32 = 0.1;

/// Runs the sprites of one layer downhill from where they are, again and again, out of step with
/// each other. Paths are traced once, so a drop's place depends only on the time.
#[derive(Clone, Debug)]
pub struct Flow {
    /// Its layer's place in the scene. Change it when that moves.
    pub layer: usize,
    pub(super) velocity: Vec3,
    pub(super) seconds: f64,
    pub(super) drops: Vec<(SpriteId, Sprite, Vec<SurfacePoint>)>,
}

impl Flow {
    /// A flow for `layers[layer]`. `velocity` points down, and is a drop's speed on a vertical wall,
    /// in the mesh's units a second. On a slope it is slower. A run lasts `seconds`.
    pub fn new(layers: &[Layer], layer: usize, velocity: Vec3, seconds: f64) -> Result<Self> {
        Self::check_settings(velocity, seconds)?;
        let sprites = layers.get(layer).ok_or_else(|| missing(layer))?.as_sprites()?;
        let mesh = sprites.surface().ok_or_else(|| missing(layer))?;
        ensure!(
            sprites.options().overflow == Overflow::Grow,
            "drops gather, so the layer's overflow policy must be to grow"
        );
        let mut flow = Self { layer, velocity, seconds, drops: Vec::new() };
        sprites.sprites().for_each(|(id, sprite)| flow.add(mesh, sprites.options().parts, id, sprite));
        Ok(flow)
    }

    pub(super) fn check_settings(velocity: Vec3, seconds: f64) -> Result<(), Mistake> {
        require!(
            is_coordinate(velocity) && velocity.length() > 0.0,
            "velocity",
            "is {velocity}: it must be finite, and not zero"
        );
        require!((1e-3..=1e6).contains(&seconds), "seconds", "is {seconds}: it must be from 0.001 to 1e6");
        Ok(())
    }

    /// The velocity and the seconds that it was made with.
    #[doc(hidden)]
    pub fn settings(&self) -> (Vec3, f64) {
        (self.velocity, self.seconds)
    }

    /// A drop as it is at the start of its run.
    #[doc(hidden)]
    pub fn start(&self, id: SpriteId) -> Option<&Sprite> {
        self.drops.iter().find(|drop| drop.0 == id).map(|drop| &drop.1)
    }

    /// Follows an edit: the sprite starts its run from where the layer has it now, or is forgotten if it is gone.
    #[doc(hidden)]
    pub fn follow(&mut self, layers: &[Layer], id: SpriteId) -> Result<()> {
        let sprites = layers.get(self.layer).ok_or_else(|| missing(self.layer))?.as_sprites()?;
        let mesh = sprites.surface().ok_or_else(|| missing(self.layer))?;
        self.drops.retain(|drop| drop.0 != id);
        sprites.get(id).into_iter().for_each(|sprite| self.add(mesh, sprites.options().parts, id, sprite));
        Ok(())
    }

    /// Drops are in the order of their layer, which decides how far out of step each is.
    fn add(&mut self, mesh: &Mesh, layer_parts: Parts, id: SpriteId, sprite: &Sprite) {
        // Its layer has accepted them.
        let parts =
            mesh.resolve(if sprite.parts == Parts::ALL { layer_parts } else { sprite.parts }).unwrap_or_default();
        let step = self.velocity * (self.seconds as f32 / STEPS as f32);
        let place = self.drops.partition_point(|drop| (drop.1.order, drop.0) < (sprite.order, id));
        self.drops.insert(place, (id, *sprite, trace(mesh, parts.as_deref(), sprite, step)));
    }

    pub(super) fn apply(&self, time: f64, layers: &mut [Layer], patterns: &Patterns) -> Result<()> {
        let layer = layers.get_mut(self.layer).ok_or_else(|| missing(self.layer))?.as_sprites_mut()?;
        for (number, (id, start, path)) in self.drops.iter().enumerate().filter(|(_, drop)| !drop.2.is_empty()) {
            // The golden ratio keeps any run of drops out of step.
            let share = (time / self.seconds + number as f64 * 0.618_033_988_75).fract() as f32;
            let at = (share * STEPS as f32).min(STEPS as f32 - 0.001);
            let (from, to) = (path[at as usize], path[at as usize + 1]);
            let n = from.normal.lerp(to.normal, at.fract()).normalize_or(from.normal);
            let up = (-self.velocity).reject_from_normalized(n).normalize_or(n.any_orthonormal_vector());
            let mut sprite = *start;
            sprite.center = from.position.lerp(to.position, at.fract());
            (sprite.l, sprite.h, sprite.n) =
                (up.cross(n) * start.l.length(), up * start.h.length(), n * start.n.length());
            sprite.tint.w *= (share.min(1.0 - share) / FADE).min(1.0);
            // A drop that the application has removed stays away.
            if layer.get(*id).is_ok() {
                layer.update(patterns, *id, sprite)?;
            }
        }
        Ok(())
    }
}

fn missing(layer: usize) -> Error {
    Error::Invalid(format!("a flow needs layer {layer} to be there, and to be on a surface"))
}

/// Steps along the surface, with normals averaged over the sprite. Empty if it is not on the mesh.
fn trace(mesh: &Mesh, parts: Option<&PartSet>, sprite: &Sprite, step: Vec3) -> Vec<SurfacePoint> {
    let radius = sprite.l.length().max(sprite.h.length());
    let closest = |point: Vec3, facing: Vec3, reach: f32| {
        let (triangle, weights) =
            mesh.nearest(point, reach, |own| mesh.is_in(parts, own) && mesh.faces(own, facing))?;
        Some(mesh.point_in(triangle, weights.y.into(), weights.z.into()))
    };
    let start = closest(sprite.center, sprite.n, radius + sprite.n.length());
    let next = |point: &SurfacePoint| {
        let ahead = point.position + step.reject_from_normalized(point.normal);
        Some(closest(ahead, point.normal, 2.0 * step.length()).unwrap_or(*point))
    };
    let smoothed = |point: SurfacePoint| SurfacePoint { normal: mesh.mean_normal(point, radius), ..point };
    std::iter::successors(start, next).take(STEPS + 1).map(smoothed).collect()
}
