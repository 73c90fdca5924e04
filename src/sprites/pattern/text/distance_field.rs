//! The signed distance from each texel to an outline, as the alpha that `PatternFilter::DistanceField` reads.

use ab_glyph_rasterizer::{Rasterizer, point};
use glam::{UVec2, Vec2};
use kurbo::{BezPath, PathEl};

use crate::abi::patterns::DISTANCE_FIELD_TEXELS;
use crate::base::color::unorm8;
use crate::{Error, Result};

/// Curves become lines that are within this many texels of them.
const FLATNESS: f64 = 0.01;
/// A texel that the letters cover by this much is wholly inside them.
const COVERED: f32 = 0.99;
/// The longest outline, in texels. Only a damaged font has more.
const MAX_LENGTH: f32 = (1 << 24) as f32;

/// One alpha for each texel, rows from the top. The outline is in texels, and keeps half a ramp away from the image's edges.
pub(super) fn of_outline(outline: &BezPath, size: UVec2) -> Result<Vec<u8>> {
    let (lines, reach) = (lines_of(outline), DISTANCE_FIELD_TEXELS / 2.0);
    if lines.iter().map(|[from, to]| from.distance(*to)).sum::<f32>() > MAX_LENGTH {
        return Err(Error::Limit("the outlines of the text's letters are too long".into()));
    }
    let mut rasterizer = Rasterizer::new(size.x as usize, size.y as usize);
    lines.iter().for_each(|[from, to]| rasterizer.draw_line(point(from.x, from.y), point(to.x, to.y)));
    let mut coverage = vec![0.0; size.element_product() as usize];
    rasterizer.for_each_pixel(|index, covered| coverage[index] = covered);

    let index = |texel: UVec2| (texel.x + texel.y * size.x) as usize;
    let texels_near = |at: Vec2, reach: f32| {
        let [low, high] = [at - reach + 0.5, at + reach - 0.5].map(|corner| corner.as_uvec2().min(size - 1));
        (low.y..=high.y).flat_map(move |y| (low.x..=high.x).map(move |x| UVec2::new(x, y)))
    };
    let mut distances = vec![reach; coverage.len()];
    for [from, to] in lines {
        let count = from.distance(to).ceil();
        for piece in 0..count as u32 {
            let (start, step) = (from.lerp(to, piece as f32 / count), (to - from) / count);
            // Where letters overlap, as joined ones do, some of their outline is within them.
            if texels_near(start + step / 2.0, 1.0).all(|texel| coverage[index(texel)] >= COVERED) {
                continue;
            }
            for texel in texels_near(start + step / 2.0, reach + 1.0) {
                let offset = texel.as_vec2() + 0.5 - start;
                let distance = offset.distance(step * (offset.dot(step) / step.length_squared()).clamp(0.0, 1.0));
                distances[index(texel)] = distances[index(texel)].min(distance);
            }
        }
    }
    let alpha =
        |(distance, covered): (f32, f32)| unorm8(0.5 + distance.copysign(covered - 0.5) / DISTANCE_FIELD_TEXELS);
    Ok(distances.into_iter().zip(coverage).map(alpha).collect())
}

/// Every contour is closed.
fn lines_of(outline: &BezPath) -> Vec<[Vec2; 2]> {
    let (mut lines, mut first, mut last) = (Vec::new(), Vec2::ZERO, Vec2::ZERO);
    kurbo::flatten(outline, FLATNESS, |element| {
        let end = element.end_point().map(|own| Vec2::new(own.x as f32, own.y as f32));
        match (element, end) {
            (PathEl::LineTo(_), Some(end)) => lines.push([std::mem::replace(&mut last, end), end]),
            (_, start) => {
                lines.push([last, first]);
                first = start.unwrap_or(first);
                last = first;
            }
        }
    });
    lines.push([last, first]);
    lines.retain(|[from, to]| from != to);
    lines
}
