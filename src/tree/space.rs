//! Where a tree's cells lie: integer cubes, and the domain that maps them to the rest pose.

use glam::{DVec3, UVec3, Vec3};

use super::NodeSize;
use crate::abi::tree::ADDRESS_BITS;

const RESOLUTION: f64 = (1u32 << ADDRESS_BITS) as f64;
/// The extra 1% keeps a box inside its domain after rounding.
const MARGIN: f64 = 1.01;

/// The extent of a node or of a cell, in integer coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cube {
    corner: UVec3,
    depth: u32,
}

impl Cube {
    pub(crate) const ROOT: Self = Self { corner: UVec3::ZERO, depth: 0 };

    pub(crate) fn corner(self) -> UVec3 {
        self.corner
    }

    /// The number of nodes above this cube.
    pub(crate) fn depth(self) -> u32 {
        self.depth
    }

    /// The cube of cell `index` in this cube's node.
    pub(crate) fn child(self, size: NodeSize, index: usize) -> Self {
        let (bits, index, depth) = (size.bits(), index as u32, self.depth + 1);
        let at = UVec3::new(index, index >> bits, index >> (2 * bits)) & (size.side() - 1);
        Self { corner: self.corner + (at << (ADDRESS_BITS - depth * bits)), depth }
    }
}

/// The cube that a tree's root fills. It holds floats so that the shader has the same numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    pub(crate) origin: Vec3,
    /// Integer coordinates for each unit of the rest pose.
    pub(crate) scale: f32,
}

impl Domain {
    /// The smallest domain round a box. With `cell`, the smallest in which some level has cells
    /// of that side: levels are N times apart, too coarse a choice for speed and memory.
    pub(crate) fn around(min: DVec3, max: DVec3, size: NodeSize, cell: Option<f64>) -> Self {
        let n = f64::from(size.side());
        let mut side = (max - min).max_element() * MARGIN;
        if let Some(cell) = cell.filter(|&cell| cell * n < side) {
            side = cell * n.powf((side / cell).log(n).ceil());
        }
        Self::of_side(min, max, side)
    }

    /// The domain round a box that is so many times the smallest.
    pub(crate) fn stretched(min: DVec3, max: DVec3, times: f64) -> Self {
        Self::of_side(min, max, (max - min).max_element() * MARGIN * times)
    }

    fn of_side(min: DVec3, max: DVec3, side: f64) -> Self {
        // A third is far from a cell boundary at every level, so a flat mesh is one cell thick.
        let origin = min - (side - (max - min)) / 3.0;
        Self { origin: origin.as_vec3(), scale: (RESOLUTION / side) as f32 }
    }

    /// The integer coordinates of a point, with the shader's arithmetic.
    pub(crate) fn address(&self, point: Vec3) -> Option<UVec3> {
        let at = (point - self.origin) * self.scale;
        let inside = at.cmpge(Vec3::ZERO).all() && at.cmplt(Vec3::splat(RESOLUTION as f32)).all();
        inside.then(|| at.as_uvec3())
    }

    /// A point's place on a curve that fills the domain, and mostly keeps near points near.
    pub(crate) fn z_order(&self, point: Vec3) -> u64 {
        let at = self.address(point).unwrap_or_default();
        let octant = |bit: u32| u64::from(((at >> bit) & 1u32).dot(UVec3::new(1, 2, 4)));
        (8..ADDRESS_BITS).rev().fold(0, |code, bit| code << 3 | octant(bit))
    }

    /// The cells that a node in `cube` has.
    pub(crate) fn grid(&self, size: NodeSize, cube: Cube) -> Grid {
        let unit = 1.0 / f64::from(self.scale);
        Grid {
            size,
            corner: self.origin.as_dvec3() + cube.corner.as_dvec3() * unit,
            cell: unit * RESOLUTION / (1u64 << ((cube.depth + 1) * size.bits())) as f64,
            // `address` rounds twice, each time by at most one step.
            rounding: 2.0 * unit,
        }
    }
}

/// One node's cells, in the rest pose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    size: NodeSize,
    corner: DVec3,
    /// The side of a cell.
    pub(crate) cell: f64,
    /// How far outside a cell a point may be whose address is in it.
    pub(crate) rounding: f64,
}

impl Grid {
    pub(crate) fn center(&self) -> DVec3 {
        self.corner + self.side() / 2.0
    }

    pub(crate) fn side(&self) -> f64 {
        self.cell * f64::from(self.size.side())
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.size.cells()
    }

    /// Half the side of the box that holds every point whose address falls in a given cell.
    pub(crate) fn half_cell(&self) -> f64 {
        self.cell / 2.0 + self.rounding
    }

    /// Calls `visit` with the index and centre of each cell that meets a box, in index order.
    pub(crate) fn for_cells_in(&self, min: DVec3, max: DVec3, mut visit: impl FnMut(usize, DVec3)) {
        let n = self.size.side() as i32;
        let locate = |point: DVec3| ((point - self.corner) / self.cell + 1.0).as_ivec3().max(glam::IVec3::ZERO) - 1;
        let low = locate(min - self.rounding).max(glam::IVec3::ZERO);
        let high = locate(max + self.rounding).min(glam::IVec3::splat(n - 1));
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for x in low.x..=high.x {
                    let at = DVec3::new(x.into(), y.into(), z.into());
                    visit((x + n * (y + n * z)) as usize, self.corner + (at + 0.5) * self.cell);
                }
            }
        }
    }
}
