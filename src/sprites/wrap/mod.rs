//! A sprite that follows the surface, as automatic sub-sprites (section 6 of the report).
//!
//! Points of the surface round the sprite are unfolded into its plane, and a few parallel projections are fitted to that.
//! It works on points, so triangles need not be joined. The result is then measured on other points. If it is bad, a stiff
//! sheet is draped over the surface and fitted instead, and if that is bad too, the sprite is projected in parallel.
//! Flat ground needs none of that.

mod candidates;
mod charts;
mod drape;
mod fitted;
mod flat;
mod ground;
mod quality;
mod samples;
mod survey;
#[cfg(test)]
mod tests;
mod unfold;

use std::cell::LazyCell;

pub use fitted::Fit;
pub(super) use fitted::Wrap;
use ground::Ground;
use quality::{Projection, Quality};
use survey::{Sight, grazed_area, surface_in_sphere};

use super::Sprite;
use crate::surface::{Mesh, PartSet};

/// A sprite covers at most this many times its own area, as measured. The promise is 1.3, and the rest allows for the error
/// of the measurement.
const MAX_AREA: f32 = 1.2;
/// The error is greater for an unbent sprite: rays measure it, and few of them meet the steep surface that it smears over.
const MAX_UNBENT_AREA: f32 = 1.1;

// The limits on a bent sprite, in the terms of `Quality`. They were chosen by eye, on placements on a ship and in a town.

const MAX_HOLES: f32 = 0.1;
const MAX_JUMPS: f32 = 0.04;
/// It may also be stretched more than this, if a parallel sprite would be too.
const MAX_STRETCH: f32 = 0.25;
/// One that follows the surface keeps off what it cannot reach, so it may be placed and seen less than a parallel one.
const MIN_FOLLOWING: f32 = 0.5;
/// If all of it is placed, it may go round a sharp edge and be seen even less.
const WHOLLY_PLACED: f32 = 0.9;
const MIN_SEEN_ROUND_AN_EDGE: f32 = 0.3;
/// A draped sheet that is placed or seen less than this has gone astray.
const MIN_DRAPED: f32 = 0.7;

/// Follows the surface of some parts over all that `swept` covers within `radius`. None if the sprite is best projected as
/// any parallel one is.
pub(super) fn fit(
    mesh: &Mesh,
    parts: Option<&PartSet>,
    sprite: &Sprite,
    swept: &Sprite,
    radius: f32,
    max_sub_sprites: u32,
) -> Option<Wrap> {
    let ground = &Ground::new(mesh, parts, sprite, swept, radius);
    if let Some(flat) = flat::fit(ground) {
        return Some(flat);
    }
    let (sight, samples) = (Sight::new(ground), surface_in_sphere(ground));
    let parallel = LazyCell::new(|| Projection { ground, wrap: None }.measure(&sight.hits, &sight));
    let unbent = || {
        let area = parallel.area + grazed_area(ground, &samples) / sight.area;
        (area > MAX_UNBENT_AREA).then(|| candidates::slab(ground, &sight, MAX_UNBENT_AREA))
    };
    let Some(seed) = ground.seed else { return unbent() };

    // Each comparison fails for what is not a number.
    let if_good = |wrap: Wrap| {
        let quality = Projection { ground, wrap: Some(&wrap) }.measure(&samples, &sight);
        let is_good = quality.area <= MAX_AREA
            && quality.holes <= MAX_HOLES
            && quality.jumps <= MAX_JUMPS
            && shows_enough(wrap.fit, quality)
            && (quality.stretch <= MAX_STRETCH || quality.stretch <= parallel.stretch);
        is_good.then_some((wrap, quality))
    };
    if let Some((unfolded, _)) = if_good(candidates::unfolded(ground, seed, max_sub_sprites as usize)) {
        return Some(unfolded);
    }
    let draped = candidates::draped(ground, &samples, &sight, max_sub_sprites as usize, MAX_AREA);
    let Some((draped, quality)) = draped.and_then(if_good) else { return unbent() };
    if quality.bare <= MAX_HOLES {
        return Some(draped);
    }
    // Detail sticks out of the sheet, and cuts into the pattern.
    let slab = unbent();
    let seen = match &slab {
        Some(slab) => Projection { ground, wrap: Some(slab) }.measure(&sight.hits, &sight).seen,
        None => parallel.seen,
    };
    if seen > quality.seen + MAX_HOLES { slab } else { Some(draped) }
}

fn shows_enough(fit: Fit, Quality { placed, seen, .. }: Quality) -> bool {
    match fit {
        Fit::Follows if placed >= WHOLLY_PLACED => seen >= MIN_SEEN_ROUND_AN_EDGE,
        Fit::Follows => placed >= MIN_FOLLOWING && seen >= MIN_FOLLOWING,
        Fit::Smoothed | Fit::Parallel => placed >= MIN_DRAPED && seen >= MIN_DRAPED,
    }
}
