//! Converting an image's colours to sRGB, from an ICC profile or from what a PNG says. Colours outside sRGB are clipped.

use std::io::Cursor;
use std::sync::Arc;

use image::DynamicImage;
use moxcms::{
    Chromaticity, CicpColorPrimaries, CicpProfile, ColorPrimaries, ColorProfile, DataColorSpace, Layout,
    MatrixCoefficients, RenderingIntent, ToneReprCurve, TransferCharacteristics, Transform16BitExecutor,
    TransformOptions, XyY,
};
use png::ScaledFloat;

use crate::Picture;

/// PNG's gamma for sRGB. Writers mean sRGB's own curve by it, and not a power of 2.2.
const SRGB_GAMMA: f32 = 0.454_55;
const GAMMA_TOLERANCE: f32 = 0.001;
/// The many profiles that are called sRGB differ from it by up to this many 8-bit steps. Converting would only add noise.
const SRGB_TOLERANCE: u16 = 2;
/// From 8 bits to 16.
const WIDENING: u16 = 257;

pub(super) enum ColorSpace {
    Srgb,
    /// To sRGB with alpha, from grey or from RGB with alpha.
    Other {
        transform: Arc<Transform16BitExecutor>,
        is_grey: bool,
    },
    /// With the reason. It is taken as sRGB.
    Unusable(String),
}

impl ColorSpace {
    pub(super) fn of_icc(bytes: &[u8], has_color: bool) -> Self {
        match ColorProfile::new_from_slice(bytes) {
            Ok(profile) if profile.color_space == DataColorSpace::Rgb => Self::of_profile(&profile),
            Ok(profile) if profile.color_space == DataColorSpace::Gray && !has_color => Self::of_profile(&profile),
            Ok(profile) => Self::Unusable(format!("its colour profile is for {:?}", profile.color_space)),
            Err(error) => Self::Unusable(format!("its colour profile is broken ({error})")),
        }
    }

    /// The chunks count in the order that the PNG specification gives them.
    pub(super) fn of_png(bytes: &[u8], has_color: bool) -> Self {
        let Ok(reader) = png::Decoder::new(Cursor::new(bytes)).read_info() else { return Self::Srgb };
        let info = reader.info();
        match (info.coding_independent_code_points, &info.icc_profile) {
            (Some(points), _) if !points.is_video_full_range_image => {
                Self::Unusable("it has video's narrow range".into())
            }
            (Some(points), _) => Self::of_code_points(points.color_primaries, points.transfer_function),
            (None, Some(profile)) => Self::of_icc(profile, has_color),
            (None, None) if info.srgb.is_some() => Self::Srgb,
            (None, None) => Self::of_gamma(info.gama_chunk.map(ScaledFloat::into_value), info.chrm_chunk),
        }
    }

    /// Those of ITU-T H.273.
    fn of_code_points(primaries: u8, transfer: u8) -> Self {
        let known = CicpColorPrimaries::try_from(primaries).ok().filter(|own| ColorPrimaries::try_from(*own).is_ok());
        let is_hdr = |own: &_| matches!(own, TransferCharacteristics::Smpte2084 | TransferCharacteristics::Hlg);
        match known.zip(TransferCharacteristics::try_from(transfer).ok().filter(|own| !is_hdr(own))) {
            Some((color_primaries, transfer_characteristics)) => {
                Self::of_profile(&ColorProfile::new_from_cicp(CicpProfile {
                    color_primaries,
                    transfer_characteristics,
                    matrix_coefficients: MatrixCoefficients::Identity,
                    full_range: true,
                }))
            }
            None => Self::Unusable(format!("its colour space (cICP {primaries}, {transfer}) is not read")),
        }
    }

    /// Light is the stored value to the power of 1 over `gamma`.
    pub(super) fn of_gamma(gamma: Option<f32>, chromaticities: Option<png::SourceChromaticities>) -> Self {
        let gamma = gamma.filter(|&gamma| gamma > 0.0 && (gamma - SRGB_GAMMA).abs() > GAMMA_TOLERANCE);
        if gamma.is_none() && chromaticities.is_none() {
            return Self::Srgb;
        }
        let mut profile = ColorProfile::new_srgb();
        profile.cicp = None;
        if let Some(own) = chromaticities {
            let [white, red, green, blue] = [own.white, own.red, own.green, own.blue]
                .map(|(x, y)| Chromaticity::new(x.into_value(), y.into_value()));
            if [white, red, green, blue].iter().any(|point| point.y <= 0.0 || point.x + point.y > 1.0) {
                return Self::Unusable("its chromaticities are no colours".into());
            }
            profile.update_rgb_colorimetry(
                XyY::new(white.x.into(), white.y.into(), 1.0),
                ColorPrimaries { red, green, blue },
            );
        }
        if let Some(gamma) = gamma {
            let curve = Some(ToneReprCurve::Parametric(vec![gamma.recip()]));
            (profile.red_trc, profile.green_trc, profile.blue_trc) = (curve.clone(), curve.clone(), curve);
        }
        Self::of_profile(&profile)
    }

    fn of_profile(profile: &ColorProfile) -> Self {
        let is_grey = profile.color_space == DataColorSpace::Gray;
        let options = TransformOptions {
            rendering_intent: RenderingIntent::RelativeColorimetric,
            prefer_fixed_point: false,
            ..TransformOptions::default()
        };
        let layout = if is_grey { Layout::GrayAlpha } else { Layout::Rgba };
        let space = match profile.create_transform_16bit(layout, &ColorProfile::new_srgb(), Layout::Rgba, options) {
            Ok(transform) => Self::Other { transform, is_grey },
            Err(error) => return Self::Unusable(format!("its colour profile cannot be applied ({error})")),
        };
        // Every grey, and colours that lie well inside sRGB.
        let greys = (0..=u8::MAX).map(|grey| [grey, grey, grey, u8::MAX]);
        let colors = [[200, 80, 80, u8::MAX], [80, 200, 80, u8::MAX], [80, 80, 200, u8::MAX]];
        let probes: Vec<[u8; 4]> = greys.chain(colors.into_iter().filter(|_| !is_grey)).collect();
        let wide: Vec<[u16; 4]> = probes.iter().map(|probe| probe.map(widen)).collect();
        let is_same = |(before, after): (&u8, &u8)| u16::from(before.abs_diff(*after)) <= SRGB_TOLERANCE;
        match space.convert(&wide) {
            Some(converted) if probes.as_flattened().iter().zip(converted.as_flattened()).all(is_same) => Self::Srgb,
            Some(_) => space,
            None => Self::Unusable("its colour profile cannot be applied".into()),
        }
    }

    /// None for a colour space that needs no conversion, or whose conversion fails.
    fn convert(&self, pixels: &[[u16; 4]]) -> Option<Vec<[u8; 4]>> {
        let Self::Other { transform, is_grey } = self else { return None };
        let greys: Vec<u16> =
            pixels.iter().filter(|_| *is_grey).flat_map(|&[grey, _, _, alpha]| [grey, alpha]).collect();
        let mut converted = vec![[0; 4]; pixels.len()];
        transform
            .transform(if *is_grey { &greys } else { pixels.as_flattened() }, converted.as_flattened_mut())
            .ok()?;
        Some(converted.into_iter().map(|pixel| pixel.map(narrow)).collect())
    }

    #[cfg(feature = "io")]
    pub(super) fn differs_from_srgb(&self) -> bool {
        matches!(self, Self::Other { .. })
    }

    pub(super) fn warning(&self) -> Option<String> {
        let Self::Unusable(reason) = self else { return None };
        Some(format!("{reason}, so its colours may be wrong: save it as sRGB"))
    }

    /// From sRGB, it only rounds to 8 bits.
    pub(super) fn to_srgb(&self, image: DynamicImage) -> Picture {
        if !matches!(self, Self::Other { .. }) {
            let image = image.into_rgba8();
            return Picture::from_pixels(image.dimensions().into(), image.as_chunks().0.to_vec());
        }
        // Row by row, so that there is never a whole copy in 16 bits.
        let row = |y: u32| {
            let wide = image.crop_imm(0, y, image.width(), 1).into_rgba16();
            let pixels: &[[u16; 4]] = wide.as_chunks().0;
            self.convert(pixels).unwrap_or_else(|| pixels.iter().map(|pixel| pixel.map(narrow)).collect())
        };
        Picture::from_pixels([image.width(), image.height()].into(), (0..image.height()).flat_map(row).collect())
    }
}

fn widen(code: u8) -> u16 {
    u16::from(code) * WIDENING
}

fn narrow(code: u16) -> u8 {
    (code.saturating_add(WIDENING / 2) / WIDENING) as u8
}
