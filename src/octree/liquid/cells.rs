//! The cells that the automaton runs on, and their table of neighbours (1.4 of the chapter).

use glam::Vec3;
use hashbrown::HashMap;

use crate::abi::liquid::{LIQUID_BYTE_UNIT, LIQUID_DIRECTION_MAX, LIQUID_NEIGHBOURS, LiquidCell};
use crate::octree::marble::noise;
use crate::surface::{Mesh, Nearby};

const NEIGHBOURS: usize = LIQUID_NEIGHBOURS as usize;
/// In cells: a sample further than this from every liquid cell becomes one.
const SHARED_WITHIN: f32 = 0.85;
/// A neighbour is at most this far away, which takes in the diagonal of a tilted lattice.
const LINKED_WITHIN: f32 = 1.9;

/// How wide the patches are that are easier or harder to wet.
const PATCHES: f32 = 3.7;

/// The point of the surface that one of the octree's values stands for.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    /// In the octree's cells.
    pub(super) position: Vec3,
    pub(super) normal: Vec3,
    pub(super) triangle: u32,
    /// Whether its sample is the nearest to the surface in its column. Those form an even lattice.
    pub(super) central: bool,
}

/// The cells, and the one that each spot shows. `to_cells` maps the mesh to the spots' space.
pub(super) fn choose(mesh: &Mesh, spots: &[Spot], to_cells: impl Fn(Vec3) -> Vec3) -> (Vec<LiquidCell>, Vec<u32>) {
    let mut paths = Paths::new(mesh, to_cells);
    let nearby = Nearby::new(spots.iter().map(|spot| spot.position), 2.0 * SHARED_WITHIN);
    let (mut is_cell, mut homes) = (vec![false; spots.len()], vec![0; spots.len()]);
    let mut found = Vec::new();
    for central in [true, false] {
        for (index, spot) in spots.iter().enumerate().filter(|(_, spot)| spot.central == central) {
            found.clear();
            nearby.for_within(spot.position, if central { 0.5 } else { SHARED_WITHIN }, |other| {
                found.extend(is_cell[other].then(|| (spots[other].position.distance(spot.position), other)));
            });
            found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let home = found.iter().find(|(_, other)| paths.joins(index, spot, &spots[*other]));
            homes[index] = home.map_or(index, |home| home.1);
            is_cell[index] = home.is_none();
        }
    }
    let chosen: Vec<usize> = (0..spots.len()).filter(|&index| is_cell[index]).collect();
    let mut numbers = vec![0; spots.len()];
    chosen.iter().zip(0..).for_each(|(&index, number)| numbers[index] = number);

    let nearby = Nearby::new(chosen.iter().map(|&index| spots[index].position), 2.0 * LINKED_WITHIN);
    let mut pairs = Vec::new();
    for (cell, &index) in chosen.iter().enumerate() {
        nearby.for_within(spots[index].position, LINKED_WITHIN, |other| {
            if other > cell && paths.joins(index, &spots[index], &spots[chosen[other]]) {
                pairs.push((spots[index].position.distance(spots[chosen[other]].position), cell as u32, other as u32));
            }
        });
    }
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    (link(chosen.iter().map(|&index| &spots[index]), &pairs), homes.into_iter().map(|home| numbers[home]).collect())
}

/// Gives the nearest pairs their slots first. Both ends have each link, so what one loses the other gains.
fn link<'a>(spots: impl Iterator<Item = &'a Spot>, pairs: &[(f32, u32, u32)]) -> Vec<LiquidCell> {
    let packed = |unit: Vec3, last: f32| (unit * LIQUID_DIRECTION_MAX).round().extend(last).as_i8vec4().to_array();
    let record = |(spot, index): (&Spot, u32)| LiquidCell {
        position: spot.position.into(),
        normal: packed(spot.normal, (LIQUID_BYTE_UNIT + 75.0 * noise(spot.position / PATCHES, 0)).clamp(16.0, 127.0)),
        neighbours: [index; _],
        links: [[0; 4]; _],
    };
    let mut cells: Vec<LiquidCell> = spots.zip(0..).map(record).collect();
    let mut used = vec![0; cells.len()];
    for &(distance, a, b) in pairs {
        let [a, b] = [a as usize, b as usize];
        if used[a].max(used[b]) < NEIGHBOURS {
            let way = (Vec3::from(cells[b].position) - Vec3::from(cells[a].position)).normalize_or_zero();
            for (from, to, way) in [(a, b, way), (b, a, -way)] {
                cells[from].neighbours[used[from]] = to as u32;
                cells[from].links[used[from]] = packed(way, LIQUID_BYTE_UNIT / distance.max(0.7));
                used[from] += 1;
            }
        }
    }
    cells
}

/// Tells whether two spots are near along the surface, and not only through the air.
struct Paths<'a> {
    mesh: &'a Mesh,
    positions: Vec<Vec3>,
    /// Each vertex's number among those that lie apart, and the triangles round each of those.
    welded: Vec<u32>,
    fans: Vec<Vec<u32>>,
    /// The spot that was last walked from. Each walk stamps the triangles that it reaches.
    from: Option<usize>,
    stamp: u32,
    reached: Vec<u32>,
}

impl<'a> Paths<'a> {
    fn new(mesh: &'a Mesh, to_cells: impl Fn(Vec3) -> Vec3) -> Self {
        // Files repeat a vertex at seams, some with a rounding's difference.
        let (bounds, mut known) = (mesh.bounds(), HashMap::new());
        let mut weld = |position: Vec3| {
            let next = known.len() as u32;
            *known.entry(((position - bounds.min) / bounds.diagonal() * 1e6).round().as_ivec3()).or_insert(next)
        };
        let welded: Vec<u32> = mesh.positions().iter().map(|&position| weld(position)).collect();
        let mut fans = vec![Vec::new(); known.len()];
        for (corners, triangle) in mesh.triangles().iter().zip(0..) {
            corners.iter().for_each(|&corner| fans[welded[corner as usize] as usize].push(triangle));
        }
        let (positions, none) =
            (mesh.positions().iter().copied().map(to_cells).collect(), vec![0; mesh.triangles().len()]);
        Self { mesh, positions, welded, fans, from: None, stamp: 0, reached: none }
    }

    fn joins(&mut self, index: usize, spot: &Spot, other: &Spot) -> bool {
        if spot.triangle == other.triangle {
            return true;
        }
        if self.from.replace(index) != Some(index) {
            self.walk(spot);
        }
        self.reached[other.triangle as usize] == self.stamp
    }

    /// Crosses the edges that pass near a spot, and nothing else.
    fn walk(&mut self, spot: &Spot) {
        self.stamp += 1;
        let mut pending = vec![spot.triangle];
        self.reached[spot.triangle as usize] = self.stamp;
        while let Some(triangle) = pending.pop() {
            let corners = self.mesh.triangles()[triangle as usize];
            for edge in [[0, 1], [1, 2], [2, 0]].map(|ends| ends.map(|end| corners[end] as usize)) {
                let [a, b] = edge.map(|end| self.positions[end] - spot.position);
                let nearest = a + (b - a) * (a.dot(a - b) / a.distance_squared(b).max(1e-12)).clamp(0.0, 1.0);
                if nearest.length() > LINKED_WITHIN {
                    continue;
                }
                let mut ends = edge.map(|end| self.welded[end]);
                ends.sort_unstable_by_key(|&end| self.fans[end as usize].len());
                for &next in &self.fans[ends[0] as usize] {
                    let shares = || {
                        self.mesh.triangles()[next as usize]
                            .iter()
                            .any(|&corner| self.welded[corner as usize] == ends[1])
                    };
                    if self.reached[next as usize] != self.stamp && shares() {
                        self.reached[next as usize] = self.stamp;
                        pending.push(next);
                    }
                }
            }
        }
    }
}
