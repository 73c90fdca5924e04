//! Sub-sprites: parallel projections, each fitted to one part of the unfolded surface, and mixed by
//! weights that glsl/include/texsprite/projectors.glsl has too.

use glam::{Mat3, Vec2, Vec3};

use super::unfold::Laid;
use crate::base::smoothstep;

/// A point whose normal has a lesser cosine with its sub-sprites' needs one of its own.
const WELL_FACED: f32 = 0.8;
/// How firmly a fit keeps to the unfolded axes, as a squared length. It decides where the points do not.
const STIFFNESS: f32 = 0.0015;

#[derive(Clone, Copy, Debug)]
pub(super) struct Chart {
    at: Vec3,
    outward: Vec3,
    flat: Vec2,
    /// The gradients of the flat place's x and y.
    rows: [Vec3; 2],
}

/// What sub-sprites make of a point.
pub(super) struct Straight {
    pub(super) at: Vec3,
    /// Between its normal and theirs.
    pub(super) cosine: f32,
    /// Their total weight.
    pub(super) weight: f32,
}

impl Chart {
    fn at(laid: &Laid) -> Self {
        Self { at: laid.point.at, outward: laid.point.normal, flat: laid.flat, rows: axes(laid) }
    }

    /// A point's flat place and height, and this sub-sprite's weight there.
    fn apply(&self, at: Vec3, normal: Vec3) -> (Vec3, f32) {
        let offset = at - self.at;
        let straight = Vec3::from([self.rows[0], self.rows[1], self.outward].map(|row| row.dot(offset)));
        // The square of the turn lets small bumps pass, and still tells a crease's sides apart.
        let turn = 1.0 - normal.dot(self.outward);
        let weight = 1.0 / (0.06 + offset.length_squared() + 6.0 * straight.z * straight.z + 2.0 * turn * turn);
        (straight + self.flat.extend(0.0), (weight * weight) * (weight * weight))
    }

    /// Its numbers as signed 16-bit fractions of 4.
    pub(super) fn quads(&self) -> [[u32; 4]; 2] {
        let Self { at, outward, flat, rows: [u, v] } = *self;
        let numbers = [
            [at.x, at.y, at.z, outward.x, outward.y, outward.z, flat.x, flat.y],
            [u.x, u.y, u.z, v.x, v.y, v.z, 0.0, 0.0],
        ];
        bytemuck::cast(numbers.map(|quad| quad.map(|number| (number / 4.0 * 32767.0).round() as i16)))
    }
}

fn axes(laid: &Laid) -> [Vec3; 2] {
    [laid.right, laid.point.face.cross(laid.right)]
}

/// From 1 down to 0 for two flat places that lie on either side of a tear.
fn agreement(a: Vec2, b: Vec2) -> f32 {
    smoothstep(0.35, 0.2, a.distance(b))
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

/// Adds sub-sprites where the error is, until none is above `tolerance` or there are `most`.
pub(super) fn fit(laid: &[Laid], most: usize, tolerance: f32) -> Vec<Chart> {
    let mut charts = vec![Chart::at(&laid[0])];
    loop {
        refit(&mut charts, laid, false);
        refit(&mut charts, laid, true);
        // For each sub-sprite, the sum of the errors where it leads, and the worst of them.
        let mut errors = vec![(0.0, 0.0, 0); charts.len()];
        for (index, Laid { point, flat, .. }) in laid.iter().enumerate() {
            let straight = mix(&charts, point.at, point.normal);
            let error =
                (straight.at.truncate().distance(*flat) / tolerance).max((1.0 - straight.cosine) / (1.0 - WELL_FACED));
            if error > 1.0 {
                let weights = charts.iter().map(|chart| chart.apply(point.at, point.normal).1).enumerate();
                let (sum, worst, place) =
                    &mut errors[weights.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)];
                // Unbounded, a tear would take every sub-sprite.
                *sum += error.min(12.0).powi(2);
                if error > *worst {
                    (*worst, *place) = (error, index);
                }
            }
        }
        match errors.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((sum, _, place)) if sum > 0.0 && charts.len() < most => charts.push(Chart::at(&laid[place])),
            _ => break,
        }
    }
    (0..3).for_each(|_| refit(&mut charts, laid, true));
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
/// A mix of good fits is still biased where the surface curves. To `correct` that, each is fitted to
/// its own values less the mix's error.
fn refit(charts: &mut [Chart], laid: &[Laid], correct: bool) {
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
    for laid in laid {
        parts.clear();
        parts.extend(charts.iter().map(|chart| {
            let (own, weight) = chart.apply(laid.point.at, laid.point.normal);
            (own, weight * agreement(own.truncate(), laid.flat))
        }));
        let (mixed, total) =
            parts.iter().fold((Vec3::ZERO, 0.0), |sum, &(own, weight)| (sum.0 + own * weight, sum.1 + weight));
        for ((sum, chart), &(own, weight)) in
            sums.iter_mut().zip(&*charts).zip(&parts).filter(|(_, part)| part.1 > 0.02 * total)
        {
            let aim = if correct { laid.flat + (own - mixed / total).truncate() } else { laid.flat };
            let (weight, at, flat) = (weight / total, laid.point.at - chart.at, aim - chart.flat);
            sum.weight += weight;
            sum.at += at * weight;
            sum.normal += laid.point.normal * weight;
            sum.flat += flat * weight;
            sum.squares += outer(at, at * weight);
            for (axis, direction) in if correct { chart.rows } else { axes(laid) }.into_iter().enumerate() {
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
            rows: [0, 1].map(|axis| row(axis).clamp_length_max(3.9)),
        };
    }
}

fn outer(a: Vec3, b: Vec3) -> Mat3 {
    Mat3::from_cols(a * b.x, a * b.y, a * b.z)
}
