//! Lapped textures (Figure 1a of the report, after Praun, Finkelstein and Hoppe): overlapping
//! patches of one sample, laid along a direction field until the surface is covered.

mod cover;
mod field;

use cover::{Attempt, Cover, MAX_COUNT, Patch};
use field::Field;
use glam::Vec3;

use super::{PatternId, Patterns, Sprite};
use crate::base::error::ensure;
use crate::base::mistake::within;
use crate::surface::{Mesh, Parts, Region, is_coordinate};
use crate::{Error, Result};

/// The area of the patches' opaque parts over the mesh's, which a first try expects to need.
const OVERLAP: f32 = 2.45;
/// Each further try has larger patches.
const TRIES: usize = 8;
/// They grow a little more than the last try suggests, and within these bounds.
const GROWTH_MARGIN: f32 = 1.03;
const MIN_GROWTH: f32 = 1.04;
const MAX_GROWTH: f32 = 1.5;
/// The fraction of the surface that may stay bare, for specks that no patch reaches.
const NEGLIGIBLE: f32 = 4e-4;

/// How to cover a mesh with patches, such as those of [`super::Cutout`]. Start from
/// [`Self::new`] or [`Self::of_size`], and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lapping {
    amount: Amount,
    /// The same seed gives the same sprites. Default: 1.
    pub seed: u64,
    /// Where the patches' tops point, as nearly as the surface allows. Default: +y.
    pub direction: Vec3,
    /// The most sub-sprites for a patch that parallel projection would distort, from 1 to 64. With 1,
    /// none is split, and more are needed. Default: 6.
    pub sub_sprites: u32,
    /// The patches cover these parts, and keep to them. Default: all.
    pub parts: Parts,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Amount {
    Count(usize),
    Size(f32),
}

/// What [`Lapping::place`] laid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lapped {
    /// From the bottom one up, for a layer on the mesh with the blend over. Make it
    /// two-sided if the backs of triangles can be seen.
    pub sprites: Vec<Sprite>,
    /// The fraction of the surface that still shows. It is more than specks only if the patches are
    /// too few for the mesh's separate parts and sides.
    pub bare: f32,
}

impl Lapping {
    /// Exactly `count` patches, about as small as still cover the mesh.
    pub fn new(count: usize) -> Self {
        Self { amount: Amount::Count(count), seed: 1, direction: Vec3::Y, sub_sprites: 6, parts: Parts::ALL }
    }

    /// Patches whose longer side is `size`, in the mesh's units, as many as it takes.
    pub fn of_size(size: f32) -> Self {
        Self { amount: Amount::Size(size), ..Self::new(0) }
    }

    /// Lays the `choices`, each of which must be opaque round its middle, on `mesh`.
    pub fn place(&self, mesh: &Mesh, patterns: &Patterns, choices: &[PatternId]) -> Result<Lapped> {
        let direction = self.direction;
        ensure!(
            is_coordinate(direction) && direction.length() > 0.0,
            "direction is {direction}: it must be finite, and not zero"
        );
        within("sub_sprites", self.sub_sprites, 1..=64)?;
        ensure!(!choices.is_empty(), "there is no patch to lay");
        let parts = mesh.resolve(self.parts)?;
        let region = Region { parts: parts.as_deref(), ..Region::default() }.cut(mesh.solid());
        ensure!(region.as_ref().is_none_or(|region| !region.triangles().is_empty()), "those parts have no triangles");
        let mesh = region.as_ref().unwrap_or(mesh);
        let patches = choices.iter().map(|&id| Patch::new(patterns, id)).collect::<Result<Vec<_>>>()?;
        // In units of the square of half the longer side.
        let opaque = patches.iter().map(Patch::opaque_area).sum::<f32>() / patches.len() as f32;
        let needed = mesh.area() * f64::from(OVERLAP / opaque);

        let (mut half, expected, count) = match self.amount {
            Amount::Count(count) => {
                ensure!(count > 0, "count is 0: it takes at least one patch");
                ((needed / count as f64).sqrt() as f32, count, Some(count))
            }
            Amount::Size(size) => {
                ensure!(size > 0.0 && size.is_finite(), "size is {size}: it must be a number above 0");
                (size / 2.0, (needed / f64::from(size / 2.0).powi(2)).ceil() as usize, None)
            }
        };
        if expected > MAX_COUNT {
            return Err(Error::Limit(format!(
                "it would take {expected} patches, and a lapped texture may have {MAX_COUNT}"
            )));
        }

        let field = Field::new(mesh, direction.normalize(), expected, self.seed)?;
        let mut cover = Cover::new(mesh, &field, &patches, self.sub_sprites, self.seed, expected)?;
        let mut best: Option<Lapped> = None;
        for _ in 0..TRIES {
            let Attempt { sprites, bare, needed } = cover.lay(half, count)?;
            if best.as_ref().is_none_or(|best| bare <= best.bare) {
                best = Some(Lapped {
                    sprites: sprites.into_iter().map(|sprite| sprite.with_parts(self.parts)).collect(),
                    bare,
                });
            }
            if count.is_none() || bare <= NEGLIGIBLE {
                break;
            }
            half *= (GROWTH_MARGIN * (needed as f32 / expected as f32).sqrt()).clamp(MIN_GROWTH, MAX_GROWTH);
        }
        best.ok_or_else(|| Error::Invalid("no patch could be laid".into()))
    }
}
