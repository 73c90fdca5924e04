//! Rasterizing a cell's triangles: every point of the surface that lies at the centre of each texel of its tile.

use glam::{DVec2, DVec3, Vec2};

use super::cell::Cell;
use super::geometry::Geometry;
use super::texel_set::{SIDE, TEXELS};
use crate::abi::cache::{CACHE_CELL_DEPTH, CACHE_DEPTH_BORDER};

/// Ends a texel's list.
const NONE: u32 = u32::MAX;
/// A centre this many texels outside a triangle counts as in it, so that none falls between two.
const OVERLAP: f64 = 1e-6;
/// Two samples that are this near in height are one, as on a shared edge. A depth guide could not tell them apart.
const SAME_HEIGHT: f32 = 0.005;
/// A triangle that misses a texel's centre needs no sample there if another's is within this many texels of it.
const NEAR_HEIGHT: f32 = 0.5;
/// A texel keeps at most this many samples, which bounds the work where a whole forest lies in one cell.
const MAX_SAMPLES: usize = 16;
const HEIGHTS: std::ops::Range<f64> = 1.0 - CACHE_DEPTH_BORDER as f64..(CACHE_CELL_DEPTH + CACHE_DEPTH_BORDER) as f64;

/// A triangle's plane at a texel's centre.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) height: f32,
    pub(super) slope: Vec2,
    pub(super) triangle: u32,
    /// 0 unless parts are kept apart.
    pub(super) part: u32,
    pub(super) texel: u16,
    /// Whether it stands for a triangle that the cell owns.
    pub(super) is_owned: bool,
    next: u32,
}

pub(super) struct Samples {
    pub(super) all: Vec<Sample>,
    first: [u32; TEXELS],
    /// Whether a texel has had more than it may keep.
    pub(super) is_crowded: bool,
}

/// A triangle in a tile's frame.
struct Triangle {
    corners: [DVec3; 3],
    slope: DVec2,
    /// Its own fields of every sample.
    sample: Sample,
}

impl Triangle {
    /// None if it is seen edge-on.
    fn new(corners @ [a, b, c]: [DVec3; 3], triangle: u32, part: u32, is_owned: bool) -> Option<Self> {
        let normal = (b - a).cross(c - a);
        let slope = normal.truncate() / -normal.z;
        let sample = Sample { height: 0.0, slope: slope.as_vec2(), triangle, part, texel: 0, is_owned, next: NONE };
        slope.is_finite().then_some(Self { corners, slope, sample })
    }

    fn edges(&self) -> [[DVec3; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }

    /// None if that is too far above or below the cell.
    #[inline]
    fn sample(&self, x: usize, y: usize) -> Option<Sample> {
        let from_corner = DVec2::new(x as f64 + 0.5, y as f64 + 0.5) - self.corners[0].truncate();
        let height = self.corners[0].z + self.slope.dot(from_corner);
        HEIGHTS.contains(&height).then_some(Sample {
            height: height as f32,
            texel: (y * SIDE + x) as u16,
            ..self.sample
        })
    }
}

/// The texels whose centres lie between two coordinates.
#[inline]
fn centers_between(low: f64, high: f64) -> std::ops::Range<usize> {
    // A cast rounds toward zero, and gives 0 for a negative number.
    ((low + 0.5 - OVERLAP) as usize)..((high + 0.5 + OVERLAP) as usize).min(SIDE)
}

impl Samples {
    pub(super) fn new(geometry: &Geometry, cell: &Cell, separates_parts: bool) -> Self {
        let (frame, mesh) = (geometry.grid.frame(cell.key), &*geometry.mesh);
        let triangle = |&triangle: &u32| {
            let part = if separates_parts { mesh.part_of(triangle as usize) } else { 0 };
            let is_owned = geometry.directions[triangle as usize].owning >> cell.key.direction & 1 != 0;
            Triangle::new(frame.in_tile(mesh.corners(triangle as usize)), triangle, part, is_owned)
        };
        let triangles: Vec<Triangle> = cell.triangles.iter().filter_map(triangle).collect();
        let mut samples = Self { all: Vec::with_capacity(TEXELS), first: [NONE; TEXELS], is_crowded: false };
        triangles.iter().for_each(|triangle| samples.add_inside(triangle));
        for triangle in triangles.iter().filter(|triangle| triangle.sample.is_owned) {
            triangle.edges().into_iter().for_each(|edge| samples.add_along(triangle, edge));
        }
        samples
    }

    /// The indices of a texel's samples.
    #[inline]
    pub(super) fn at(&self, texel: usize) -> impl Iterator<Item = usize> {
        let exists = |index: u32| (index != NONE).then_some(index as usize);
        std::iter::successors(exists(self.first[texel]), move |&index| exists(self.all[index].next))
    }

    /// Adds a sample, unless its texel has one of the same part that `stands_for` it.
    #[inline]
    fn add(&mut self, sample: Sample, stands_for: impl Fn(&Sample) -> bool) {
        let (texel, mut count) = (usize::from(sample.texel), 0);
        let mut index = self.first[texel];
        while let Some(other) = self.all.get_mut(index as usize) {
            if other.part == sample.part && stands_for(other) {
                other.is_owned |= sample.is_owned;
                return;
            }
            (index, count) = (other.next, count + 1);
        }
        if count == MAX_SAMPLES {
            self.is_crowded = true;
        } else {
            let next = std::mem::replace(&mut self.first[texel], self.all.len() as u32);
            self.all.push(Sample { next, ..sample });
        }
    }

    fn add_inside(&mut self, triangle: &Triangle) {
        let [a, b, c] = triangle.corners;
        for y in centers_between(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y)) {
            let (center, mut low, mut high) = (y as f64 + 0.5, f64::MAX, f64::MIN);
            for [from, to] in triangle.edges() {
                if (from.y.min(to.y) - OVERLAP..=from.y.max(to.y) + OVERLAP).contains(&center) && from.y != to.y {
                    let x = from.x + (to.x - from.x) * ((center - from.y) / (to.y - from.y)).clamp(0.0, 1.0);
                    (low, high) = (low.min(x), high.max(x));
                }
            }
            for sample in centers_between(low, high).filter_map(|x| triangle.sample(x, y)) {
                self.add(sample, |other| (other.height - sample.height).abs() < SAME_HEIGHT);
            }
        }
    }

    /// Makes sure that each texel along an edge has a sample near it. A rope or a speck may miss every centre.
    fn add_along(&mut self, triangle: &Triangle, [from, to]: [DVec3; 2]) {
        let (from, along) = (from.truncate(), (to - from).truncate());
        let (mut enters, mut leaves) = (0f64, 1f64);
        let (min, max) = (from.min(from + along), from.max(from + along));
        for axis in (0..2).filter(|&axis| min[axis] < 0.0 || max[axis] > SIDE as f64) {
            let ends = [0.0, SIDE as f64].map(|border| (border - from[axis]) / along[axis]);
            (enters, leaves) = (enters.max(ends[0].min(ends[1])), leaves.min(ends[0].max(ends[1])));
        }
        if enters > leaves {
            return;
        }
        let steps = ((leaves - enters) * along.abs().max_element()) as usize + 1;
        let stride = along * ((leaves - enters) / steps as f64);
        for step in 0..steps {
            let at = from + along * enters + stride * step as f64;
            let [x, y] = at.to_array().map(|coordinate| (coordinate as usize).min(SIDE - 1));
            if let Some(sample) = triangle.sample(x, y) {
                let from_center = (at - DVec2::new(x as f64 + 0.5, y as f64 + 0.5)).as_vec2();
                // Their planes come near each other somewhere between the centre and the edge.
                self.add(sample, |other| {
                    let at_center = other.height - sample.height;
                    let at_edge = at_center + (other.slope - sample.slope).dot(from_center);
                    at_center.min(at_edge) < NEAR_HEIGHT && at_center.max(at_edge) > -NEAR_HEIGHT
                });
            }
        }
    }
}
