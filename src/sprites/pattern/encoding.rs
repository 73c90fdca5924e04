//! How each kind of map is turned into the texels of the RGBA atlas.
//!
//! A given texel first becomes a weighted sum, with its weight in w. Sums can be averaged, and a MIP level's texel is
//! made from the mean of those under it.

use glam::{Vec3, Vec4, Vec4Swizzles};

use crate::abi::patterns::{AlphaMode, NORMAL_ZERO};
use crate::base::color::{decode_straight, linear_to_srgb, premultiply, unorm8};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// Colour or emission.
    Light {
        alpha: AlphaMode,
        is_linear: bool,
    },
    Normals {
        green_is_down: bool,
    },
    /// Linear numbers, each times its factor.
    Values {
        factors: Vec3,
    },
}

impl Encoding {
    pub(super) const COLOR: Self = Self::Light { alpha: AlphaMode::Straight, is_linear: false };
    pub(super) const EMISSION: Self = Self::Light { alpha: AlphaMode::Opaque, is_linear: false };
    pub(super) const VALUES: Self = Self::Values { factors: Vec3::ONE };

    /// The sum that one given texel stands for.
    #[inline]
    pub(super) fn sum(self, texel: [u8; 4]) -> Vec4 {
        let fractions = || Vec4::from(texel.map(f32::from)) / 255.0;
        match self {
            Self::Light { alpha, is_linear } => {
                let light = if is_linear { fractions() } else { decode_straight(texel) };
                match alpha {
                    AlphaMode::Straight | AlphaMode::Padded => premultiply(light),
                    AlphaMode::Premultiplied => light,
                    AlphaMode::Opaque => light.with_w(1.0),
                    AlphaMode::Red => fractions().xxxx(),
                }
            }
            Self::Normals { green_is_down } => normal_moments(texel, green_is_down).extend(1.0),
            Self::Values { factors } => (fractions().truncate() * factors).extend(1.0),
        }
    }

    /// The atlas's texel for a mean of sums. Normals are stored as the mean's x and y, and their variance, which the
    /// shader turns into roughness.
    #[inline]
    pub(super) fn store(self, sum: Vec4) -> [u8; 4] {
        if !matches!(self, Self::Normals { .. }) || sum.w <= 0.0 {
            return encode(sum);
        }
        let mean = sum / sum.w;
        let variance = (mean.z - mean.xy().length_squared()).max(0.0);
        encode((NORMAL_ZERO + mean.xy() * (1.0 - NORMAL_ZERO)).extend(variance).extend(1.0) * sum.w)
    }

    /// The mean that a texel of the atlas was made from, but for its rounding.
    pub(super) fn restore(self, stored: [u8; 4]) -> Vec4 {
        let sum = decode_straight(stored);
        if !matches!(self, Self::Normals { .. }) || sum.w <= 0.0 {
            return sum;
        }
        let xy = (sum.xy() / sum.w - NORMAL_ZERO) / (1.0 - NORMAL_ZERO);
        xy.extend(sum.z / sum.w + xy.length_squared()).extend(1.0) * sum.w
    }
}

/// A normal's x and y, and the sum of their squares.
#[inline]
fn normal_moments([r, g, b, _]: [u8; 4], green_is_down: bool) -> Vec3 {
    let normal = (Vec3::new(r.into(), g.into(), b.into()) - 128.0) / 127.0;
    // A map with two channels leaves blue empty.
    let xy = if normal.z > 0.0 { normal.normalize().truncate() } else { normal.truncate().clamp_length_max(1.0) };
    Vec3::new(xy.x, if green_is_down { -xy.y } else { xy.y }, xy.length_squared())
}

/// Values are stored as sRGB whatever they mean. They are premultiplied by the rounded alpha, so that white stays white.
#[inline]
pub(super) fn encode(premultiplied: Vec4) -> [u8; 4] {
    let alpha = unorm8(premultiplied.w);
    if alpha == 0 {
        return [0; 4];
    }
    let color = premultiplied * (f32::from(alpha) / 255.0 / premultiplied.w);
    [linear_to_srgb(color.x), linear_to_srgb(color.y), linear_to_srgb(color.z), alpha]
}
