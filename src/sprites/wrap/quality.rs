//! Measuring how a fit would look: how much it covers, how much of it is seen, and how it is stretched or torn.

use glam::{IVec2, Mat2, Vec2, Vec3};

use super::fitted::Wrap;
use super::ground::{Ground, Point};
use super::survey::{Sample, Sight};
use crate::abi::sprites::UNFITTED_DEGREES;

/// The step of the finite differences, in spacings of the rays.
const STEP: f32 = 0.25;
/// A point's stretch counts for at most this many doublings.
const MAX_DOUBLINGS: f32 = 2.0;
/// Two rays have met the same sheet if their points are within this many spacings.
const SAME_SHEET: f32 = 3.0;
/// The pattern jumps between them if their distance in it differs from that on the surface by this many spacings.
const JUMP: f32 = 1.2;
/// Surface within this fraction of the mean half extent of the sub-sprites is what the sprite lies on.
const ON_THE_SHEET: f32 = 0.12;
/// Surface within this is detail that a viewer expects the sprite to show on too.
const NEAR_THE_SHEET: f32 = 0.3;
/// The pattern is counted in squares of this many rays a side, each of which is placed if any of the surface shows it.
const SQUARE_RAYS: i32 = 2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Quality {
    /// The area that it covers, over its own.
    pub(super) area: f32,
    /// How much of its pattern is anywhere on the surface, over the same for a parallel sprite.
    pub(super) placed: f32,
    /// How much of it a viewer sees from the top of its box, over the same.
    pub(super) seen: f32,
    /// The fraction of the sheet under it, as that viewer sees it, on which it does not show.
    pub(super) holes: f32,
    /// The same for all that the viewer sees near that sheet.
    pub(super) bare: f32,
    /// The mean number of doublings by which its pattern is stretched or squeezed.
    pub(super) stretch: f32,
    /// The fraction of the steps from one of the viewer's rays to the next over which its pattern jumps.
    pub(super) jumps: f32,
}

/// A point as a sprite has it.
#[derive(Clone, Copy)]
struct Shown {
    straight: Vec3,
    /// From −1 to 1 across the pattern.
    place: Vec2,
    /// From 0 to 1, but for the pattern's outline.
    visibility: f32,
}

impl Shown {
    fn is_in_pattern(self) -> bool {
        self.place.abs().max_element() <= 1.0 && self.straight.truncate().length() <= 1.0
    }

    fn opacity(self) -> f32 {
        if self.is_in_pattern() { self.visibility } else { 0.0 }
    }
}

/// A sprite's projection of the ground: by sub-sprites, or without any in parallel.
#[derive(Clone, Copy)]
pub(super) struct Projection<'a> {
    pub(super) ground: &'a Ground<'a>,
    pub(super) wrap: Option<&'a Wrap>,
}

impl Projection<'_> {
    fn show(self, at: Vec3, normal: Vec3) -> Shown {
        let (straight, visibility) = self.wrap.map_or((at, 1.0), |wrap| {
            let scale = wrap.radius() / self.ground.space.radius;
            let (straight, cosine, visibility) = wrap.straighten_in_space(at / scale, normal);
            let [start, end] = UNFITTED_DEGREES;
            (
                straight * scale,
                visibility * ((end - cosine.clamp(-1.0, 1.0).acos().to_degrees()) / (end - start)).clamp(0.0, 1.0),
            )
        });
        let in_box = self.ground.to_box.transform_point3(straight);
        Shown { straight, place: in_box.truncate(), visibility: if in_box.z.abs() <= 1.0 { visibility } else { 0.0 } }
    }

    /// The position in the pattern, in the ground's units.
    fn flat(self, shown: Shown) -> Vec2 {
        self.ground.sides[0] * shown.place.x + self.ground.sides[1] * shown.place.y
    }

    /// log2 of the most that the pattern is stretched or squeezed in any direction.
    fn doublings(self, point: Point, shown: Shown, step: f32) -> f32 {
        let (u, v) = point.face.any_orthonormal_pair();
        let [du, dv] =
            [u, v].map(|along| (self.flat(self.show(point.at + along * step, point.normal)) - self.flat(shown)) / step);
        // The singular values of the Jacobian are the sum and the difference of these two.
        let (sum, area) =
            (du.length_squared() + dv.length_squared(), 2.0 * Mat2::from_cols(du, dv).determinant().abs());
        let (mean, half_gap) = ((sum + area).sqrt() / 2.0, (sum - area).max(0.0).sqrt() / 2.0);
        (mean + half_gap).max((mean - half_gap).recip()).log2().min(MAX_DOUBLINGS)
    }

    /// The area that it covers of some samples, over its own.
    pub(super) fn area(self, samples: &[Sample], sight: &Sight) -> f32 {
        samples
            .iter()
            .map(|sample| sample.area * self.show(sample.point.at, sample.point.normal).opacity())
            .sum::<f32>()
            / sight.area
    }

    /// `samples` stand for all of the surface that it may show on.
    pub(super) fn measure(self, samples: &[Sample], sight: &Sight) -> Quality {
        let squares = (sight.size + SQUARE_RAYS - 1) / SQUARE_RAYS;
        let square_of = |place: Vec2| {
            let at = ((place + 1.0) / 2.0 * squares.as_vec2()).as_ivec2().clamp(IVec2::ZERO, squares - 1);
            (at.x + squares.x * at.y) as usize
        };
        let mut is_placed = vec![[false; 2]; squares.element_product() as usize];
        let (mut area, mut doublings) = (0.0, 0.0);
        for &Sample { point, area: own } in samples.iter().filter(|sample| sample.area > 0.0) {
            let shown = self.show(point.at, point.normal);
            if shown.opacity() > 0.0 {
                area += own * shown.opacity();
                doublings += own * shown.opacity() * self.doublings(point, shown, STEP * sight.spacing);
                is_placed[square_of(shown.place)][0] |= shown.opacity() > 0.5;
            }
        }
        let seen: Vec<Option<(Point, Shown)>> = sight
            .seen()
            .map(|hit| hit.map(|&Sample { point, .. }| (point, self.show(point.at, point.normal))))
            .collect();
        for (point, _) in seen.iter().flatten() {
            is_placed[square_of(self.ground.to_box.transform_point3(point.at).truncate())][1] = true;
        }
        let [placed, placed_in_parallel] =
            [0, 1].map(|which| is_placed.iter().filter(|square| square[which]).count() as f32);
        let shown = || seen.iter().flatten().map(|(_, shown)| *shown);
        let bare_within = |height: f32| {
            let near = || shown().filter(|own| own.is_in_pattern() && own.straight.z.abs() < height * self.ground.half);
            ratio(near().map(|own| 1.0 - own.visibility).sum(), near().count() as f32, 0.0)
        };
        Quality {
            area: area / sight.area,
            placed: ratio(placed, placed_in_parallel, 1.0),
            seen: ratio(shown().map(Shown::opacity).sum(), shown().count() as f32, 1.0),
            holes: bare_within(ON_THE_SHEET),
            bare: bare_within(NEAR_THE_SHEET),
            stretch: ratio(doublings, area, 0.0),
            jumps: self.jumps(&seen, sight),
        }
    }

    fn jumps(self, seen: &[Option<(Point, Shown)>], sight: &Sight) -> f32 {
        let (columns, mut steps, mut jumps) = (sight.size.x as usize, 0.0, 0.0);
        let along_rows = (0..seen.len()).filter(|ray| (ray + 1) % columns != 0).map(|ray| (ray, ray + 1));
        for (from, to) in along_rows.chain((columns..seen.len()).map(|ray| (ray - columns, ray))) {
            let Some(((start, a), (end, b))) = seen[from].zip(seen[to]) else { continue };
            let (chord, weight) = (end.at - start.at, a.opacity().min(b.opacity()));
            if weight > 0.0 && chord.length() < SAME_SHEET * sight.spacing {
                // What the step rises above the sub-sprites is no distance in the pattern.
                let in_pattern = (self.flat(b) - self.flat(a)).extend(b.straight.z - a.straight.z);
                steps += weight;
                jumps += if (in_pattern.length() - chord.length()).abs() > JUMP * sight.spacing { weight } else { 0.0 };
            }
        }
        ratio(jumps, steps, 0.0)
    }
}

fn ratio(part: f32, whole: f32, otherwise: f32) -> f32 {
    if whole > 0.0 { part / whole } else { otherwise }
}
