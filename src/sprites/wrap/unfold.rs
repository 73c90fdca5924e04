//! Laying points of a surface flat: outward from the first, by turning each one's tangent plane into
//! its neighbour's, and then evening out the stretch that curvature leaves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{Quat, Vec2, Vec3};

use super::ground::Point;
use super::samples::Cloud;

/// Rounds of the relaxation, the sweeps in each, and its over-relaxation factor.
const ROUNDS: usize = 4;
const SWEEPS: usize = 7;
const OVERSHOOT: f32 = 1.6;
/// Neighbours that are more spacings apart than this stay torn, for that round.
const TORN: f32 = 4.0;
/// Two estimates of a point's flat position that are within this many spacings came by the same way round.
const SAME_PATH: f32 = 1.5;
/// The relaxation ends when no neighbours disagree by more than this many spacings.
const CONVERGED: f32 = 0.05;

/// A point with its position in the flattened surface.
#[derive(Clone, Copy)]
pub(super) struct Unfolded {
    pub(super) point: Point,
    pub(super) flat: Vec2,
    /// The direction in its plane that is +x there.
    pub(super) right: Vec3,
}

impl Unfolded {
    /// The point that the others are laid out from. Its plane is the sprite's, tilted onto the surface.
    pub(super) fn first(point: Point) -> Self {
        Self { point, flat: point.at.truncate(), right: Quat::from_rotation_arc(Vec3::Z, point.face) * Vec3::X }
    }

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

/// The points that can be reached through flat positions that are `inside`.
pub(super) fn unfold(cloud: &Cloud, inside: impl Fn(Vec2) -> bool) -> Vec<Unfolded> {
    let seed = Unfolded::first(cloud.points[0]);
    let (mut unfolded, mut neighbours) = (Vec::<Unfolded>::new(), Vec::new());
    let (mut places, mut least) = (vec![None; cloud.points.len()], vec![f32::MAX; cloud.points.len()]);
    // Dijkstra's order. The bits of a float that is not negative sort as it does.
    let mut pending = BinaryHeap::from([Reverse((0, 0, None::<usize>))]);
    while let Some(Reverse((distance, index, parent))) = pending.pop() {
        let (distance, point) = (f32::from_bits(distance), cloud.points[index]);
        if distance > least[index] || places[index].is_some() {
            continue;
        }
        let (near, first) = (cloud.neighbours(index), parent.map_or(seed, |parent| unfolded[parent].lay(point)));
        // The estimates from all unfolded neighbours are averaged, since one path alone would accumulate its twist.
        let estimates = near.iter().filter_map(|&other| places[other]).map(|other: usize| unfolded[other].lay(point));
        let agreeing = estimates.filter(|other| other.flat.distance(first.flat) < SAME_PATH * cloud.spacing);
        let (flat, right, count) = agreeing
            .fold((first.flat, first.right, 1.0), |sum, other| (sum.0 + other.flat, sum.1 + other.right, sum.2 + 1.0));
        if parent.is_some() && !inside(flat / count) {
            continue;
        }
        places[index] = Some(unfolded.len());
        for &other in near.iter().filter(|&&other| places[other].is_none()) {
            let further =
                distance + first.step_to(&cloud.points[other]).length().max(cloud.points[other].at.distance(point.at));
            if further < least[other] {
                least[other] = further;
                pending.push(Reverse((further.to_bits(), other, Some(unfolded.len()))));
            }
        }
        unfolded.push(Unfolded { point, flat: flat / count, right: right.normalize_or(first.right) });
        neighbours.push(near);
    }
    let neighbours = neighbours.into_iter().map(|near| near.into_iter().filter_map(|other| places[other]).collect());
    relax(&mut unfolded, neighbours.collect(), cloud.spacing);
    unfolded
}

/// Moves each point to where its neighbours would put it, if each may turn but not stretch. That
/// spreads the compression on a dome, and closes the wedge that a box's corner leaves. Ends that have
/// met round a limb are too far apart to be joined.
fn relax(unfolded: &mut [Unfolded], neighbours: Vec<Vec<usize>>, spacing: f32) {
    let edge = |own: usize, other: usize| {
        (other, unfolded[own].step_to(&unfolded[other].point), unfolded[other].step_to(&unfolded[own].point))
    };
    let edges: Vec<Vec<(usize, Vec2, Vec2)>> =
        neighbours.iter().enumerate().map(|(own, near)| near.iter().map(|&other| edge(own, other)).collect()).collect();
    let (start, mut turns) = (unfolded[0].flat, vec![Vec2::X; unfolded.len()]);
    for _ in 0..ROUNDS {
        let mut joined = edges.clone();
        let mut worst: f32 = 0.0;
        for (own, edges) in joined.iter_mut().enumerate() {
            edges.retain(|&(other, step, back)| {
                let gap = (unfolded[other].flat + (turns[other].rotate(back) - turns[own].rotate(step)) / 2.0)
                    .distance(unfolded[own].flat);
                worst = if gap < TORN * spacing { worst.max(gap) } else { worst };
                gap < TORN * spacing
            });
        }
        if worst < CONVERGED * spacing {
            break;
        }
        for (own, edges) in (0..SWEEPS).flat_map(|_| joined.iter().enumerate()).filter(|(_, edges)| !edges.is_empty()) {
            let turn = |&(other, step, _): &(usize, Vec2, Vec2)| {
                let now = unfolded[other].flat - unfolded[own].flat;
                Vec2::new(step.dot(now), step.perp_dot(now))
            };
            turns[own] = edges.iter().map(turn).sum::<Vec2>().normalize_or(turns[own]);
            let target = |&(other, step, back): &(usize, Vec2, Vec2)| {
                unfolded[other].flat + (turns[other].rotate(back) - turns[own].rotate(step)) / 2.0
            };
            let target = edges.iter().map(target).sum::<Vec2>() / edges.len() as f32;
            unfolded[own].flat = unfolded[own].flat.lerp(target, OVERSHOOT);
        }
    }
    let drift = unfolded[0].flat - start;
    for (unfolded, turn) in unfolded.iter_mut().zip(turns) {
        unfolded.flat -= drift;
        unfolded.right = unfolded.right * turn.x - unfolded.point.face.cross(unfolded.right) * turn.y;
    }
}
