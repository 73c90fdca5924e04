//! Making a photograph tile, and giving it sides that are powers of two.

use glam::IVec2;
use rayon::prelude::*;

use super::tile::{Tile, difference};

/// An image tiles if its edges differ by at most this many times what the columns beside them do, or most others.
const SEAM: f64 = 1.5;
/// Texels over which a cut fades.
const FEATHER: i32 = 4;

impl Tile {
    /// The same picture at its prepared size. With `mend`, it is made to tile along each axis that it does not.
    pub(super) fn prepared(self, mend: bool) -> Self {
        let size = self.prepared_size();
        // Each round does x, and turns the picture over for the next.
        let (mut seams, mut tile) = ([false; 2], self);
        for (seam, width) in seams.iter_mut().zip(size.to_array()) {
            *seam = tile.has_seam();
            tile = tile.resampled(width, !*seam).transposed();
        }
        seams.into_iter().fold(tile, |tile, seam| if seam && mend { tile.mended() } else { tile }.transposed())
    }

    fn has_seam(&self) -> bool {
        let width = self.size.x as usize;
        let step = |a: usize, b: usize| {
            self.texels.chunks(width).map(|row| f64::from(difference(row[a], row[b]))).sum::<f64>()
        };
        // Eight apart is where a JPEG's blocks meet, as they do at its edge.
        let inner: Vec<f64> = (8..width).step_by(8).map(|x| step(x - 1, x)).collect();
        let beside = step(0, 1).midpoint(step(width - 2, width - 1));
        step(width - 1, 0) > SEAM * beside.max(inner.iter().sum::<f64>() / inner.len() as f64) + f64::from(self.size.y)
    }

    /// By Catmull and Rom's cubic, widened if it shrinks.
    fn resampled(self, width: i32, wraps: bool) -> Self {
        if width == self.size.x {
            return self;
        }
        let scale = self.size.x as f32 / width as f32;
        let cubic =
            |t: f32| if t < 1.0 { (1.5 * t - 2.5) * t * t + 1.0 } else { ((2.5 - 0.5 * t) * t - 4.0) * t + 2.0 };
        Self::from_fn(self.size.with_x(width), |at| {
            let (center, spread) = ((at.x as f32 + 0.5) * scale - 0.5, scale.max(1.0));
            let (mut sums, mut total) = ([0.0; 6], 0.0);
            for x in (center - 2.0 * spread).ceil() as i32..=(center + 2.0 * spread).floor() as i32 {
                let weight = cubic((x as f32 - center).abs() / spread);
                let x = if wraps { x.rem_euclid(self.size.x) } else { x.clamp(0, self.size.x - 1) };
                let texel = self.texels[(x + at.y * self.size.x) as usize];
                sums.iter_mut().zip(texel).for_each(|(sum, part)| *sum += weight * f32::from(part));
                total += weight;
            }
            sums.map(|sum| (sum / total + 0.5) as u8)
        })
    }

    /// Covers the seam at x = 0 with the strip of the picture's own inside that fits best, cut on both
    /// sides where they differ least. So nothing is blurred, and the size stays.
    fn mended(&self) -> Self {
        let (reach, size) = ((self.size.x / 10).max(FEATHER), self.size);
        let cost = |at: IVec2, shift: i32| difference(self.get(at), self.get(at + IVec2::X * shift));
        let fit = |shift: &i32| -> u64 {
            let places =
                (0..size.y).step_by(2).flat_map(|y| [-3, -2, -1, 1, 2, 3].map(|part| IVec2::new(part * reach / 4, y)));
            places.map(|at| u64::from(cost(at, *shift))).sum()
        };
        let nearest = (2 * reach).min(size.x / 2);
        let shift =
            (nearest..size.x - nearest + 1).into_par_iter().min_by_key(|shift| (fit(shift), *shift)).unwrap_or(nearest);
        let [left, right] = [-1, 1].map(|side| {
            let column = |step: i32| side * (step + FEATHER / 2);
            cheapest_cut(IVec2::new(reach - FEATHER + 1, size.y), |at| cost(at.with_x(column(at.x)), shift))
        });
        Self::from_fn(size, |at| {
            let within = (right[at.y as usize] - at.x).max(left[at.y as usize] - (size.x - 1 - at.x)) + FEATHER;
            let share = within.clamp(0, FEATHER);
            let (own, strip) = (self.get(at), self.get(at + IVec2::X * shift));
            std::array::from_fn(|part| {
                ((i32::from(own[part]) * (FEATHER - share) + i32::from(strip[part]) * share + FEATHER / 2) / FEATHER)
                    as u8
            })
        })
    }
}

/// The x in each row of the cheapest path down a strip that ends where it starts, since the strip repeats.
fn cheapest_cut(size: IVec2, cost: impl Fn(IVec2) -> u32) -> Vec<i32> {
    let near = |x: i32| (x - 1).max(0)..(x + 2).min(size.x);
    let totals = |start: Option<i32>| {
        let mut rows = vec![
            (0..size.x)
                .map(|x| if start.is_none_or(|start| start == x) { 0 } else { u64::MAX / 2 })
                .collect::<Vec<_>>(),
        ];
        for y in 0..size.y {
            let total = |x: i32| {
                near(x).map(|x| rows[y as usize][x as usize]).min().unwrap_or(0) + u64::from(cost(IVec2::new(x, y)))
            };
            rows.push((0..size.x).map(total).collect());
        }
        rows
    };
    let free = totals(None);
    let end = (0..size.x).min_by_key(|&x| free[size.y as usize][x as usize]).unwrap_or(0);
    let (rows, mut cut) = (totals(Some(end)), vec![end; size.y as usize]);
    for y in (1..size.y as usize).rev() {
        cut[y - 1] = near(cut[y]).min_by_key(|&x| rows[y][x as usize]).unwrap_or(end);
    }
    cut
}
