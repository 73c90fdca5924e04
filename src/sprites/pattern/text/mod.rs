//! A pattern from a string and a font. It holds the letters as a distance field, so their outline is sharp from any distance.

mod distance_field;
mod layout;

use glam::UVec2;
use kurbo::{Affine, Rect};
pub use layout::TextAlign;

use super::{Maps, PatternFilter};
use crate::abi::patterns::DISTANCE_FIELD_TEXELS;
use crate::{Error, Picture, Result};

/// An em gets this many texels, or as many as keep the image within this side and this area.
const TEXELS_PER_EM: f64 = 256.0;
const USUAL_SIDE: f64 = 2048.0;
const USUAL_AREA: f64 = (1 << 21) as f64;
/// If that leaves an em fewer texels than this, the image grows to the side that every device allows.
const FAIR_TEXELS_PER_EM: f64 = 64.0;
const MAX_SIDE: f64 = 4000.0;
/// With fewer texels than this, the strokes of letters are thinner than the distance field's ramp.
const MIN_TEXELS_PER_EM: f64 = 24.0;

/// A string to make a pattern of. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text<'a> {
    /// It may have several lines, in any script that the font has.
    pub string: &'a str,
    /// The bytes of a TrueType or OpenType file. Default: none, which is DejaVu Sans Bold.
    pub font: Option<&'a [u8]>,
    /// Default: centred.
    pub align: TextAlign,
}

impl<'a> Text<'a> {
    /// The defaults for a string.
    pub fn new(string: &'a str) -> Self {
        Self { string, font: None, align: TextAlign::default() }
    }

    /// White letters on a clear ground, for [`super::Pattern::new`]. A sprite's tint colours them. The image is as high as the
    /// font's lines are, whichever letters they have.
    pub fn maps(&self) -> Result<Maps> {
        let (outline, bounds) = layout::lay_out(self.string, self.font.unwrap_or(dejavu::sans::bold()), self.align)?;
        let (scale, margin) = (texels_per_em(bounds)?, f64::from(DISTANCE_FIELD_TEXELS));
        let [width, height] = [bounds.width(), bounds.height()].map(|ems| (ems * scale + 2.0 * margin).ceil() as u32);
        let to_texels = Affine::new([scale, 0.0, 0.0, -scale, margin - scale * bounds.x0, margin + scale * bounds.y1]);
        let size = UVec2::new(width, height);
        let alphas = distance_field::of_outline(&(to_texels * outline), size)?;
        let color =
            Picture::from_pixels(size, alphas.into_iter().map(|alpha| [u8::MAX, u8::MAX, u8::MAX, alpha]).collect());
        Ok(Maps { filter: PatternFilter::DistanceField, ..color.into() })
    }
}

/// `bounds` are in ems.
fn texels_per_em(bounds: Rect) -> Result<f64> {
    let longest = bounds.width().max(bounds.height());
    let usual = TEXELS_PER_EM.min(USUAL_SIDE / longest).min((USUAL_AREA / bounds.area()).sqrt());
    let scale = usual.max(FAIR_TEXELS_PER_EM.min(MAX_SIDE / longest));
    if scale >= MIN_TEXELS_PER_EM {
        return Ok(scale);
    }
    let most = MAX_SIDE / MIN_TEXELS_PER_EM;
    Err(Error::Limit(format!(
        "the text is {longest:.0} ems long, and one pattern holds {most:.0}: break its lines, or split it"
    )))
}
