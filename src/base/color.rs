//! The sRGB transfer function (IEC 61966-2-1), and what counts as a valid colour.

use std::sync::LazyLock;

use glam::{Vec3, Vec4};

use super::mistake::{Mistake, require};

/// The largest colour component: the largest half float, in which tints are stored.
pub(crate) const MAX_COMPONENT: f32 = 65504.0;

static LINEAR: LazyLock<[f32; 256]> = LazyLock::new(|| std::array::from_fn(|code| decode(code as f32 / 255.0)));

/// From an sRGB fraction to linear light. What is out of range is clamped, and a NaN is 0.
pub(crate) fn decode(value: f32) -> f32 {
    if value > 0.04045 { ((value.min(1.0) + 0.055) / 1.055).powf(2.4) } else { value.max(0.0) / 12.92 }
}

pub(crate) fn srgb_to_linear(code: u8) -> f32 {
    LINEAR[usize::from(code)]
}

/// Encodes by lookup, which is several times faster than the power in [`encode`].
struct SrgbTable {
    /// For each run of floats that share their leading bits: the code of its first, and the float at which the next code
    /// starts. No run spans more than two codes.
    runs: [(u8, f32); RUNS],
}

/// All that is under the first of these has the code 0. The second is the last float under 1.
const TABLE_RANGE: [f32; 2] = [1.0 / 8192.0, 1f32.next_down()];
/// The bits of a float that differ within a run.
const RUN_BITS: u32 = 16;
const RUNS: usize = ((TABLE_RANGE[1].to_bits() - TABLE_RANGE[0].to_bits()) >> RUN_BITS) as usize + 1;

static SRGB: LazyLock<SrgbTable> = LazyLock::new(|| SrgbTable {
    runs: std::array::from_fn(|run| {
        let mut low = TABLE_RANGE[0].to_bits() + ((run as u32) << RUN_BITS);
        let code = encode(f32::from_bits(low));
        for step in (0..RUN_BITS).rev().map(|bit| 1 << bit) {
            low += if encode(f32::from_bits(low + step)) == code { step } else { 0 };
        }
        (code, f32::from_bits(low + 1))
    }),
});

fn encode(value: f32) -> u8 {
    unorm8(if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 })
}

/// What is out of range is clamped, and a NaN is 0.
#[inline]
pub(crate) fn linear_to_srgb(value: f32) -> u8 {
    let [least, most] = TABLE_RANGE;
    let value = if value > least { value.min(most) } else { least };
    let (code, next) = SRGB.runs[((value.to_bits() - least.to_bits()) >> RUN_BITS) as usize];
    code + u8::from(value >= next)
}

pub(crate) fn unorm8(value: f32) -> u8 {
    (value * 255.0 + 0.5) as u8
}

/// From sRGB bytes to linear colour, both with straight alpha.
pub(crate) fn decode_straight([r, g, b, a]: [u8; 4]) -> Vec4 {
    Vec3::from([r, g, b].map(srgb_to_linear)).extend(f32::from(a) / 255.0)
}

pub(crate) fn encode_straight(color: Vec4) -> [u8; 4] {
    [linear_to_srgb(color.x), linear_to_srgb(color.y), linear_to_srgb(color.z), unorm8(color.w)]
}

pub(crate) fn premultiply(color: Vec4) -> Vec4 {
    (color.truncate() * color.w).extend(color.w)
}

pub(crate) fn straighten(color: Vec4) -> Vec4 {
    (color.truncate() / color.w.max(1e-9)).extend(color.w)
}

pub(crate) const BYTES_HINT: &str =
    "it looks like 0 to 255, but colours are linear, with 1 for white. In a scene file, sRGB is written as \"#ff8000\"";

/// Whether a colour is whole numbers up to 255, and brighter than anyone is likely to mean.
pub(crate) fn looks_like_bytes(color: Vec4) -> bool {
    const BRIGHTEST_LIKELY: f32 = 16.0;
    let rgb = color.truncate();
    rgb == rgb.round()
        && rgb.min_element() >= 0.0
        && color.max_element() > BRIGHTEST_LIKELY
        && color.max_element() <= 255.0
}

fn hint(color: Vec4) -> String {
    if looks_like_bytes(color) { format!(" ({BYTES_HINT})") } else { String::new() }
}

/// Checks a linear colour with straight alpha.
pub(crate) fn check(name: &str, color: Vec4) -> Result<(), Mistake> {
    let most = Vec4::new(MAX_COMPONENT, MAX_COMPONENT, MAX_COMPONENT, 1.0);
    require!(
        color.cmpge(Vec4::ZERO).all() && color.cmple(most).all(),
        name,
        "is {color}: red, green and blue must be from 0 to {MAX_COMPONENT}, and alpha from 0 to 1{}",
        hint(color)
    );
    Ok(())
}

/// The same, where nothing is brighter than white.
pub(crate) fn check_fraction(name: &str, color: Vec4) -> Result<(), Mistake> {
    let fits = color.cmpge(Vec4::ZERO).all() && color.cmple(Vec4::ONE).all();
    require!(fits, name, "is {color}: each part must be from 0 to 1{}", hint(color));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_survives_a_round_trip() {
        assert!((0..=255).all(|code| linear_to_srgb(srgb_to_linear(code)) == code));
        assert_eq!(linear_to_srgb(0.5), 188);
    }

    #[test]
    fn the_table_agrees_with_the_formula() {
        let floats = (0..2f32.to_bits()).step_by(997).map(f32::from_bits);
        for value in floats.chain([-1.0, f32::NAN, f32::INFINITY]) {
            assert_eq!(linear_to_srgb(value), encode(value), "{value}");
        }
    }
}
