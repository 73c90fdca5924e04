//! Where the surface lies in a leaf of the MIP levels, which tells the pass at which points to average the sprites.
//!
//! For each side that the surface faces, it is rasterized along that side's axis, at the middle of each texel's quarters.
//! A layer in bounds has no surface, so its sprites' own planes stand in for it.

use std::ops::{ControlFlow, RangeInclusive};

use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use smallvec::SmallVec;

use super::members::MAX_SCANNED;
use super::rule::{bits, texel};
use super::triangles::Triangles;
use crate::abi::pyramid::{
    HEIGHT_MARGIN, HEIGHT_STEPS, SIDES, TILE_NORMAL_STEPS, TILE_SIDE, TILE_TEXELS, TexelSurface,
};
use crate::sprites::entry::Entry;
use crate::surface::triangle_meets_cube;
use crate::tree::Grid;

const SIDE: usize = TILE_SIDE as usize;
/// The number of quarters along a tile's side.
const LATTICE: usize = 2 * SIDE;
/// A lookup reads the side of its normal's largest component. Normals vary over a triangle, so it is also drawn on any side
/// whose component, in one of its vertex normals, is at least this fraction of the largest.
const NEAR_TIE: f32 = 0.9;
/// The same for a sprite's plane. The host's surface may lie at a slant to it.
const SPRITE_NEAR_TIE: f32 = 0.6;
/// A plane is on a side only if its own unit normal has this much along the side's axis, whatever its vertices' normals.
const MIN_FACING: f64 = 0.25;
/// In texels. A point on an edge or on a cell's face then belongs to both sides of it, and never to neither.
const ROUNDING: f64 = 1e-6;

/// The surface of one tile, as a [`crate::abi::pyramid::TileRecord`] has it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TileSurface {
    pub(super) normal: [u8; 2],
    pub(super) texels: [u16; TILE_TEXELS as usize],
}

#[derive(Clone, Debug, Default)]
pub(super) struct LeafSurface {
    /// Whether a lookup can be in the leaf, even if the surface misses every quarter.
    pub(super) touches: bool,
    /// A bit for each side that has a tile, and those tiles in order.
    pub(super) sides: u32,
    pub(super) tiles: SmallVec<[TileSurface; 2]>,
    pub(super) triangles_visited: usize,
}

/// Whether any of the triangles comes within `tolerance` of a cell.
pub(super) fn touches(triangles: Triangles<'_>, grid: &Grid, tolerance: f64) -> bool {
    let half = grid.side() / 2.0 + grid.rounding + tolerance;
    let stop_at_first =
        |triangle: usize| match triangle_meets_cube(triangles.mesh.corners(triangle), grid.center(), half) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
    triangles.for_near(grid.center(), half, stop_at_first).is_break()
}

impl LeafSurface {
    /// Rasterizes what lies in a cell of some triangles.
    pub(super) fn of_mesh(triangles: Triangles<'_>, grid: &Grid, tolerance: f64) -> Self {
        let (mut raster, mut triangles_visited) = (Raster::new(grid), 0);
        let _ = triangles.for_near(grid.center(), grid.side() / 2.0, |triangle| {
            raster.add_triangle(triangles.mesh.corners(triangle), &triangles.mesh.corner_normals()[triangle]);
            triangles_visited += 1;
            ControlFlow::Continue(())
        });
        let surface = raster.finish();
        Self { touches: surface.sides != 0 || touches(triangles, grid, tolerance), triangles_visited, ..surface }
    }
}

/// The planes of a cell's sprites, which stand in for the surface of a layer in bounds.
///
/// A pile keeps them, and adds each new sprite's plane. They are rasterized anew only when a sprite goes whose plane is in
/// use. The deeper the pile, the rarer that is, so on average an edit costs the same at any depth.
#[derive(Clone, Debug)]
pub(super) struct SpritePlanes {
    raster: Raster,
    /// How many sprites were removed. Their planes still count in the tiles' mean normals.
    removed: usize,
    /// Whether some quarter has the plane of one of them.
    is_stale: bool,
}

impl SpritePlanes {
    pub(super) fn new<'a>(sprites: impl Iterator<Item = &'a Entry>, grid: &Grid) -> Self {
        let mut planes = Self { raster: Raster::new(grid), removed: 0, is_stale: false };
        sprites.for_each(|entry| planes.add(entry));
        planes
    }

    pub(super) fn add(&mut self, entry: &Entry) {
        self.raster.add_sprite(entry);
    }

    pub(super) fn remove(&mut self, slot: u32) {
        self.removed += 1;
        self.is_stale |= self.raster.sides.iter().flatten().any(|lattice| lattice.slots.as_flattened().contains(&slot));
    }

    /// `sprites` is how many the cell has now.
    pub(super) fn is_worth_keeping(&self, sprites: usize) -> bool {
        sprites > MAX_SCANNED && self.removed < sprites && !self.is_stale
    }

    pub(super) fn surface(&self) -> LeafSurface {
        LeafSurface { touches: true, ..self.raster.finish() }
    }
}

/// A bit for each side whose component of `normal` is at least `near_tie` times the largest.
fn sides_of(normal: Vec3, near_tie: f32) -> u32 {
    let least = Vec3::splat((near_tie * normal.abs().max_element()).max(f32::MIN_POSITIVE));
    normal.cmpge(least).bitmask() | normal.cmple(-least).bitmask() << 3
}

/// A vector in the axes of a side's tiles.
fn in_tile_axes(vector: DVec3, side: usize) -> DVec3 {
    [vector.yzx(), vector.zxy(), vector][side % 3]
}

/// The quarters along one axis whose middles lie between two coordinates, in texels.
fn quarters_between(low: f64, high: f64) -> RangeInclusive<i32> {
    // Conversion rounds toward zero, and is much faster than `ceil` and `floor` where those are calls.
    let last = LATTICE as i32 - 1;
    let below = |value: f64| (value.clamp(-1.0, LATTICE as f64) + 1.0) as i32 - 1;
    (last - below(f64::from(last) + 0.5 - 2.0 * (low - ROUNDING))).max(0)
        ..=below(2.0 * (high + ROUNDING) - 0.5).min(last)
}

fn middle_of(quarter: i32) -> f64 {
    (f64::from(quarter) + 0.5) / 2.0
}

/// A plane in a side's axes, in texels from the cell's corner.
#[derive(Clone, Copy)]
struct Plane {
    through: DVec3,
    /// A unit vector, which points to the side.
    normal: DVec3,
    /// Where several planes cover a quarter, the lowest of these wins, and among equals the one in front.
    priority: f32,
    /// Its sprite's slot, or [`NO_SLOT`] for a triangle.
    slot: u32,
}

const NO_SLOT: u32 = u32::MAX;

/// What covers the quarters of one side's tile.
#[derive(Clone, Debug)]
struct Lattice {
    /// For each, its plane's priority, and its depth as seen from the side.
    nearest: [[(f32, f32); LATTICE]; LATTICE],
    /// For each, its plane's `slot`.
    slots: [[u32; LATTICE]; LATTICE],
    normal_sum: DVec3,
}

const UNCOVERED: (f32, f32) = (f32::INFINITY, f32::INFINITY);

#[derive(Clone, Debug)]
struct Raster {
    corner: DVec3,
    texels_per_unit: f64,
    sides: [Option<Lattice>; SIDES as usize],
}

impl Raster {
    fn new(grid: &Grid) -> Self {
        let corner = grid.center() - grid.side() / 2.0;
        Self { corner, texels_per_unit: texel(grid).recip(), sides: [const { None }; _] }
    }

    fn in_texels(&self, point: DVec3, side: usize) -> DVec3 {
        in_tile_axes((point - self.corner) * self.texels_per_unit, side)
    }

    /// None if it is seen edge-on from that side.
    fn plane(&self, through: DVec3, normal: DVec3, side: usize, sprite: Option<&Entry>) -> Option<Plane> {
        let normal = in_tile_axes(normal, side);
        let normal = if (normal.z > 0.0) == (side < 3) { normal } else { -normal };
        let (priority, slot) = sprite.map_or((0.0, NO_SLOT), |entry| (entry.volume().line_width, entry.id.slot));
        (normal.z.abs() >= MIN_FACING).then(|| Plane { through: self.in_texels(through, side), normal, priority, slot })
    }

    fn add_triangle(&mut self, corners @ [a, b, c]: [DVec3; 3], normals: &[Vec3; 3]) {
        let Some(normal) = (b - a).cross(c - a).try_normalize() else { return };
        // A host may shade with either kind of normal.
        let flat = normal.as_vec3() * normal.as_vec3().dot(normals.iter().sum()).signum();
        let sides = normals.iter().chain([&flat]).fold(0, |sides, &normal| sides | sides_of(normal, NEAR_TIE));
        for side in bits(sides as u8) {
            let [a, b, c] = corners.map(|corner| self.in_texels(corner, side).xy());
            let rows = quarters_between(a.y.min(b.y).min(c.y), a.y.max(b.y).max(c.y));
            let Some(plane) = self.plane(corners[0], normal, side, None) else { continue };
            for row in rows {
                let (y, mut left, mut right) = (middle_of(row), f64::MAX, f64::MIN);
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    if from.y != to.y && from.y.min(to.y) - ROUNDING <= y && y <= from.y.max(to.y) + ROUNDING {
                        let x = from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)).clamp(0.0, 1.0);
                        (left, right) = (left.min(x), right.max(x));
                    }
                }
                self.cover(side, plane, row, quarters_between(left, right));
            }
        }
    }

    /// Its plane covers its box and a texel more. A narrower sprite says better where the surface is.
    fn add_sprite(&mut self, entry: &Entry) {
        let (sprite, (min, max)) = (&entry.sprite(), entry.volume().bounds());
        let Some(normal) = sprite.l.as_dvec3().cross(sprite.h.as_dvec3()).try_normalize() else { return };
        for side in bits(sides_of(sprite.n, SPRITE_NEAR_TIE) as u8) {
            let Some(plane) = self.plane(sprite.center.as_dvec3(), normal, side, Some(entry)) else {
                continue;
            };
            let (min, max) = (self.in_texels(min, side) - 1.0, self.in_texels(max, side) + 1.0);
            for row in quarters_between(min.y, max.y) {
                self.cover(side, plane, row, quarters_between(min.x, max.x));
            }
        }
    }

    /// Puts a plane in some quarters of a row, where it lies within the cell.
    fn cover(&mut self, side: usize, plane: Plane, row: i32, columns: RangeInclusive<i32>) {
        for column in columns {
            let offset = DVec2::new(middle_of(column), middle_of(row)) - plane.through.xy();
            let z = plane.through.z - offset.dot(plane.normal.xy()) / plane.normal.z;
            if (-ROUNDING..=SIDE as f64 + ROUNDING).contains(&z) {
                let empty =
                    || Lattice { nearest: [[UNCOVERED; _]; _], slots: [[NO_SLOT; _]; _], normal_sum: DVec3::ZERO };
                let lattice = self.sides[side].get_or_insert_with(empty);
                let (nearest, own) =
                    (&mut lattice.nearest[row as usize][column as usize], (plane.priority, depth_from_side(z, side)));
                // Of equal planes the later wins, since a pile loses its oldest sprites first.
                if own <= *nearest {
                    *nearest = own;
                    lattice.slots[row as usize][column as usize] = plane.slot;
                }
                lattice.normal_sum += plane.normal;
            }
        }
    }

    fn finish(&self) -> LeafSurface {
        let mut surface = LeafSurface::default();
        for (side, lattice) in self.sides.iter().enumerate() {
            if let Some(lattice) = lattice {
                surface.sides |= 1 << side;
                surface.tiles.push(lattice.pack(side));
            }
        }
        surface
    }
}

/// Turns a z into a depth as seen from a side, which is less for a nearer point. It also turns that depth back into a z.
fn depth_from_side(z: f64, side: usize) -> f32 {
    if side < 3 { -z as f32 } else { z as f32 }
}

impl Lattice {
    fn pack(&self, side: usize) -> TileSurface {
        let normal = self.normal_sum.normalize().as_vec3();
        let slope = normal.xy() / -normal.z;
        let texel = |index: usize| {
            let (mut quarters, mut nearest, mut height) = (0, UNCOVERED, 0.0);
            for (quarter, (x, y)) in [(0, 0), (1, 0), (0, 1), (1, 1)].into_iter().enumerate() {
                let own = self.nearest[2 * (index / SIDE) + y][2 * (index % SIDE) + x];
                quarters |= u32::from(own != UNCOVERED) << quarter;
                // The texel takes the plane of one quarter: a mean of two sheets would be on neither.
                if own < nearest {
                    nearest = own;
                    height =
                        depth_from_side(own.1.into(), side) - slope.dot(glam::vec2(x as f32, y as f32) / 2.0 - 0.25);
                }
            }
            let steps = (2.0 * HEIGHT_MARGIN + SIDE as f32) * HEIGHT_STEPS;
            let height = ((height + HEIGHT_MARGIN) * HEIGHT_STEPS + 0.5).min(steps - 1.0) as u32;
            TexelSurface { quarters, height }.pack() as u16
        };
        let normal = normal.xy().to_array().map(|part| ((part + 1.0) * TILE_NORMAL_STEPS + 0.5) as u8);
        TileSurface { normal, texels: std::array::from_fn(texel) }
    }
}
