//! Finding other contents for a patch: the offsets at which the tile differs least from itself along
//! the patch's border, from coarse to fine.

use glam::IVec2;

use super::field::places;
use super::partition::Label;
use super::tile::{Texel, Tile, difference};

/// Every offset is tried on the first level with this many texels or fewer.
const SEARCHED: i32 = 128 * 128;
/// Offsets that are followed to the finest level, for each content that is wanted.
const CANDIDATES: usize = 10;
/// The most texels of a border that are compared.
const COMPARED: usize = 1500;
/// Two contents lie at least this share of a patch's side apart, where the tile has room for that.
const APART: f32 = 0.5;

/// The tile, and coarser copies.
pub(super) fn pyramid(tile: &Tile) -> Vec<Tile> {
    let halved =
        |tile: &Tile| (tile.size.element_product() > SEARCHED && tile.size.min_element() > 2).then(|| tile.halved());
    std::iter::successors(Some(tile.clone()), halved).collect()
}

/// For each patch, the texels on both sides of its border.
pub(super) fn borders(tile: &Tile, labels: &[Label], patches: usize) -> Vec<Vec<IVec2>> {
    let mut borders = vec![Vec::new(); patches];
    for (at, next) in places(IVec2::ZERO, tile.size).flat_map(|at| [(at, at + IVec2::X), (at, at + IVec2::Y)]) {
        let [own, other] = [at, next].map(|at| labels[tile.index(at)]);
        if own.patch != other.patch || own.lift.as_ivec2() + next.div_euclid(tile.size) != other.lift.as_ivec2() {
            [own, other].iter().for_each(|label| borders[usize::from(label.patch)].extend([at, next]));
        }
    }
    borders
}

/// The offsets of a patch's contents, of which the first is its own. `side` is a patch's.
pub(super) fn search(levels: &[Tile], border: &[IVec2], count: usize, side: f32) -> Vec<IVec2> {
    let (size, mut found) = (levels[0].size, Vec::<(u64, IVec2)>::new());
    // As many discs of this width take up under half of the tile, so there is room for all.
    let apart = (APART * side)
        .min(0.5 * (size.element_product() as f32 / count as f32).sqrt())
        .min(0.5 * size.max_element() as f32);
    for (level, tile) in levels.iter().enumerate().rev() {
        let mut points: Vec<IVec2> = border.iter().map(|at| *at >> level as i32).collect();
        points.sort_unstable_by_key(|at| (at.y, at.x));
        points.dedup();
        let own: Vec<(IVec2, Texel)> =
            points.iter().step_by(points.len().div_ceil(COMPARED).max(1)).map(|&at| (at, tile.get(at))).collect();
        let scored = |offset: IVec2| {
            (own.iter().map(|&(at, texel)| u64::from(difference(texel, tile.get(at + offset)))).sum::<u64>(), offset)
        };
        if level + 1 == levels.len() {
            let (scale, all) = ((1 << level) as f32, places(IVec2::ZERO, tile.size).map(scored).collect());
            found = best_apart(all, tile.size, CANDIDATES * count, [apart / scale, 0.4 * apart / scale]);
        } else {
            let best = |coarse: IVec2| places(2 * coarse - 1, IVec2::splat(3)).map(scored).min_by_key(|found| found.0);
            found = found.iter().filter_map(|found| best(found.1)).collect();
        }
    }
    // Where too few are left at that distance, nearer ones will do.
    let tries = [1.0, 0.75, 0.5, 0.25, 0.0]
        .into_iter()
        .map(|share| best_apart(found.clone(), size, count - 1, [apart * share; 2]));
    let chosen = tries.into_iter().find(|chosen| chosen.len() == count - 1).unwrap_or(found);
    [IVec2::ZERO].into_iter().chain(chosen.into_iter().map(|found| found.1 & (size - 1))).cycle().take(count).collect()
}

/// The cheapest offsets that keep one distance from zero, and another from each other.
fn best_apart(
    mut scored: Vec<(u64, IVec2)>,
    size: IVec2,
    count: usize,
    [from_own, from_others]: [f32; 2],
) -> Vec<(u64, IVec2)> {
    let length = |offset: IVec2| (((offset + size / 2) & (size - 1)) - size / 2).as_vec2().length();
    scored.sort_by_key(|found| found.0);
    let mut chosen: Vec<(u64, IVec2)> = Vec::new();
    for found in scored.into_iter().filter(|found| length(found.1) >= from_own) {
        if chosen.len() < count && chosen.iter().all(|other| length(other.1 - found.1) >= from_others) {
            chosen.push(found);
        }
    }
    chosen
}
