//! What a liquid is like, and how it is added.

use std::ops::Range;

use glam::{Vec3, Vec4, vec4};

use crate::Result;
use crate::abi::liquid::{LIQUID_DIRECTION_MAX, LIQUID_UNIT, LiquidConstants, LiquidPour};
use crate::base::color::check_fraction;
use crate::base::mistake::{Mistake, require, within};
use crate::octree::Shell;
use crate::octree::stroke::check_ball;

/// How a liquid looks and moves. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Liquid {
    /// Where it is deep: linear RGBA with straight alpha, from 0 to 1. Default: dark red.
    pub color: Vec4,
    /// From 0 to 1. Default: 0.15.
    pub roughness: f32,
    /// The direction of down in the rest pose. Default: −y.
    pub gravity: Vec3,
    /// The depth that stays behind on a wall, from 0 to 100. Default: 0.2.
    pub film: f32,
    /// How deep it must stand to run onto dry surface, on average, from 0 to 100. It varies from place
    /// to place, which breaks a sheet into drips. Default: 0.8.
    pub tension: f32,
    /// The depth that each wet cell loses in a step, from 0 to 100. Default: 0.
    pub evaporation: f32,
    /// How a scene's time becomes steps, from 0.001 to 100,000. Default: 120.
    pub steps_per_second: f64,
    /// The steps that have passed at a scene's time 0. Default: 0.
    pub head_start: u32,
}

impl Default for Liquid {
    fn default() -> Self {
        Self {
            color: vec4(0.4, 0.008, 0.012, 1.0),
            roughness: 0.15,
            gravity: Vec3::NEG_Y,
            film: 0.2,
            tension: 0.8,
            evaporation: 0.0,
            steps_per_second: 120.0,
            head_start: 0,
        }
    }
}

impl Liquid {
    pub(crate) fn check(&self) -> Result<(), Mistake> {
        check_fraction("color", self.color)?;
        require!(self.gravity.try_normalize().is_some(), "gravity", "is {}: it must be a direction", self.gravity);
        within("roughness", self.roughness, 0.0..=1.0)?;
        within("film", self.film, 0.0..=100.0)?;
        within("tension", self.tension, 0.0..=100.0)?;
        within("evaporation", self.evaporation, 0.0..=100.0)?;
        within("steps_per_second", self.steps_per_second, 0.001..=100_000.0)
    }

    pub(super) fn constants(&self) -> LiquidConstants {
        let [film, tension, evaporation] = [self.film, self.tension, self.evaporation].map(amount);
        LiquidConstants { gravity: direction(self.gravity), film, tension, evaporation }
    }
}

/// Liquid that is added within a ball. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pour {
    /// In the rest pose.
    pub center: Vec3,
    /// Above 0, in the mesh's units. It counts as at least a cell.
    pub radius: f32,
    /// What each step adds at the centre, from 0 to 1000. It falls to nothing at the rim.
    pub depth: f32,
    /// Wets only where the normal is within 90° of this. Default: none.
    pub facing: Option<Vec3>,
    /// The first step that it is added in, counted from 0. Default: none, which is the layer's next.
    pub start: Option<u32>,
    /// For how many steps, from 1. `u32::MAX` is a spring. Default: 1.
    pub steps: u32,
}

impl Pour {
    /// A splash.
    pub fn new(center: Vec3, radius: f32, depth: f32) -> Self {
        Self { center, radius, depth, facing: None, start: None, steps: 1 }
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        check_ball(self.center, self.radius, self.facing)?;
        within("depth", self.depth, 0.0..=1000.0)?;
        within("steps", self.steps, 1..=u32::MAX)
    }

    pub(super) fn span(&self) -> Range<u32> {
        let start = self.start.unwrap_or(0);
        start..start.saturating_add(self.steps)
    }

    pub(super) fn record(&self, shell: &Shell) -> LiquidPour {
        let radius = (f64::from(self.radius) / shell.cell_side(shell.base)).clamp(1.0, 1e15);
        LiquidPour {
            sphere: shell.to_cells(shell.base, self.center).extend(radius).as_vec4().into(),
            facing: self.facing.map_or([0; 4], direction),
            amount: amount(self.depth),
            padding: [0; _],
        }
    }
}

/// Amounts are whole numbers, so that none is lost to rounding.
fn amount(depth: f32) -> u32 {
    (depth * LIQUID_UNIT as f32).round() as u32
}

fn direction(vector: Vec3) -> [i8; 4] {
    (vector.normalize() * LIQUID_DIRECTION_MAX).round().extend(0.0).as_i8vec4().into()
}
