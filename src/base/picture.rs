use glam::UVec2;

use super::error::{Result, ensure};

/// An image of four bytes a pixel, with straight alpha, rows from the top. Colours are sRGB.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// A picture whose pixels a function gives, from their x and y.
    pub fn from_fn(size: UVec2, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        let places = (0..size.y).flat_map(|y| (0..size.x).map(move |x| (x, y)));
        Self { size, pixels: places.map(|(x, y)| pixel(x, y)).collect() }
    }

    /// A picture from its bytes.
    pub fn from_rgba8(size: UVec2, rgba: &[u8]) -> Result<Self> {
        let (expected, given) = (4 * u128::from(size.x) * u128::from(size.y), rgba.len());
        ensure!(given as u128 == expected, "a {}×{} picture takes {expected} bytes, not {given}", size.x, size.y);
        Ok(Self { size, pixels: rgba.as_chunks().0.to_vec() })
    }

    /// There must be a pixel for each place.
    pub(crate) fn from_pixels(size: UVec2, pixels: Vec<[u8; 4]>) -> Self {
        debug_assert_eq!(pixels.len(), size.x as usize * size.y as usize);
        Self { size, pixels }
    }

    /// Width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// All pixels, row after row.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// The pixel in column `x` and row `y`, if there is one.
    pub fn get(&self, x: u32, y: u32) -> Option<[u8; 4]> {
        (x < self.size.x && y < self.size.y).then(|| self.pixels[y as usize * self.size.x as usize + x as usize])
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Picture").field("size", &self.size).finish_non_exhaustive()
    }
}
