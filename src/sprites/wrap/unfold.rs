//! Laying points of a surface flat: outward from the first, by turning each one's tangent plane into
//! its neighbour's, and then evening out the stretch that curvature leaves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{Quat, Vec2, Vec3};

use super::samples::{Cloud, Point};

/// Rounds of the relaxation, the sweeps in each, and how far past its aim each moves a point.
const ROUNDS: usize = 4;
const SWEEPS: usize = 7;
const OVERSHOOT: f32 = 1.6;
/// Neighbours that are more spacings apart than this stay torn, for that round.
const TORN: f32 = 4.0;

/// A point with its flat place.
#[derive(Clone, Copy)]
pub(super) struct Laid {
    pub(super) point: Point,
    pub(super) flat: Vec2,
    /// The direction in its plane that is +x there.
    pub(super) right: Vec3,
}

impl Laid {
    /// The flat step to a neighbour. Dropping it along the two normals' mean keeps its length
    /// exactly across a crease, wherever between them that lies.
    fn step_to(&self, other: &Point) -> Vec2 {
        let (face, chord) = (self.point.face, other.at - self.point.at);
        let step = chord - (face + other.face) * (chord.dot(face) / (1.0 + face.dot(other.face)));
        Vec2::new(step.dot(self.right), step.dot(face.cross(self.right)))
    }

    fn lay(&self, point: Point) -> Self {
        let right = Quat::from_rotation_arc(self.point.face, point.face) * self.right;
        Self { point, flat: self.flat + self.step_to(&point), right }
    }
}

/// The points that can be reached through flat places that are `inside`.
pub(super) fn unfold(cloud: &Cloud, inside: impl Fn(Vec2) -> bool) -> Vec<Laid> {
    let plane =
        Laid { point: Point { at: Vec3::ZERO, face: Vec3::Z, normal: Vec3::Z }, flat: Vec2::ZERO, right: Vec3::X };
    let seed = Laid { flat: cloud.points[0].at.truncate(), ..plane.lay(cloud.points[0]) };
    let (mut laid, mut neighbours) = (Vec::<Laid>::new(), Vec::new());
    let (mut places, mut least) = (vec![None; cloud.points.len()], vec![f32::MAX; cloud.points.len()]);
    // Dijkstra's order. The bits of a float that is not negative sort as it does.
    let mut pending = BinaryHeap::from([Reverse((0, 0, None::<usize>))]);
    while let Some(Reverse((distance, index, parent))) = pending.pop() {
        let (distance, point) = (f32::from_bits(distance), cloud.points[index]);
        if distance > least[index] || places[index].is_some() {
            continue;
        }
        let (near, first) = (cloud.neighbours(index), parent.map_or(seed, |parent| laid[parent].lay(point)));
        // One path alone would carry its own twist. Those that came round another way do not count.
        let opinions = near.iter().filter_map(|&other| places[other]).map(|other: usize| laid[other].lay(point));
        let agreeing = opinions.filter(|other| other.flat.distance(first.flat) < 1.5 * cloud.spacing);
        let (flat, right, count) = agreeing
            .fold((first.flat, first.right, 1.0), |sum, other| (sum.0 + other.flat, sum.1 + other.right, sum.2 + 1.0));
        if parent.is_some() && !inside(flat / count) {
            continue;
        }
        places[index] = Some(laid.len());
        for &other in near.iter().filter(|&&other| places[other].is_none()) {
            let further =
                distance + first.step_to(&cloud.points[other]).length().max(cloud.points[other].at.distance(point.at));
            if further < least[other] {
                least[other] = further;
                pending.push(Reverse((further.to_bits(), other, Some(laid.len()))));
            }
        }
        laid.push(Laid { point, flat: flat / count, right: right.normalize_or(first.right) });
        neighbours.push(near);
    }
    let neighbours = neighbours.into_iter().map(|near| near.into_iter().filter_map(|other| places[other]).collect());
    relax(&mut laid, neighbours.collect(), cloud.spacing);
    laid
}

/// Moves each point to where its neighbours would put it, if each may turn but not stretch. That
/// shares out the squeeze on a dome, and zips up the wedge that a box's corner leaves. Ends that have
/// met round a limb are too far apart to be joined.
fn relax(laid: &mut [Laid], neighbours: Vec<Vec<usize>>, spacing: f32) {
    let edge = |own: usize, other: usize| {
        (other, laid[own].step_to(&laid[other].point), laid[other].step_to(&laid[own].point))
    };
    let edges: Vec<Vec<(usize, Vec2, Vec2)>> =
        neighbours.iter().enumerate().map(|(own, near)| near.iter().map(|&other| edge(own, other)).collect()).collect();
    let (start, mut turns) = (laid[0].flat, vec![Vec2::X; laid.len()]);
    for _ in 0..ROUNDS {
        let mut joined = edges.clone();
        let mut worst: f32 = 0.0;
        for (own, edges) in joined.iter_mut().enumerate() {
            edges.retain(|&(other, step, back)| {
                let gap = (laid[other].flat + (turns[other].rotate(back) - turns[own].rotate(step)) / 2.0)
                    .distance(laid[own].flat);
                worst = if gap < TORN * spacing { worst.max(gap) } else { worst };
                gap < TORN * spacing
            });
        }
        if worst < 0.05 * spacing {
            break;
        }
        for (own, edges) in (0..SWEEPS).flat_map(|_| joined.iter().enumerate()).filter(|(_, edges)| !edges.is_empty()) {
            let turn = |&(other, step, _): &(usize, Vec2, Vec2)| {
                let now = laid[other].flat - laid[own].flat;
                Vec2::new(step.dot(now), step.perp_dot(now))
            };
            turns[own] = edges.iter().map(turn).sum::<Vec2>().normalize_or(turns[own]);
            let aim = |&(other, step, back): &(usize, Vec2, Vec2)| {
                laid[other].flat + (turns[other].rotate(back) - turns[own].rotate(step)) / 2.0
            };
            let aim = edges.iter().map(aim).sum::<Vec2>() / edges.len() as f32;
            laid[own].flat = laid[own].flat.lerp(aim, OVERSHOOT);
        }
    }
    let drift = laid[0].flat - start;
    for (laid, turn) in laid.iter_mut().zip(turns) {
        laid.flat -= drift;
        laid.right = laid.right * turn.x - laid.point.face.cross(laid.right) * turn.y;
    }
}
