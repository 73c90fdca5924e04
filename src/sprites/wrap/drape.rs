//! Draping a stiff sheet over a surface, which finds its broad shape under planks, rails and ropes.
//!
//! The sheet is a lattice in the sprite's plane. It is laid outward from the centre. Each node first goes straight on from
//! those before it, and then settles on the samples near it. Their area vectors are summed, in which the sides of a bump
//! cancel. Where there are few, as over a gap or along a rope, it keeps going straight.

use glam::{IVec2, Quat, Vec3};
use hashbrown::HashMap;

use super::ground::{Ground, Point};
use super::survey::Sample;
use super::unfold::Unfolded;
use crate::base::smoothstep;
use crate::surface::Nearby;

/// A node settles on the samples within this many spacings along the sheet, and the second number across it.
const REACH: f32 = 3.0;
const DEPTH: f32 = 2.0;
/// A sample whose normal has a lesser cosine with the sheet's is on the other side of a wall.
const OTHER_SIDE_COSINE: f32 = -0.3;
/// A node settles not at all, and in full, where the samples fill these fractions of its disc.
const SUPPORT: [f32; 2] = [0.1, 0.5];
/// The centre settles this often, since the sprite may be at a slant to the surface.
const FIRST_ROUNDS: usize = 3;

/// The nodes, from the centre outward.
pub(super) fn drape(ground: &Ground<'_>, samples: &[Sample]) -> Vec<Unfolded> {
    let (spacing, last) = (ground.spacing, ground.spacing.recip() as i32);
    let nearby = Nearby::new(samples.iter().map(|sample| sample.point.at), REACH * spacing);
    let mut places: Vec<IVec2> = (-last..=last).flat_map(|y| (-last..=last).map(move |x| IVec2::new(x, y))).collect();
    places.retain(|place| ground.is_near_sprite(place.as_vec2() * spacing));
    places.sort_by_key(|place| place.length_squared());

    let (mut nodes, mut numbers) = (Vec::<Unfolded>::new(), HashMap::new());
    for place in places {
        let flat = place.as_vec2() * spacing;
        let around = (0..9).map(|step| place + IVec2::new(step % 3 - 1, step / 3 - 1));
        let (mut at, mut normal, mut right, mut count) = (Vec3::ZERO, Vec3::ZERO, Vec3::ZERO, 0.0);
        for other in around.filter_map(|other| numbers.get(&other)).map(|&number: &usize| &nodes[number]) {
            let step = flat - other.flat;
            at += other.point.at + other.right * step.x + other.point.face.cross(other.right) * step.y;
            (normal, right, count) = (normal + other.point.face, right + other.right, count + 1.0);
        }
        let (at, normal) = (if count > 0.0 { at / count } else { flat.extend(0.0) }, normal.normalize_or(Vec3::Z));
        let right =
            right.reject_from_normalized(normal).normalize_or(Quat::from_rotation_arc(Vec3::Z, normal) * Vec3::X);
        let mut node = Unfolded { point: Point { at, face: normal, normal }, flat, right };
        for _ in 0..if nodes.is_empty() { FIRST_ROUNDS } else { 1 } {
            node = settled(node, samples, &nearby, spacing);
        }
        numbers.insert(place, nodes.len());
        nodes.push(node);
    }
    nodes
}

fn settled(node: Unfolded, samples: &[Sample], nearby: &Nearby, spacing: f32) -> Unfolded {
    let (Point { at, face: normal, .. }, reach) = (node.point, REACH * spacing);
    let (mut area_vector, mut heights, mut support) = (Vec3::ZERO, 0.0, 0.0);
    nearby.for_within(at, reach, |index| {
        let Sample { point, area } = samples[index];
        let (offset, cosine) = (point.at - at, point.face.dot(normal));
        let height = offset.dot(normal);
        if cosine > OTHER_SIDE_COSINE {
            let weight = area
                * (1.0 - offset.length_squared() / (reach * reach))
                * smoothstep(DEPTH * spacing, 0.0, height.abs());
            area_vector += point.face * weight;
            heights += height * weight * cosine.max(0.0);
            support += weight * cosine.max(0.0);
        }
    });
    // That weight sums to half of a flat disc's area.
    let trust = smoothstep(SUPPORT[0], SUPPORT[1], support / (0.5 * std::f32::consts::PI * reach * reach));
    if trust == 0.0 {
        return node;
    }
    let face = normal.lerp(area_vector.normalize_or(normal), trust).normalize_or(normal);
    let point = Point { at: at + normal * (trust * heights / support), face, normal: face };
    Unfolded { point, right: Quat::from_rotation_arc(normal, face) * node.right, ..node }
}
