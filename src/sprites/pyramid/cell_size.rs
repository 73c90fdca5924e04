//! How small the cells of a layer's MIP levels get.

use std::collections::BTreeMap;

use crate::abi::pyramid::SMALLEST_CELL;
use crate::abi::tree::ADDRESS_BITS;
use crate::tree::Domain;

/// The levels are laid out for at most so many leaves, which take about 300 MB.
const MAX_LEAVES: f64 = 1.4e6;
/// A sprite is under two of its cells wide, and has one and a half more on each side: 5 × 5 in all.
const LEAVES_PER_SPRITE: f64 = 25.0;
/// Takes a level's cell size halfway to the next finer one's, so that rounding does not decide between the two.
const BETWEEN_LEVELS: f64 = 0.75;

/// The side of the smallest cell that a sprite of this width asks for.
pub(in crate::sprites) fn finest_cell(domain: Domain, width: f32) -> f64 {
    let unit = 1.0 / f64::from(domain.scale);
    unit * (f64::from(width) * SMALLEST_CELL / unit).log2().ceil().exp2()
}

/// The smallest cell size that keeps the number of leaves under [`MAX_LEAVES`]. It is 0 unless the sprites are very many.
pub(super) fn min_cell(domain: Domain, area: f64, widths: impl Iterator<Item = f32>) -> f64 {
    // How many sprites ask for each cell size. The bits of positive floats sort as the floats do.
    let mut counts = BTreeMap::new();
    widths.for_each(|width| *counts.entry(finest_cell(domain, width).to_bits()).or_insert(0.0) += 1.0);
    let leaves = |least: f64| {
        let of_level = |(&cell, count): (&u64, &f64)| {
            (LEAVES_PER_SPRITE * count).min(area / f64::from_bits(cell).max(least).powi(2))
        };
        counts.iter().map(of_level).sum::<f64>()
    };
    if leaves(0.0) <= MAX_LEAVES {
        return 0.0;
    }
    let Some(&finest) = counts.keys().next() else { return 0.0 };
    let fitting = (1..=ADDRESS_BITS)
        .map(|step| f64::from_bits(finest) * f64::from(1 << step))
        .find(|&least| leaves(least) <= MAX_LEAVES);
    BETWEEN_LEVELS * fitting.unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_very_many_sprites_lose_their_finest_level() {
        let domain = Domain { origin: glam::Vec3::ZERO, scale: (1 << ADDRESS_BITS) as f32 };
        let least = |count: usize, width: f32| min_cell(domain, 1.0, std::iter::repeat_n(width, count));
        assert_eq!([least(50_000, 1e-5), least(1_000_000, 1.0 / 500.0)], [0.0; 2]);
        assert_eq!(least(1_000_000, 1.0 / 1000.0), 0.75 / 1024.0);
    }
}
