//! A cell of a surface's grid, with the triangles that its tile may hold.

use glam::{DVec3, UVec3};

use super::geometry::Geometry;
use super::grid::{CELL_SIZE, CELL_START, Key};
use crate::abi::cache::{CACHE_BORDER, CACHE_DEPTH_BORDER};
use crate::surface::{Bounds, triangle_in_cube, triangle_meets_cube};

/// A pixel's position may be this many texels off its triangle, by rounding.
const ROUNDING: DVec3 = DVec3::new(0.25, 0.25, 1.0);
/// How far a tile reaches past its cell. As a fraction of the cell it must be the same along each axis, here and above.
const BORDER: DVec3 = DVec3::new(CACHE_BORDER as f64, CACHE_BORDER as f64, CACHE_DEPTH_BORDER as f64);
const _: () = assert!(BORDER.x / CELL_SIZE.x <= BORDER.z / CELL_SIZE.z);

pub(super) struct Cell {
    pub(super) key: Key,
    /// Those that it owns come first.
    pub(super) triangles: Box<[u32]>,
    owned_count: usize,
    /// The box round what lies in it of the triangles that it owns, and that round their normals.
    pub(super) bounds: Bounds,
    pub(super) normals: Bounds,
    /// The least that any of those normals faces along its axis.
    pub(super) min_facing: f32,
}

/// A cell that is being gathered. Its box is in cells from the first corner of the one that is split.
struct Gathered {
    owned: Vec<u32>,
    others: Vec<u32>,
    corners: [DVec3; 2],
}

impl Default for Gathered {
    fn default() -> Self {
        Self { owned: Vec::new(), others: Vec::new(), corners: [DVec3::MAX, DVec3::MIN] }
    }
}

impl Cell {
    /// The cell of level 0, which holds the whole mesh. None if it owns no triangle.
    pub(super) fn root(geometry: &Geometry, key: Key) -> Option<Self> {
        let (mut owned, mut others, bit) = (Vec::new(), Vec::new(), 1 << key.direction);
        for (directions, triangle) in geometry.directions.iter().zip(0..).filter(|(own, _)| own.holding & bit != 0) {
            if directions.owning & bit != 0 { owned.push(triangle) } else { others.push(triangle) }
        }
        Self::new(geometry, key, [owned, others], geometry.mesh.bounds())
    }

    fn new(geometry: &Geometry, key: Key, [owned, others]: [Vec<u32>; 2], bounds: Bounds) -> Option<Self> {
        if owned.is_empty() {
            return None;
        }
        let normals = owned.iter().map(|&triangle| geometry.normals[triangle as usize]);
        Some(Self {
            key,
            bounds,
            normals: Bounds::around(normals.clone()),
            min_facing: normals.map(|normal| normal[key.axis() as usize].abs()).fold(1.0, f32::min),
            owned_count: owned.len(),
            triangles: [owned, others].concat().into(),
        })
    }

    pub(super) fn owned(&self) -> &[u32] {
        &self.triangles[..self.owned_count]
    }

    /// The cells of the next level that own a triangle.
    pub(super) fn children(&self, geometry: &Geometry) -> Vec<Self> {
        let (frame, to_cells) = (geometry.grid.frame(self.key.child(0)), CELL_SIZE.recip());
        let (held_half, owned_half) = (0.5 + BORDER.z * to_cells.z, 0.5 + ROUNDING.z * to_cells.z);
        let mut children: [Gathered; 8] = Default::default();
        for (number, &triangle) in self.triangles.iter().enumerate() {
            let corners = frame.in_tile(geometry.mesh.corners(triangle as usize));
            let corners @ [a, b, c] = corners.map(|corner| (corner - CELL_START) * to_cells);
            let (min, max) = (a.min(b).min(c), a.max(b).max(c));
            // The box of a small triangle is close enough to it.
            let is_small = (max - min).max_element() < 0.25;
            let near = |center: f64| {
                (max.cmpge(DVec3::splat(center - held_half)) & min.cmple(DVec3::splat(center + held_half))).bitmask()
            };
            let (lower, upper) = (near(0.5), near(1.5));
            for octant in (0..8u32).filter(|octant| octant & upper | !octant & lower == 7) {
                let center = UVec3::new(0, 1, 2).map(|bit| octant >> bit & 1).as_dvec3() + 0.5;
                let child = &mut children[octant as usize];
                let is_near =
                    number < self.owned_count && (max - center).min(center - min).min_element() >= -owned_half;
                if is_near && let Some([min, max]) = triangle_in_cube(corners, center, owned_half) {
                    child.owned.push(triangle);
                    child.corners = [child.corners[0].min(min), child.corners[1].max(max)];
                } else if is_small || triangle_meets_cube(corners, center, held_half) {
                    child.others.push(triangle);
                }
            }
        }
        let finish = |(octant, Gathered { owned, others, corners }): (usize, Gathered)| {
            let bounds = frame.at_rest(corners.map(|corner| corner * CELL_SIZE + CELL_START));
            Self::new(geometry, self.key.child(octant), [owned, others], bounds)
        };
        children.into_iter().enumerate().filter_map(finish).collect()
    }

    /// A box round all that its tile and the finer ones in it may hold, and `margin` texels more.
    pub(super) fn reach(&self, geometry: &Geometry, margin: f64) -> Bounds {
        let corners = [CELL_START - BORDER - margin, CELL_START + CELL_SIZE + BORDER + margin];
        geometry.grid.frame(self.key).at_rest(corners)
    }
}
