//! Which of many points lie within a distance of a place.

use std::ops::Range;

use glam::{IVec3, Vec3};
use hashbrown::HashMap;

/// A hashed grid. A search takes time in proportion to what it finds, if its radius is about a cell.
pub(crate) struct Nearby {
    origin: Vec3,
    cell: f32,
    /// The points and their numbers, cell after cell.
    points: Vec<(Vec3, u32)>,
    cells: HashMap<IVec3, Range<usize>>,
}

impl Nearby {
    pub(crate) fn new(points: impl Iterator<Item = Vec3>, cell: f32) -> Self {
        let mut points: Vec<(Vec3, u32)> = points.zip(0..).collect();
        let origin = points.first().map_or(Vec3::ZERO, |point| point.0);
        let mut grid = Self { origin, cell, points: Vec::new(), cells: HashMap::new() };
        points.sort_by_cached_key(|point| grid.cell_of(point.0).to_array());
        for (index, point) in points.iter().enumerate() {
            grid.cells.entry(grid.cell_of(point.0)).or_insert(index..index).end += 1;
        }
        Self { points, ..grid }
    }

    /// Calls `visit` with the number of each point within `radius`.
    pub(crate) fn for_within(&self, center: Vec3, radius: f32, mut visit: impl FnMut(usize)) {
        let mut search = |range: Range<usize>| {
            let near = self.points[range].iter().filter(|point| point.0.distance_squared(center) <= radius * radius);
            near.for_each(|point| visit(point.1 as usize));
        };
        let (low, high) = (self.cell_of(center - radius), self.cell_of(center + radius));
        if (high.as_vec3() - low.as_vec3() + 1.0).element_product() > self.points.len() as f32 {
            return search(0..self.points.len());
        }
        for (x, y) in (low.x..=high.x).flat_map(|x| (low.y..=high.y).map(move |y| (x, y))) {
            (low.z..=high.z).filter_map(|z| self.cells.get(&IVec3::new(x, y, z))).cloned().for_each(&mut search);
        }
    }

    fn cell_of(&self, point: Vec3) -> IVec3 {
        ((point - self.origin) / self.cell).floor().as_ivec3()
    }
}
