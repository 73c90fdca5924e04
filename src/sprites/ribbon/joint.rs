//! The places at which a ribbon's segments meet, and the planes that divide them there.

use glam::DVec3;

/// A plane is square to the chord between the points this many half widths before and after its joint. Neighbouring planes
/// then do not cross within the ribbon, even where it turns by a right angle on the spot.
const CUT_REACH: f64 = 3.0;
/// A plane is of no use if the cosine between its normal and a segment beside it is under this, as in a hairpin bend.
const MIN_CUT_COSINE: f64 = 0.25;

/// A point of a ribbon's centre line.
#[derive(Clone, Copy, Debug)]
pub(in crate::sprites) struct Joint {
    pub(super) position: DVec3,
    pub(super) normal: DVec3,
    pub(super) half_width: f64,
    /// The unit directions in which the ribbon arrives and leaves. They differ only at a corner.
    pub(super) tangents: [DVec3; 2],
    /// The unit normals of the planes at which the segment before it ends, and the one after it starts. They differ only
    /// where the ribbon turns back.
    pub(super) cuts: [DVec3; 2],
    /// The part that it lies on, unless it found no surface.
    pub(super) part: Option<u32>,
    /// Whether it lies on the back of its triangle.
    pub(super) back: bool,
    /// The length of the ribbon before it, with the ribbon's offset.
    pub(in crate::sprites) distance: f64,
    /// Whether it is one of the ribbon's own points.
    pub(in crate::sprites) is_point: bool,
}

/// The first of some joints whose plane depends on the joint `number`.
pub(in crate::sprites) fn first_within_reach(joints: &[Joint], number: usize) -> usize {
    let Joint { distance, half_width, .. } = joints[number];
    joints.partition_point(|joint| joint.distance < distance - CUT_REACH * half_width).saturating_sub(1)
}

/// Sets the planes of the joints from `first` on.
pub(in crate::sprites) fn set_cuts(joints: &mut [Joint], first: usize) {
    for number in first..joints.len() {
        joints[number].cuts = cuts(joints, number);
    }
}

fn cuts(joints: &[Joint], number: usize) -> [DVec3; 2] {
    let (joint @ Joint { tangents: [arriving, leaving], .. }, last) = (joints[number], joints.len() - 1);
    if number == 0 || number == last {
        return joint.tangents;
    }
    let chords = [
        (joint.position - joints[number - 1].position, arriving),
        (joints[number + 1].position - joint.position, leaving),
    ]
    .map(|(chord, tangent)| chord.normalize_or(tangent));
    let reach = (CUT_REACH * joint.half_width)
        .min(joint.distance - joints[0].distance)
        .min(joints[last].distance - joint.distance);
    let smoothed = position_at(joints, joint.distance + reach) - position_at(joints, joint.distance - reach);
    // The edges of a corner's two legs meet only in its mitre.
    let preferred = if arriving == leaving { smoothed } else { arriving + leaving };
    let divides = |cut: &DVec3| chords.iter().all(|chord| chord.dot(*cut) >= MIN_CUT_COSINE);
    let cut = [preferred, chords[0] + chords[1]].into_iter().filter_map(DVec3::try_normalize).find(divides);
    cut.map_or(chords, |cut| [cut; 2])
}

/// The point at a distance along two or more joints.
fn position_at(joints: &[Joint], distance: f64) -> DVec3 {
    let after = joints.partition_point(|joint| joint.distance < distance).clamp(1, joints.len() - 1);
    let [from, to] = [joints[after - 1], joints[after]];
    from.position.lerp(to.position, (distance - from.distance) / (to.distance - from.distance).max(f64::MIN_POSITIVE))
}
