//! How finely a pattern must be resampled to keep what it shows.

use glam::DVec4;

use super::Pattern;
use super::image::Image;

/// Detail that is finer than this many texels along a side does not count.
const MAX_SIDE: u32 = 512;
/// An image whose bytes have less variance than this is one colour.
const MIN_VARIANCE: f64 = 4.0;

impl Pattern {
    /// How many of its texels may become one along each side, while each of its maps keeps this fraction of its variance.
    /// Infinite if it is plain.
    pub(in crate::sprites) fn max_reduction(&self, kept: f64) -> f32 {
        let of_image = |image: &Image| max_reduction(image, kept) * self.size().x as f32 / image.extent.x as f32;
        self.maps.iter().map(|map| of_image(&map.image)).fold(f32::INFINITY, f32::min)
    }
}

fn max_reduction(image: &Image, kept: f64) -> f32 {
    // A line of text is long, and its detail follows its shorter side.
    let levels =
        image.levels().enumerate().filter(|(_, (size, texels))| size.min_element() <= MAX_SIDE && !texels.is_empty());
    let variances: Vec<(usize, f64)> = levels.map(|(level, (_, texels))| (level, variance(texels))).collect();
    let Some(least) = variances.first().filter(|finest| finest.1 >= MIN_VARIANCE).map(|finest| kept * finest.1) else {
        return f32::INFINITY;
    };
    let crossing = variances.array_windows().find(|[_, coarser]| coarser.1 < least);
    crossing.map_or(f32::INFINITY, |[(level, finer), (_, coarser)]| {
        (*level as f64 + (finer - least) / (finer - coarser)).exp2() as f32
    })
}

fn variance(texels: &[[u8; 4]]) -> f64 {
    let values = || texels.iter().map(|texel| DVec4::from(texel.map(f64::from)));
    let mean = values().sum::<DVec4>() / texels.len() as f64;
    values().map(|value| value.distance_squared(mean)).sum::<f64>() / texels.len() as f64
}
