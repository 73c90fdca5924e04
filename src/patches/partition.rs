//! Cutting the torus into patches whose borders follow the picture's edges: small regions of like
//! colour are grown first, and then merged round seeds that lie well apart.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use glam::{I8Vec2, IVec2, Vec2};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::field::places;
use super::tile::{Texel, Tile, difference};

/// Regions along a patch's side.
const REGIONS: f32 = 9.0;
/// How many regions' widths a typical difference of colour counts as: within one, and between two.
const GROWING_CONTRAST: f32 = 1.2;
const MERGING_CONTRAST: f32 = 2.5;
const STEPS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];

/// The patch that a texel of the tile is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) patch: u8,
    /// By how many tiles the texel must be moved to lie with the rest of its patch: one at most along each axis.
    pub(super) lift: I8Vec2,
}

struct Region {
    /// Its texels' mean place, when they are moved to lie together, and their mean.
    center: Vec2,
    mean: Texel,
}

/// A label for each texel. Every patch has some.
pub(super) fn partition(tile: &Tile, patches: usize, seed: u64) -> Vec<Label> {
    let mut random = Pcg64::seed_from_u64(seed);
    let side = (tile.size.element_product() as f32 / patches as f32).sqrt();
    let spacing = (side / REGIONS).max(3.0);
    let (regions, owners) = grow(tile, spacing, &mut random);
    let mut links = vec![BTreeSet::new(); regions.len()];
    for (at, step) in places(IVec2::ZERO, tile.size).flat_map(|at| [(at, IVec2::X), (at, IVec2::Y)]) {
        let [(a, own), (b, other)] = [at, at + step].map(|at| owners[tile.index(at)]);
        if a != b {
            // What moves the other region to lie beside this one.
            let lift = own.as_ivec2() + (at + step).div_euclid(tile.size) - other.as_ivec2();
            links[a as usize].insert((b, lift.to_array()));
            links[b as usize].insert((a, (-lift).to_array()));
        }
    }
    let merged = merge(&regions, &links, &seeds(&regions, tile.size.as_vec2(), patches, &mut random), tile.size);
    // A patch that follows stripes round and round the torus is cut short. Any lift is a valid border.
    let label = |&(region, own): &(u32, I8Vec2)| {
        let (patch, lift) = merged[region as usize];
        Label { patch, lift: (lift + own.as_ivec2()).clamp(IVec2::NEG_ONE, IVec2::ONE).as_i8vec2() }
    };
    owners.iter().map(label).collect()
}

/// Floods the tile from a jittered grid, nearest first in place and colour. Gives each texel's region and lift.
fn grow(tile: &Tile, spacing: f32, random: &mut Pcg64) -> (Vec<Region>, Vec<(u32, I8Vec2)>) {
    let grid = (tile.size.as_vec2() / spacing).round().as_ivec2().max(IVec2::ONE);
    let start = |cell: IVec2| {
        let jitter = Vec2::new(random.random_range(0.25..0.75), random.random_range(0.25..0.75));
        ((cell.as_vec2() + jitter) / grid.as_vec2() * tile.size.as_vec2()).as_ivec2()
    };
    let starts: Vec<IVec2> = places(IVec2::ZERO, grid).map(start).collect();
    // Noise within a region would fray its border, so colours are taken from a slightly blurred copy.
    let soft = Tile::from_fn(tile.size, |at| {
        let round = STEPS.map(|step| tile.get(at + step));
        std::array::from_fn(|part| {
            ((round.iter().map(|texel| u32::from(texel[part])).sum::<u32>() + u32::from(tile.get(at)[part])) / 5) as u8
        })
    });
    let across = |&at: &IVec2| difference(soft.get(at), soft.get(at + spacing as i32 / 2)) as f32;
    let contrast = GROWING_CONTRAST.powi(2) / (starts.iter().map(across).sum::<f32>() / starts.len() as f32 + 1.0);

    // For each region: its count, and the sums of its places and of its texels.
    let mut sums = vec![(0.0f32, Vec2::ZERO, [0.0f32; 6]); starts.len()];
    let (mut owners, mut best) = (vec![None; tile.texels.len()], vec![u32::MAX; tile.texels.len()]);
    let mut front: BinaryHeap<_> =
        starts.iter().zip(0u32..).map(|(at, region)| Reverse((0, region, at.to_array()))).collect();
    while let Some(Reverse((_, region, at))) = front.pop() {
        let (at, (count, place, texel)) = (IVec2::from(at), &mut sums[region as usize]);
        if owners[tile.index(at)].is_some() {
            continue;
        }
        owners[tile.index(at)] = Some((region, at.div_euclid(tile.size).as_i8vec2()));
        (*count, *place) = (*count + 1.0, *place + (at - starts[region as usize]).as_vec2());
        texel.iter_mut().zip(soft.get(at)).for_each(|(sum, part)| *sum += f32::from(part));
        let (center, mean) =
            (starts[region as usize].as_vec2() + *place / *count, texel.map(|sum| (sum / *count) as u8));
        for next in STEPS.map(|step| at + step).into_iter().filter(|&next| owners[tile.index(next)].is_none()) {
            // The bits of a float that is not negative are in its order.
            let cost = (center.distance_squared(next.as_vec2()) / (spacing * spacing)
                + contrast * difference(mean, soft.get(next)) as f32)
                .to_bits();
            if cost < best[tile.index(next)] {
                best[tile.index(next)] = cost;
                front.push(Reverse((cost, region, next.to_array())));
            }
        }
    }
    let region = |((count, place, texel), start): (&(f32, Vec2, [f32; 6]), &IVec2)| Region {
        center: start.as_vec2() + place / count.max(1.0),
        mean: texel.map(|sum| (sum / count.max(1.0)) as u8),
    };
    (sums.iter().zip(&starts).map(region).collect(), owners.into_iter().flatten().collect())
}

/// Distinct regions, spread over the torus by Lloyd's relaxation.
fn seeds(regions: &[Region], size: Vec2, count: usize, random: &mut Pcg64) -> Vec<u32> {
    let toward = |from: Vec2, to: Vec2| (to - from + size / 2.0).rem_euclid(size) - size / 2.0;
    let gap = |points: &[Vec2], at: Vec2| {
        points.iter().map(|&point| toward(point, at).length_squared().to_bits()).zip(0..).min()
    };
    let mut points = vec![regions[random.random_range(0..regions.len())].center];
    while points.len() < count {
        let tried = (0..8).map(|_| regions[random.random_range(0..regions.len())].center);
        let furthest = tried.max_by_key(|&at| gap(&points, at));
        points.extend(furthest);
    }
    for _ in 0..10 {
        let mut pulls = vec![(Vec2::ZERO, 0.0f32); count];
        for region in regions {
            let nearest: usize = gap(&points, region.center).map_or(0, |found| found.1);
            pulls[nearest] = (pulls[nearest].0 + toward(points[nearest], region.center), pulls[nearest].1 + 1.0);
        }
        points.iter_mut().zip(pulls).for_each(|(point, (pull, count))| *point += pull / count.max(1.0));
    }
    let mut chosen = Vec::new();
    for point in points {
        let free = (0..regions.len() as u32).filter(|region| !chosen.contains(region));
        chosen.extend(
            free.min_by_key(|&region| toward(point, regions[region as usize].center).length_squared().to_bits()),
        );
    }
    chosen
}

/// Gives each region to the seed that reaches it most cheaply, where a change of colour is dear. Returns
/// its patch and its lift.
fn merge(regions: &[Region], links: &[BTreeSet<(u32, [i32; 2])>], seeds: &[u32], size: IVec2) -> Vec<(u8, IVec2)> {
    let change = |a: usize, b: u32| difference(regions[a].mean, regions[b as usize].mean) as f32;
    let changes = links.iter().enumerate().flat_map(|(a, links)| links.iter().map(move |link| change(a, link.0)));
    let typical = changes.sum::<f32>() / links.iter().map(BTreeSet::len).sum::<usize>().max(1) as f32 + 1.0;
    let mut labels = vec![None; regions.len()];
    let mut front: BinaryHeap<_> =
        seeds.iter().zip(0u8..).map(|(&region, patch)| Reverse((0, patch, region as usize, [0; 2]))).collect();
    while let Some(Reverse((cost, patch, region, lift))) = front.pop() {
        if labels[region].is_none() {
            labels[region] = Some((patch, IVec2::from(lift)));
            for &(next, step) in &links[region] {
                let length = regions[region]
                    .center
                    .distance(regions[next as usize].center + (IVec2::from(step) * size).as_vec2());
                let cost = f32::from_bits(cost)
                    + (length + 0.01) * (1.0 + MERGING_CONTRAST * (change(region, next) / typical).min(4.0));
                front.push(Reverse((
                    cost.to_bits(),
                    patch,
                    next as usize,
                    (IVec2::from(lift) + IVec2::from(step)).to_array(),
                )));
            }
        }
    }
    labels.into_iter().map(Option::unwrap_or_default).collect()
}
