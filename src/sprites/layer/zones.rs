//! The sprites in a ball or a box.

use glam::{DMat4, DVec3, Mat4, Vec3};

use super::SpriteLayer;
use crate::Result;
use crate::base::error::ensure;
use crate::sprites::SpriteId;
use crate::sprites::entry::Entry;
use crate::surface::{Bounds, MAX_COORDINATE, check_transform, is_coordinate};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Ball { center: Vec3, radius: f32 },
    Box(Bounds),
}

/// A ball or a box, in the rest pose unless [`Self::in_space_of`] says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zone {
    shape: Shape,
    /// From the rest pose to the shape's space.
    transform: Mat4,
}

impl Zone {
    /// The points within `radius` of `center`.
    pub fn ball(center: Vec3, radius: f32) -> Self {
        Self { shape: Shape::Ball { center, radius }, transform: Mat4::IDENTITY }
    }

    /// The points within `bounds`.
    pub fn bounds(bounds: Bounds) -> Self {
        Self { shape: Shape::Box(bounds), transform: Mat4::IDENTITY }
    }

    /// The same numbers, in the space that `transform` takes the rest pose to. With an instance's transform, they are in the
    /// world. For a box that is turned, multiply the inverse of its own transform with that.
    #[must_use]
    pub fn in_space_of(self, transform: Mat4) -> Self {
        Self { transform, ..self }
    }

    fn check(&self) -> Result<()> {
        match self.shape {
            Shape::Ball { center, radius } => ensure!(
                is_coordinate(center) && (0.0..=MAX_COORDINATE).contains(&radius),
                "the ball at {center} of radius {radius} is not finite, or its radius is negative"
            ),
            Shape::Box(bounds) => bounds.check()?,
        }
        check_transform(self.transform)
    }

    /// The corners of a box in the rest pose that holds it.
    fn rest_bounds(&self) -> [DVec3; 2] {
        /// Covers the rounding of the inverse, as a fraction of the numbers' size.
        const ROUNDING: f64 = 1e-9;
        let (center, half) = match self.shape {
            Shape::Ball { center, radius } => (center.as_dvec3(), DVec3::splat(radius.into())),
            Shape::Box(Bounds { min, max }) => {
                (min.as_dvec3().midpoint(max.as_dvec3()), (max.as_dvec3() - min.as_dvec3()) / 2.0)
            }
        };
        let to_rest: DMat4 = self.transform.as_dmat4().inverse();
        let (center, half) = (to_rest.transform_point3(center), to_rest.abs().transform_vector3(half));
        let half = half + ROUNDING * (center.abs() + half).max_element();
        [center - half, center + half]
    }

    fn holds(&self, point: Vec3) -> bool {
        let point = self.transform.as_dmat4().transform_point3(point.as_dvec3());
        match self.shape {
            Shape::Ball { center, radius } => point.distance(center.as_dvec3()) <= f64::from(radius),
            Shape::Box(Bounds { min, max }) => point.cmpge(min.as_dvec3()).all() && point.cmple(max.as_dvec3()).all(),
        }
    }
}

impl SpriteLayer {
    /// The sprites whose centres are in a zone, from the bottom one up. The first call sorts the layer's sprites by place,
    /// and later ones look only at those nearby.
    pub fn sprites_in(&self, zone: &Zone) -> Result<Vec<SpriteId>> {
        zone.check()?;
        let near = self.table.centers.between(self.table.iter(), zone.rest_bounds());
        let is_inside = |entry: &&Entry| !entry.id.is_segment && zone.holds(entry.center);
        let mut found: Vec<&Entry> = near.filter_map(|slot| self.table.at(slot)).filter(is_inside).collect();
        found.sort_unstable_by_key(|entry| entry.rank());
        Ok(found.into_iter().rev().map(|entry| entry.id).collect())
    }

    /// Removes those sprites, and returns the handles that they had.
    pub fn remove_in(&mut self, zone: &Zone) -> Result<Vec<SpriteId>> {
        let found = self.sprites_in(zone)?;
        found.iter().try_for_each(|&id| self.remove(id).map(drop))?;
        Ok(found)
    }
}
