//! The pictures that a patch texture starts from, and their texels on the torus.

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};

use crate::base::color::srgb_to_linear;
use crate::base::error::ensure;
use crate::{Picture, Result};

/// A photograph, with any maps of the same size. Make it from its colour, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// sRGB. Its alpha is not used.
    pub color: Picture,
    /// In tangent space, with green pointing up. Default: none.
    pub normal: Option<Picture>,
    /// Linear, in green: a grey picture, or one of occlusion, roughness and metalness. Default: none.
    pub roughness: Option<Picture>,
}

impl From<Picture> for Sample {
    fn from(color: Picture) -> Self {
        Self { color, normal: None, roughness: None }
    }
}

/// Red, green and blue in sRGB, a unit normal's x and y round 128, and the roughness.
pub(super) type Texel = [u8; 6];

/// Texels that repeat along both axes.
#[derive(Clone, PartialEq)]
pub(super) struct Tile {
    pub(super) size: IVec2,
    pub(super) texels: Vec<Texel>,
}

impl Tile {
    /// No side of a prepared tile is shorter, or longer.
    pub(super) const SIDES: [u32; 2] = [16, 4096];

    pub(super) fn new(sample: &Sample) -> Result<Self> {
        let size = sample.color.size();
        for (name, map) in [("normal", &sample.normal), ("roughness", &sample.roughness)] {
            let other = map.as_ref().map_or(size, Picture::size);
            ensure!(
                other == size,
                "the {name} map is {}×{}, but the colour is {}×{}: give them one size",
                other.x,
                other.y,
                size.x,
                size.y
            );
        }
        let least = Self::SIDES[0];
        ensure!(
            size.min_element() >= least,
            "the image is {}×{}: give one with sides of at least {least}",
            size.x,
            size.y
        );
        let texel = |(index, &[r, g, b, _]): (usize, &[u8; 4])| {
            let [x, y, z, _] = sample.normal.as_ref().map_or([128, 128, 255, 0], |map| map.pixels()[index]);
            let normal = (Vec3::from([x, y, z].map(f32::from)) - 128.0) / 127.0;
            // A map with two channels leaves blue empty.
            let lean =
                if normal.z > 0.0 { normal.normalize().truncate() } else { normal.truncate().clamp_length_max(1.0) };
            let [x, y] = (lean * 127.0 + 128.5).as_u8vec2().to_array();
            [r, g, b, x, y, sample.roughness.as_ref().map_or(0, |map| map.pixels()[index][1])]
        };
        Ok(Self { size: size.as_ivec2(), texels: sample.color.pixels().iter().enumerate().map(texel).collect() })
    }

    pub(super) fn from_fn(size: IVec2, texel: impl Fn(IVec2) -> Texel + Sync) -> Self {
        use rayon::prelude::*;
        let place = |index: i32| IVec2::new(index % size.x, index / size.x);
        Self { size, texels: (0..size.element_product()).into_par_iter().map(|index| texel(place(index))).collect() }
    }

    /// The nearest size whose sides are powers of two, which exact MIP levels need.
    pub(super) fn prepared_size(&self) -> IVec2 {
        self.size.map(|side| (1 << (side as f32).log2().round() as u32).min(Self::SIDES[1] as i32))
    }

    /// Where a texel is stored. Both sides must be powers of two.
    pub(super) fn index(&self, at: IVec2) -> usize {
        let at = at & (self.size - 1);
        (at.x + at.y * self.size.x) as usize
    }

    pub(super) fn get(&self, at: IVec2) -> Texel {
        self.texels[self.index(at)]
    }

    pub(super) fn transposed(&self) -> Self {
        Self::from_fn(IVec2::new(self.size.y, self.size.x), |at| self.texels[(at.y + at.x * self.size.x) as usize])
    }

    /// Half as large, for a search.
    pub(super) fn halved(&self) -> Self {
        Self::from_fn(self.size / 2, |at| {
            let four = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|step| self.get(2 * at + step));
            std::array::from_fn(|part| ((four.iter().map(|texel| u32::from(texel[part])).sum::<u32>() + 2) / 4) as u8)
        })
    }

    pub(super) fn picture(&self, pixel: impl Fn(IVec2) -> [u8; 3]) -> Picture {
        Picture::from_fn(self.size.as_uvec2(), |x, y| {
            let [r, g, b] = pixel(UVec2::new(x, y).as_ivec2());
            [r, g, b, 255]
        })
    }
}

impl std::fmt::Debug for Tile {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Tile").field("size", &self.size).finish_non_exhaustive()
    }
}

/// The sum of the squared differences. Codes are about as even as the eye is.
pub(super) fn difference(a: Texel, b: Texel) -> u32 {
    a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
}

/// Linear colour, with a weight of 1.
pub(super) fn color([r, g, b, ..]: Texel) -> Vec4 {
    Vec3::from([r, g, b].map(srgb_to_linear)).extend(1.0)
}

/// What can be averaged of the maps: the normal's x and y, the sum of their squares, and the roughness.
pub(super) fn maps([.., x, y, roughness]: Texel) -> Vec4 {
    let lean = (Vec2::new(x.into(), y.into()) - 128.0) / 127.0;
    lean.extend(lean.length_squared()).extend(f32::from(roughness) / 255.0)
}
