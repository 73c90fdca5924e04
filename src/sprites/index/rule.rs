//! When a leaf splits, and which of its sprites go to which cell.

use std::ops::ControlFlow;
use std::sync::Arc;

use glam::DVec3;
use hashbrown::HashSet;

use crate::Error;
use crate::sprites::entry::Entry;
use crate::sprites::volume::Volume;
use crate::sprites::{LayerOptions, Overflow};
use crate::surface::{Bounds, Capsule, Mesh, Piece, segment_in_cube, triangle_in_cube};
use crate::tree::{Cube, Domain, Grid};

/// The cell size that a bulk build aims at, as a fraction of the median sprite's width. Halving it takes three times
/// the memory, and below a quarter of the width it saves the lookup few sprites.
const TARGET_CELL: f64 = 0.27;
/// The same for a dense layer of at least [`MANY_SPRITES`]. There, neighbouring pixels are in different cells anyway, and
/// a smaller tree misses the cache less. The MIP levels' texels are then half of this, which is as large as they may be.
const DENSE_TARGET_CELL: f64 = 0.81;
const MANY_SPRITES: usize = 250_000;
/// Density is counted in blocks that are this many sprites wide.
const DENSITY_BLOCK: f64 = 4.0;
/// A layer is dense above this many times O_max sprites in each block. The trees for the two targets are equally large
/// at about 1.9 on a slanted surface, and at 2.8 on one along the axes.
const DENSE_OVERLAPS: f64 = 2.2;
/// The smallest cell that is made when leaves may grow, as a fraction of the target.
const SMALLEST_CELL: f64 = 2.0 / 3.0;
/// The smallest cell that is made before sprites count as impossible to separate, as a fraction of their width.
const SMALLEST_STRICT_CELL: f64 = 1.0 / 128.0;
/// A large leaf is at most this many times as wide as its smallest sprite is long. That is two sprites to a slab.
const MAX_LARGE_CELL: f64 = 32.0;
/// A leaf is large if it is over this fraction of the mesh's diagonal. There can be only a few thousand of those.
const LARGE_CELL: f64 = 1.0 / 64.0;
/// The same for any other leaf. Each level below this would take a node for every lone sprite.
const MAX_CELL: f64 = 512.0;
/// A cell that holds a slanted strip is at most this many times as wide as the strip is.
const MAX_STRIP_CELL: f64 = 4.0;
/// How far off the surface a rasterizer's interpolated position may be, as a fraction of the largest coordinate: four
/// steps of a float.
const COORDINATE_ERROR: f64 = 1.0 / (1 << 21) as f64;
/// On a triangle that is seen edge-on it is off by far more: this fraction of the mesh's diagonal.
const EDGE_ON_ERROR: f64 = 1.0 / (1 << 15) as f64;
/// A triangle counts as in a cell if it is within this fraction of the cell's size, beyond the tolerance.
const CELL_SLACK: f64 = 1.0 / 64.0;
/// A capsule stands in for long thin triangles if its radius is under this fraction of a cell.
const MAX_CAPSULE: f64 = 1.0 / 8.0;

/// A cell with more than `max_overlap` sprites that splitting cannot separate.
pub(in crate::sprites) struct Crowd<'a> {
    pub(in crate::sprites) sprites: Vec<&'a Entry>,
    near: DVec3,
}

#[derive(Clone, Debug)]
pub(in crate::sprites) struct Rule {
    pub(in crate::sprites) options: LayerOptions,
    pub(in crate::sprites) domain: Domain,
    pub(in crate::sprites) bounds: Bounds,
    pub(in crate::sprites) surface: Option<Arc<Mesh>>,
    /// How far from the surface a lookup may be.
    pub(in crate::sprites) tolerance: f64,
    /// The side above which a leaf is large.
    large_cell: f64,
    /// What the last bulk build aimed at.
    target_cell: f64,
}

impl Rule {
    pub(in crate::sprites) fn new(options: LayerOptions, bounds: Bounds, surface: Option<Arc<Mesh>>) -> Self {
        let largest = f64::from(bounds.min.abs().max(bounds.max.abs()).max_element());
        let rounding = (largest * COORDINATE_ERROR + f64::from(bounds.diagonal()) * EDGE_ON_ERROR).max(1e-20);
        let tolerance = f64::from(options.surface_tolerance) + rounding;
        let domain = domain(bounds, tolerance, &options, None);
        let large_cell = f64::from(bounds.diagonal()) * LARGE_CELL;
        Self { options, domain, bounds, surface, tolerance, large_cell, target_cell: TARGET_CELL }
    }

    /// The same rule, in a domain whose cells suit `sprites`.
    pub(in crate::sprites) fn fitted_to(&self, sprites: &[&Entry]) -> Self {
        let mut widths: Vec<f32> = sprites.iter().map(|entry| entry.width).collect();
        let median = (!widths.is_empty())
            .then(|| f64::from(*widths.select_nth_unstable_by(sprites.len() / 2, f32::total_cmp).1));
        let dense = sprites.len() >= MANY_SPRITES && median.is_some_and(|width| self.are_dense(sprites, width));
        let target_cell = if dense { DENSE_TARGET_CELL } else { TARGET_CELL };
        let cell = median.map(|width| width * target_cell);
        Self { domain: domain(self.bounds, self.tolerance, &self.options, cell), target_cell, ..self.clone() }
    }

    /// Whether many cells as wide as a sprite would split. If not, the finer target gives the smaller tree.
    fn are_dense(&self, sprites: &[&Entry], width: f64) -> bool {
        let block = |entry: &&Entry| (entry.center.as_dvec3() / (DENSITY_BLOCK * width)).floor().as_i64vec3();
        let blocks: HashSet<_> = sprites.iter().map(block).collect();
        sprites.len() as f64 / blocks.len() as f64 > DENSE_OVERLAPS * f64::from(self.options.max_overlap)
    }

    pub(super) fn grid(&self, cube: Cube) -> Grid {
        self.domain.grid(self.options.node_size, cube)
    }

    pub(super) fn child(&self, cube: Cube, index: usize) -> Cube {
        cube.child(self.options.node_size, index)
    }

    pub(super) fn overfull(&self, sprites: &[&Entry]) -> bool {
        sprites.len() > self.options.max_overlap as usize
    }

    /// Whether a cell that holds `sprites` should be a node. As in the report, an overfull
    /// leaf splits. It stays whole when its sprites are all much larger than its cells would be,
    /// because they then overlap each other.
    pub(super) fn splits(&self, cube: Cube, sprites: &[&Entry]) -> bool {
        if cube.depth() >= self.options.node_size.max_depth() {
            return false;
        }
        self.overfull(sprites) && self.can_separate(cube, sprites) || self.is_too_large_for_slabs(cube, sprites)
    }

    /// Whether one more sprite can make a leaf split that is overfull already.
    pub(super) fn may_cause_split(&self, cube: Cube, entry: &Entry) -> bool {
        cube.depth() < self.options.node_size.max_depth()
            && (f64::from(entry.width) <= self.widest_separable(cube) || self.is_too_large_for_slabs(cube, &[entry]))
    }

    /// Slab masks cannot tell near pixels from far ones for a sprite that is much smaller than a slab, or for a slanted
    /// strip. Smaller cells then do.
    fn is_too_large_for_slabs(&self, cube: Cube, sprites: &[&Entry]) -> bool {
        let side = self.grid(cube).side();
        let max_cell = if side > self.large_cell { MAX_LARGE_CELL } else { MAX_CELL };
        let is_tiny = |volume: &Volume| {
            let (min, max) = volume.bounds();
            (max - min).max_element() * max_cell < side
        };
        let narrow = sprites.iter().filter(|entry| f64::from(entry.width) * MAX_STRIP_CELL < side);
        narrow.map(|entry| entry.volume()).any(|volume| is_tiny(&volume) || volume.is_slanted_strip())
    }

    fn can_separate(&self, cube: Cube, sprites: &[&Entry]) -> bool {
        let needed = if self.options.overflow == Overflow::Grow { self.options.max_overlap.div_ceil(2) } else { 1 };
        let widest = self.widest_separable(cube);
        sprites.iter().filter(|entry| f64::from(entry.width) <= widest).nth(needed as usize - 1).is_some()
    }

    /// The width of the widest sprites that the cells of a node in `cube` are made for.
    fn widest_separable(&self, cube: Cube) -> f64 {
        let smallest = match self.options.overflow {
            Overflow::Grow => SMALLEST_CELL * self.target_cell,
            Overflow::Refuse | Overflow::DiscardWeakest => SMALLEST_STRICT_CELL,
        };
        self.grid(cube).cell / smallest
    }

    /// For each cell of a node in `cube`, its sprites in order, or `None` if it is off the surface.
    pub(super) fn distribute<'a>(&self, cube: Cube, sprites: &[&'a Entry]) -> Vec<Option<Vec<&'a Entry>>> {
        let grid = self.grid(cube);
        let parts = self.surface.as_ref().map(|mesh| self.surface_in(mesh, &grid));
        let on_surface = |index: usize| parts.as_ref().is_none_or(|parts| parts[index].is_some());
        let in_cell = |index: usize| on_surface(index).then(|| Vec::with_capacity(sprites.len().min(16)));
        let mut cells: Vec<_> = (0..grid.cell_count()).map(in_cell).collect();
        for &entry in sprites {
            let volume = entry.volume();
            volume.for_cells(&grid, on_surface, |index| {
                let meets = |[min, max]: [DVec3; 2]| volume.may_meet((min + max) / 2.0, (max - min) / 2.0);
                if let Some(in_cell) = &mut cells[index]
                    && parts.as_ref().is_none_or(|parts| parts[index].is_some_and(meets))
                {
                    in_cell.push(entry);
                }
            });
        }
        cells
    }

    /// For each cell, the box round the points in it that are within the tolerance of the surface.
    fn surface_in(&self, mesh: &Mesh, grid: &Grid) -> Vec<Option<[DVec3; 2]>> {
        let mut parts: Vec<Option<[DVec3; 2]>> = vec![None; grid.cell_count()];
        let (slack, half) = (self.tolerance + grid.cell * CELL_SLACK, grid.half_cell());
        let mut add = |index: usize, center: DVec3, part: Option<[DVec3; 2]>, slack: f64| {
            if let Some([min, max]) = part {
                let (min, max) = ((min - slack).max(center - half), (max + slack).min(center + half));
                parts[index] = Some(parts[index].map_or([min, max], |old| [old[0].min(min), old[1].max(max)]));
            }
        };
        let reach = grid.side() / 2.0 + 2.0 * slack;
        let _ = mesh.for_pieces_near(grid.center(), reach, grid.cell * MAX_CAPSULE, |piece| {
            match piece {
                Piece::Triangle(triangle) => {
                    let corners @ [a, b, c] = mesh.corners(triangle);
                    grid.for_cells_in(a.min(b).min(c) - slack, a.max(b).max(c) + slack, |index, center| {
                        add(index, center, triangle_in_cube(corners, center, half + slack), slack);
                    });
                }
                Piece::Capsule(Capsule { ends, radius }) => {
                    let slack = slack + radius;
                    if let Some([min, max]) = segment_in_cube(ends, grid.center(), reach + radius) {
                        grid.for_cells_in(min - slack, max + slack, |index, center| {
                            add(index, center, segment_in_cube(ends, center, half + slack), slack);
                        });
                    }
                }
            }
            ControlFlow::Continue(())
        });
        parts
    }

    /// The first crowd that a cell with `sprites` would hold, after all the splits allowed.
    pub(in crate::sprites) fn crowd<'a>(&self, cube: Cube, sprites: Vec<&'a Entry>) -> Option<Crowd<'a>> {
        if !self.overfull(&sprites) {
            None
        } else if cube.depth() == 0 || self.splits(cube, &sprites) {
            let mut cells = self.distribute(cube, &sprites).into_iter().enumerate();
            cells.find_map(|(index, in_cell)| self.crowd(self.child(cube, index), in_cell?))
        } else {
            Some(Crowd { sprites, near: self.grid(cube).center() })
        }
    }

    pub(in crate::sprites) fn refusal(&self, crowd: &Crowd<'_>) -> Error {
        Error::Crowded { max_overlap: self.options.max_overlap, near: crowd.near.as_vec3().to_array() }
    }
}

fn domain(bounds: Bounds, tolerance: f64, options: &LayerOptions, cell: Option<f64>) -> Domain {
    // Twice the tolerance, because the domain's corner is rounded too.
    let (min, max) = (bounds.min.as_dvec3() - 2.0 * tolerance, bounds.max.as_dvec3() + 2.0 * tolerance);
    Domain::around(min, max, options.node_size, cell)
}
