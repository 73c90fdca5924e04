//! From an MTL's maps, which have one value each, to the pictures of a glTF material.

use glam::UVec2;

use crate::Picture;
use crate::sprites::Maps;

/// From black to white, a bump map of strength 1 rises by this fraction of half its shorter side. MTL gives it no unit.
const BUMP_HEIGHT: f32 = 0.02;
/// A pixel is grey if its channels differ by no more than this, as after JPEG compression.
const GREY_TOLERANCE: u8 = 12;

/// A picture that stands for one value at each pixel.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub(super) picture: &'a Picture,
    /// Of red, green, blue and alpha. Without one, it is the mean of the first three.
    pub(super) channel: Option<usize>,
}

impl Values<'_> {
    fn at(self, at: UVec2, size: UVec2) -> u8 {
        let pixel = stretched(self.picture, at, size);
        let mean = || (pixel[..3].iter().map(|&code| u32::from(code)).sum::<u32>() / 3) as u8;
        self.channel.map_or_else(mean, |channel| pixel[channel])
    }
}

/// The pixel that a picture has at a place when it is stretched to `size`.
fn stretched(picture: &Picture, at: UVec2, size: UVec2) -> [u8; 4] {
    let own = (2 * at + 1) * picture.size() / (2 * size);
    picture.get(own.x, own.y).unwrap_or_default()
}

/// `base`, or white, with some of its channels replaced. It is as large as the largest of the pictures.
pub(super) fn with_channels(base: Option<&Picture>, channels: &[(usize, Values<'_>)]) -> Picture {
    let size = channels
        .iter()
        .map(|(_, values)| values.picture)
        .chain(base)
        .fold(UVec2::ONE, |size, own| size.max(own.size()));
    Picture::from_fn(size, |x, y| {
        let at = UVec2::new(x, y);
        let mut pixel = base.map_or([u8::MAX; 4], |base| stretched(base, at, size));
        channels.iter().for_each(|&(channel, values)| pixel[channel] = values.at(at, size));
        pixel
    })
}

pub(super) fn has_alpha(picture: &Picture) -> bool {
    picture.pixels().iter().any(|pixel| pixel[3] < u8::MAX)
}

/// Whether a bump map holds normals, which are mostly blue, and not heights.
pub(super) fn holds_normals(picture: &Picture) -> bool {
    let is_blue =
        |[red, green, blue, _]: &&[u8; 4]| blue.saturating_sub(*red.min(green)) > GREY_TOLERANCE && *blue > u8::MAX / 2;
    2 * picture.pixels().iter().filter(is_blue).count() > picture.pixels().len()
}

pub(super) fn normals_of_heights(heights: Values<'_>) -> Option<Picture> {
    let size = heights.picture.size();
    let places = (0..size.y).flat_map(|y| (0..size.x).map(move |x| UVec2::new(x, y)));
    let heights: Vec<f32> =
        places.map(|at| BUMP_HEIGHT * f32::from(heights.at(at, size)) / f32::from(u8::MAX)).collect();
    Maps::default().with_heights(size, &heights).ok()?.normal
}
