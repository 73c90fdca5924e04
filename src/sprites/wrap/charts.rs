//! Sub-sprites: parallel projections, each fitted to one part of the unfolded surface, and mixed by
//! weight. glsl/include/texsprite/projectors.glsl mixes them in the same way.

use glam::{Mat3, Vec2, Vec3};

use super::unfold::Unfolded;
use crate::abi::sprites::{
    SUB_SPRITE_BASE_COST, SUB_SPRITE_HEIGHT_COST, SUB_SPRITE_TURN_COST, SubSpriteRecord, TEAR_DISTANCES,
};
use crate::base::smoothstep;
use crate::sprites::record::projector_numbers;

/// A point needs a sub-sprite of its own if the cosine between its normal and its sub-sprites' is under this.
const WELL_FACED: f32 = 0.8;
/// The weight of the term that pulls a fit toward the unfolded axes, as a squared length. It settles what the points
/// leave open.
const STIFFNESS: f32 = 0.0015;

/// A point's error counts for at most this many tolerances. Otherwise a tear would attract every sub-sprite.
const MAX_COUNTED_ERROR: f32 = 12.0;
/// A sub-sprite is fitted only to the points where it has at least this fraction of the total weight.
const MIN_WEIGHT_FRACTION: f32 = 0.02;
/// Just under what a record can hold.
const MAX_GRADIENT: f32 = 3.9;
/// Further rounds of fitting, after the last sub-sprite has been added.
const FINAL_REFITS: usize = 3;

/// What a sub-sprite is fitted to.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    /// The unfolded points.
    Direct,
    /// Its own values, less the error of the mix. A mix of good direct fits is still biased where the surface curves.
    Correct,
}

/// One sub-sprite.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chart {
    at: Vec3,
    outward: Vec3,
    flat: Vec2,
    /// The gradients of the flat place's x and y.
    rows: [Vec3; 2],
}

/// A point of the surface, flattened by the mix of sub-sprites.
pub(super) struct Straight {
    pub(super) at: Vec3,
    /// The cosine between its normal and theirs.
    pub(super) cosine: f32,
    /// Their total weight.
    pub(super) weight: f32,
}

impl Chart {
    pub(super) fn at(unfolded: &Unfolded) -> Self {
        Self { at: unfolded.point.at, outward: unfolded.point.normal, flat: unfolded.flat, rows: axes(unfolded) }
    }

    /// A point's flat place and height, and this sub-sprite's weight there.
    fn apply(&self, at: Vec3, normal: Vec3) -> (Vec3, f32) {
        let offset = at - self.at;
        let straight = Vec3::from([self.rows[0], self.rows[1], self.outward].map(|row| row.dot(offset)));
        // The square of the turn tolerates small wrinkles, and still tells a crease's sides apart.
        let turn = 1.0 - normal.dot(self.outward);
        let weight = 1.0
            / (SUB_SPRITE_BASE_COST
                + offset.length_squared()
                + SUB_SPRITE_HEIGHT_COST * straight.z * straight.z
                + SUB_SPRITE_TURN_COST * turn * turn);
        (straight + self.flat.extend(0.0), (weight * weight) * (weight * weight))
    }

    pub(super) fn record(&self) -> SubSpriteRecord {
        SubSpriteRecord {
            center: projector_numbers(self.at, self.flat.x),
            normal: projector_numbers(self.outward, self.flat.y),
            gradient_x: projector_numbers(self.rows[0], 0.0),
            gradient_y: projector_numbers(self.rows[1], 0.0),
        }
    }
}

fn axes(unfolded: &Unfolded) -> [Vec3; 2] {
    [unfolded.right, unfolded.point.face.cross(unfolded.right)]
}

/// From 1 down to 0 for two flat places that lie on either side of a tear.
fn agreement(a: Vec2, b: Vec2) -> f32 {
    smoothstep(TEAR_DISTANCES[1], TEAR_DISTANCES[0], a.distance(b))
}

pub(super) fn mix(charts: &[Chart], at: Vec3, normal: Vec3) -> Straight {
    let (mut sum, mut outward, mut total) = (Vec3::ZERO, Vec3::ZERO, 1e-30);
    for chart in charts {
        let (straight, weight) = chart.apply(at, normal);
        let agreed = agreement(straight.truncate(), sum.truncate() / total);
        let (kept, weight) = if weight > total { (agreed, weight) } else { (1.0, agreed * weight) };
        (sum, outward, total) =
            (sum * kept + straight * weight, outward * kept + chart.outward * weight, total * kept + weight);
    }
    Straight { at: sum / total, cosine: outward.normalize_or_zero().dot(normal), weight: total }
}

/// Adds sub-sprites where the error is, until none is above `tolerance` or there are `max_charts`.
pub(super) fn fit(unfolded: &[Unfolded], max_charts: usize, tolerance: f32) -> Vec<Chart> {
    let mut charts = vec![Chart::at(&unfolded[0])];
    loop {
        refit(&mut charts, unfolded, Fit::Direct);
        refit(&mut charts, unfolded, Fit::Correct);
        // For each sub-sprite, the sum of the errors where it leads, and the worst of them.
        let mut errors = vec![(0.0, 0.0, 0); charts.len()];
        for (index, Unfolded { point, flat, .. }) in unfolded.iter().enumerate() {
            let straight = mix(&charts, point.at, point.normal);
            let error =
                (straight.at.truncate().distance(*flat) / tolerance).max((1.0 - straight.cosine) / (1.0 - WELL_FACED));
            if error > 1.0 {
                let weights = charts.iter().map(|chart| chart.apply(point.at, point.normal).1).enumerate();
                let (sum, worst, place) =
                    &mut errors[weights.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)];
                *sum += error.min(MAX_COUNTED_ERROR).powi(2);
                if error > *worst {
                    (*worst, *place) = (error, index);
                }
            }
        }
        match errors.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((sum, _, place)) if sum > 0.0 && charts.len() < max_charts => charts.push(Chart::at(&unfolded[place])),
            _ => break,
        }
    }
    for _ in 0..FINAL_REFITS {
        refit(&mut charts, unfolded, Fit::Correct);
    }
    charts
}

/// Weighted sums over the points, relative to a sub-sprite's own place.
#[derive(Clone, Copy)]
struct Moments {
    weight: f32,
    at: Vec3,
    normal: Vec3,
    flat: Vec2,
    axes: [Vec3; 2],
    squares: Mat3,
    products: [Vec3; 2],
}

/// Moves each sub-sprite to the middle of the points that it weighs on, and fits it to them by least squares.
fn refit(charts: &mut [Chart], unfolded: &[Unfolded], fit: Fit) {
    let correct = fit == Fit::Correct;
    let zero = Vec3::ZERO;
    let none = Moments {
        weight: 0.0,
        at: zero,
        normal: zero,
        flat: Vec2::ZERO,
        axes: [zero; 2],
        squares: Mat3::ZERO,
        products: [zero; 2],
    };
    let (mut sums, mut parts) = (vec![none; charts.len()], Vec::new());
    for unfolded in unfolded {
        parts.clear();
        parts.extend(charts.iter().map(|chart| {
            let (own, weight) = chart.apply(unfolded.point.at, unfolded.point.normal);
            (own, weight * agreement(own.truncate(), unfolded.flat))
        }));
        let (mixed, total) =
            parts.iter().fold((Vec3::ZERO, 0.0), |sum, &(own, weight)| (sum.0 + own * weight, sum.1 + weight));
        for ((sum, chart), &(own, weight)) in
            sums.iter_mut().zip(&*charts).zip(&parts).filter(|(_, part)| part.1 > MIN_WEIGHT_FRACTION * total)
        {
            let aim = if correct { unfolded.flat + (own - mixed / total).truncate() } else { unfolded.flat };
            let (weight, at, flat) = (weight / total, unfolded.point.at - chart.at, aim - chart.flat);
            sum.weight += weight;
            sum.at += at * weight;
            sum.normal += unfolded.point.normal * weight;
            sum.flat += flat * weight;
            sum.squares += outer(at, at * weight);
            for (axis, direction) in if correct { chart.rows } else { axes(unfolded) }.into_iter().enumerate() {
                sum.axes[axis] += direction * weight;
                sum.products[axis] += at * (flat[axis] * weight);
            }
        }
    }
    for (chart, sum) in charts.iter_mut().zip(sums).filter(|(_, sum)| sum.weight > 0.0) {
        let (at, flat) = (sum.at / sum.weight, sum.flat / sum.weight);
        let solve = (sum.squares / sum.weight - outer(at, at) + Mat3::IDENTITY * STIFFNESS).inverse();
        let row =
            |axis: usize| solve * ((sum.products[axis] + sum.axes[axis] * STIFFNESS) / sum.weight - at * flat[axis]);
        *chart = Chart {
            at: chart.at + at,
            outward: sum.normal.normalize_or(chart.outward),
            flat: chart.flat + flat,
            rows: [0, 1].map(|axis| row(axis).clamp_length_max(MAX_GRADIENT)),
        };
    }
}

fn outer(a: Vec3, b: Vec3) -> Mat3 {
    Mat3::from_cols(a * b.x, a * b.y, a * b.z)
}
