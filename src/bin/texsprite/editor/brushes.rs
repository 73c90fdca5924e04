//! The three tools that work within a ring: spray, paint and pour.

use std::f32::consts::TAU;
use std::ops::Range;

use texsprite::glam::Vec2;
use texsprite::octree::{Pour, Stroke};
use texsprite::scene::Pick;
use texsprite::{LayerKind, Result};

use super::brush_settings::Length;
use super::mark::Mark;
use super::{Change, Editor, Tool};

/// Dabs lie this share of their radius apart, and puffs of spray this.
const DAB_SPACING: f32 = 0.25;
const PUFF_SPACING: f32 = 0.7;
/// A brush refines the tree until its radius is this many cells, as far as an octree's levels go.
const CELLS: f32 = 8.0;
const MAX_LEVELS: u32 = 18;
/// A click pours for this many steps.
const SPLASH: u32 = 40;

impl Editor {
    /// In the rest pose, if the tool has a ring.
    pub(super) fn brush_radius(&self) -> Option<f32> {
        let has_ring = matches!(self.tool, Tool::Spray | Tool::Paint | Tool::Pour);
        has_ring.then(|| self.length(Length::of(self.tool)[0]) / 2.0)
    }

    /// Sprays or paints once. If that is on the mesh, it returns how many points on the next touch should be.
    pub(super) fn touch(&mut self, at: Vec2) -> Result<Option<f32>> {
        let (Some(pick), Some(radius)) = (self.pick(at), self.brush_radius()) else { return Ok(None) };
        let seen = radius * self.placement(&pick).determinant().abs().cbrt() / self.lens().unit_near(pick.seen);
        let spacing = if self.tool == Tool::Spray {
            self.spray(at, seen).map(|()| PUFF_SPACING)
        } else {
            self.with_mirror_image(pick, radius).iter().try_for_each(|own| self.dab(own, radius)).map(|()| DAB_SPACING)
        };
        Ok(Some((spacing? * seen).max(0.5)))
    }

    /// The places at which a brush touches.
    pub(super) fn with_mirror_image(&self, pick: Pick, radius: f32) -> Vec<Pick> {
        [pick].into_iter().chain(self.mirrored_pick(&pick, radius)).collect()
    }

    fn spray(&mut self, at: Vec2, radius: f32) -> Result<()> {
        for _ in 0..self.brushes.puff {
            let [around, out, turn, size] = self.brushes.next_numbers();
            if let Some(pick) = self.pick(at + Vec2::from_angle(TAU * around) * out.sqrt() * radius) {
                let size = self.length(Length::SprayedSprite) * (1.0 + self.brushes.variation * (2.0 * size - 1.0));
                let sprite = self.new_sprite(&pick, size, 360.0 * turn)?;
                self.place("Spray", Mark::Sprite(sprite), pick.instance)?;
            }
        }
        Ok(())
    }

    fn dab(&mut self, pick: &Pick, radius: f32) -> Result<()> {
        let Some(place) = self.layer_of(LayerKind::Octree) else { return Ok(()) };
        self.check_editable(place)?;
        let (scene, brushes) = (&mut self.draft.document.scene, &self.brushes);
        let longest = (scene.mesh.bounds().max - scene.mesh.bounds().min).max_element();
        let layer = scene.layers[place].as_octree_mut()?;
        let (own, wanted) = (layer.options().resolution, (CELLS * longest / radius) as u32);
        let mut stroke = Stroke::new(pick.point.position, radius, brushes.color);
        (stroke.falloff, stroke.opacity, stroke.erase) = (brushes.falloff, brushes.opacity, brushes.erase);
        stroke.connected = brushes.connected;
        let shares_front = pick.back && !layer.options().separate_backs;
        stroke.facing = Some(if shares_front { -pick.point.normal } else { pick.point.normal });
        stroke.resolution = (wanted > own).then(|| wanted.min(own << (MAX_LEVELS - own.next_power_of_two().ilog2())));
        let (edit, step) = (layer.paint(&stroke)?, if stroke.erase { "Erase" } else { "Paint" });
        self.record(step, vec![Change::Dab(place, edit, true)]);
        Ok(())
    }

    /// The step that the liquid which is poured on has reached.
    pub(super) fn liquid_step(&self) -> Option<u32> {
        Some(self.scene().layers[self.layer_of(LayerKind::Liquid)?].as_liquid().ok()?.step())
    }

    pub(super) fn splash(&mut self) -> Result<()> {
        self.liquid_step().map_or(Ok(()), |step| self.pour(step..step.saturating_add(SPLASH)))
    }

    /// Pours under the pointer in these steps.
    pub(super) fn pour(&mut self, steps: Range<u32>) -> Result<()> {
        let found = (self.pointer.and_then(|at| self.pick(at)), self.brush_radius(), self.layer_of(LayerKind::Liquid));
        let (Some(pick), Some(radius), Some(place)) = found else { return Ok(()) };
        self.check_editable(place)?;
        for pick in self.with_mirror_image(pick, radius) {
            let layer = self.draft.document.scene.layers[place].as_liquid_mut()?;
            let inverse = Change::Liquid(place, *layer.liquid(), layer.pours().to_vec());
            let mut pour = Pour::new(pick.point.position, radius, self.brushes.rate);
            (pour.start, pour.steps) = (Some(steps.start), steps.len() as u32);
            pour.facing = Some(if pick.back { -pick.point.normal } else { pick.point.normal });
            layer.pour(pour)?;
            self.record("Pour", vec![inverse]);
        }
        Ok(())
    }
}
