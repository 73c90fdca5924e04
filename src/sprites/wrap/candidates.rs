//! The three ways of laying a sprite on a surface, from the closest to the simplest.

use glam::{Vec2, Vec3};

use super::charts::{self, Chart};
use super::drape::drape;
use super::fitted::{DISTANCE_SLACK, Fit, Wrap};
use super::ground::{Ground, Point, Seed, Space};
use super::quality::Projection;
use super::samples::Cloud;
use super::survey::{Sample, Sight};
use super::unfold::{Unfolded, unfold};
use crate::abi::sprites::SURFACE_HEIGHT_FADE;
use crate::surface::MAX_COORDINATE;

/// How far the mix of sub-sprites may be from the unfolded points, over the sprite's mean half extent.
const TOLERANCE: f32 = 0.008;
/// The same for a draped sheet, which is itself only near the surface.
const DRAPED_TOLERANCE: f32 = 0.025;
/// Between the points, the surface may be this many spacings higher above the sub-sprites than at any point.
pub(super) const HEIGHT_SLACK: f32 = 0.7;
/// A draped sprite shows up to one of these fractions of its mean half extent off its sheet: the first that covers little enough.
const DRAPED_THICKNESSES: [f32; 5] = [0.3, 0.21, 0.14, 0.09, 0.05];
/// No point of the bounding sphere has less weight than this for any sub-sprite, so it cuts nothing off.
pub(super) const ANY_WEIGHT: f32 = 1e-8;
/// A slab that covers too much is tried again with this fraction of the area allowed, this many times.
const SLAB_SHRINK: f32 = 0.85;
const SLAB_TRIES: i32 = 12;
/// A slab reaches this many spacings past the outermost points that it is for.
const SLAB_SLACK: f32 = 0.3;

/// Along the surface as it is, from the seed outward.
pub(super) fn unfolded(ground: &Ground<'_>, seed: Seed, max_sub_sprites: usize) -> Wrap {
    let cloud = Cloud::new(ground, seed);
    let unfolded = unfold(&cloud, |at| ground.is_near_sprite(at));
    let charts = charts::fit(&unfolded, max_sub_sprites, TOLERANCE * ground.half);
    let (mut thickness, mut min_weight) = (0.0f32, f32::MAX);
    for straight in unfolded.iter().map(|own| charts::mix(&charts, own.point.at, own.point.normal)) {
        thickness = thickness.max(straight.at.z.abs() + HEIGHT_SLACK * ground.spacing);
        // A weight falls with the eighth power of distance.
        min_weight = min_weight.min((straight.weight.powf(-1.0 / 8.0) + DISTANCE_SLACK * ground.spacing).powi(-8));
    }
    let points = cloud.points.iter().map(|point| (point.at, point.normal));
    Wrap::new(Fit::Follows, ground, charts, thickness, min_weight).clipped_to(ground, points)
}

/// Along a stiff sheet that is draped over the surface. None if even the thinnest covers more than `max_area`.
pub(super) fn draped(
    ground: &Ground<'_>,
    samples: &[Sample],
    sight: &Sight,
    max_sub_sprites: usize,
    max_area: f32,
) -> Option<Wrap> {
    let charts = charts::fit(&drape(ground, samples), max_sub_sprites, DRAPED_TOLERANCE * ground.half);
    let mut wraps = DRAPED_THICKNESSES
        .into_iter()
        .map(|fraction| Wrap::new(Fit::Smoothed, ground, charts.clone(), fraction * ground.half, ANY_WEIGHT));
    let wrap = wraps.find(|wrap| Projection { ground, wrap: Some(wrap) }.area(samples, sight) <= max_area)?;
    Some(wrap.clipped_to(ground, samples.iter().map(|sample| (sample.point.at, sample.point.normal))))
}

/// In parallel, between two heights. They are those that show most of what is seen, and cover no more than `max_area`.
pub(super) fn slab(ground: &Ground<'_>, sight: &Sight, max_area: f32) -> Wrap {
    let mut wrap = slab_between(ground, best_heights(ground, sight, max_area));
    for attempt in 1..=SLAB_TRIES {
        if (Projection { ground, wrap: Some(&wrap) }).area(&sight.hits, sight) <= max_area {
            break;
        }
        // Its fade reaches past those heights.
        wrap = slab_between(ground, best_heights(ground, sight, max_area * SLAB_SHRINK.powi(attempt)));
    }
    wrap
}

/// The range with the most points that are seen, of those that hold no more than `max_area`. If the sprite's centre is on
/// the surface, it has that.
fn best_heights(ground: &Ground<'_>, sight: &Sight, max_area: f32) -> [f32; 2] {
    // Each hit's height, and the area and the number of seen points that it adds.
    let hits = sight.hits.iter().map(|hit| (hit.point.at.z, Vec2::new(hit.area / sight.area, 0.0)));
    let seen = sight.seen().flatten().map(|hit| (hit.point.at.z, Vec2::Y));
    let mut points: Vec<(f32, Vec2)> = hits.chain(seen).chain([(0.0, Vec2::ZERO)]).collect();
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut best, mut most, mut first, mut sum) = ([0.0; 2], 0.0, 0, Vec2::ZERO);
    for (last, &(top, added)) in points.iter().enumerate() {
        sum += added;
        while sum.x > max_area && first < last {
            sum -= points[first].1;
            first += 1;
        }
        let bottom = points[first].0;
        if sum.y > most && (ground.seed.is_none() || (bottom..=top).contains(&0.0)) {
            (best, most) = ([bottom, top], sum.y);
        }
    }
    best
}

fn slab_between(ground: &Ground<'_>, [bottom, top]: [f32; 2]) -> Wrap {
    let (middle, thickness) = (bottom.midpoint(top), (top - bottom) / 2.0 + SLAB_SLACK * ground.spacing);
    // Its sphere must hold its corners too, which a slanted n moves sideways.
    let (height, depth) = (middle.abs() + SURFACE_HEIGHT_FADE * thickness, ground.to_box.inverse().matrix3.z_axis);
    let scale = height
        .hypot(1.0 + height * depth.truncate().length() / depth.z.abs())
        .min(MAX_COORDINATE / ground.space.radius);
    let point = Point { at: Vec3::Z * middle / scale, face: Vec3::Z, normal: Vec3::Z };
    let chart = Chart::at(&Unfolded { point, flat: Vec2::ZERO, right: Vec3::X });
    let wrap = Wrap::new(Fit::Parallel, ground, vec![chart], thickness / scale, ANY_WEIGHT);
    Wrap { space: Space { radius: ground.space.radius * scale, ..ground.space }, narrow: wrap.narrow / scale, ..wrap }
}
