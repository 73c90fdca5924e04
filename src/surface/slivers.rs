//! A hierarchy of a mesh's long thin triangles.
//!
//! The box round a slanted sliver holds much of the mesh, so a hierarchy of boxes returns nearly all slivers for every
//! cube. They get a hierarchy of capsules instead. A capsule round many neighbouring slivers may also stand in for them.

use std::ops::ControlFlow;

use glam::DVec3;
use parry3d::bounding_volume::Aabb;
use parry3d::partitioning::Bvh;

use super::overlap::segment_in_cube;

/// A sliver is at least this many times longer than it is wide.
const MIN_ASPECT: f64 = 16.0;
/// A mesh in which under one triangle in this many is a sliver keeps them with the others.
const RARE: usize = 64;

/// All points within a distance of a line segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Capsule {
    pub(crate) ends: [DVec3; 2],
    pub(crate) radius: f64,
}

/// A part of the surface.
#[derive(Clone, Copy)]
pub(crate) enum Piece {
    Triangle(usize),
    /// It holds some triangles.
    Capsule(Capsule),
}

/// A node of the hierarchy. Its two children follow it, each with its own descendants.
#[derive(Clone, Copy, Debug)]
struct Bundle {
    capsule: Capsule,
    /// How many slivers it holds, and the first of them.
    count: usize,
    triangle: usize,
}

#[derive(Debug)]
pub(super) struct Slivers {
    bundles: Vec<Bundle>,
    /// The boxes of the mesh's other triangles, by their places in `other_triangles`.
    others: Bvh,
    other_triangles: Vec<usize>,
}

impl Slivers {
    /// None if the mesh has too few for it to matter.
    /// `bvh_of` makes the hierarchy of some triangles' boxes.
    pub(super) fn new(
        triangles: impl ExactSizeIterator<Item = [DVec3; 3]>,
        bvh_of: impl FnOnce(&[usize]) -> Bvh,
    ) -> Option<Self> {
        let (count, mut slivers, mut other_triangles) = (triangles.len(), Vec::new(), Vec::new());
        for (triangle, corners) in triangles.enumerate() {
            match capsule_of_sliver(corners) {
                Some(capsule) => slivers.push(Bundle { capsule, count: 1, triangle }),
                None => other_triangles.push(triangle),
            }
        }
        if slivers.len() <= count / RARE {
            return None;
        }
        let mut bundles = Vec::with_capacity(2 * slivers.len());
        add_bundles(&mut slivers, &mut bundles);
        Some(Self { bundles, others: bvh_of(&other_triangles), other_triangles })
    }

    /// The triangles that are no slivers, and whose boxes meet this one.
    pub(super) fn others_in<'a>(&'a self, bounds: &'a Aabb) -> impl Iterator<Item = usize> {
        self.others.intersect_aabb(bounds).map(|place| self.other_triangles[place as usize])
    }

    /// Calls `visit` with pieces that hold all slivers in a cube, until it breaks. Capsules are under `max_radius`.
    pub(super) fn for_pieces_near(
        &self,
        center: DVec3,
        half: f64,
        max_radius: f64,
        mut visit: impl FnMut(Piece) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut next = 0;
        while let Some(&Bundle { capsule, count, triangle }) = self.bundles.get(next) {
            let meets = segment_in_cube(capsule.ends, center, half + capsule.radius).is_some();
            let is_thin = capsule.radius < max_radius;
            if meets && is_thin {
                visit(Piece::Capsule(capsule))?;
            } else if meets && count == 1 {
                visit(Piece::Triangle(triangle))?;
            }
            next += if meets && !is_thin { 1 } else { 2 * count - 1 };
        }
        ControlFlow::Continue(())
    }
}

/// The capsule round a triangle's longest edge, if it is a sliver.
fn capsule_of_sliver([a, b, c]: [DVec3; 3]) -> Option<Capsule> {
    let length = |[start, end]: &[DVec3; 2]| start.distance_squared(*end);
    let [start, end] = [[a, b], [b, c], [c, a]].into_iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let along = end - start;
    let radius = (b - a).cross(c - a).length() / along.length();
    // Parallel slivers must run the same way, so that their ends are near each other.
    let ends = if along[along.abs().max_position()] > 0.0 { [start, end] } else { [end, start] };
    (MIN_ASPECT * radius < along.length()).then_some(Capsule { ends, radius })
}

/// Adds the node for some slivers, and then those for each half of them.
fn add_bundles(slivers: &mut [Bundle], bundles: &mut Vec<Bundle>) {
    if let [only] = slivers {
        return bundles.push(*only);
    }
    let [starts, ends] = [0, 1].map(|end| {
        let points = slivers.iter().map(|sliver| sliver.capsule.ends[end]);
        points.fold([DVec3::MAX, DVec3::MIN], |[min, max], point| [min.min(point), max.max(point)])
    });
    let middle = [starts, ends].map(|[min, max]| min.midpoint(max));
    let reach = |&Bundle { capsule: Capsule { ends: [start, end], radius }, .. }: &Bundle| {
        start.distance_squared(middle[0]).max(end.distance_squared(middle[1])).sqrt() + radius
    };
    let capsule = Capsule { ends: middle, radius: slivers.iter().map(reach).fold(0.0, f64::max) };
    bundles.push(Bundle { capsule, count: slivers.len(), triangle: slivers[0].triangle });

    // They are halved along the coordinate of either end that varies most.
    let spreads = [starts, ends].map(|[min, max]| max - min);
    let end = usize::from(spreads[1].max_element() > spreads[0].max_element());
    let (axis, half) = (spreads[end].max_position(), slivers.len() / 2);
    slivers.select_nth_unstable_by(half, |a, b| a.capsule.ends[end][axis].total_cmp(&b.capsule.ends[end][axis]));
    let (lower, upper) = slivers.split_at_mut(half);
    add_bundles(lower, bundles);
    add_bundles(upper, bundles);
}
