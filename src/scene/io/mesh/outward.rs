//! Finding the closed pieces of a mesh that are wound inward. Their sprites would lie on the inside, where none is seen.

use std::f64::consts::TAU;

use glam::{DVec3, Vec3};
use hashbrown::HashMap;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::surface::Bounds;

/// Vertices are one if they round to the same step of this fraction of the mesh's diagonal.
const WELD: f32 = 1e-6;
/// A piece is flat if its volume is under this fraction of its diagonal's cube.
const FLAT: f64 = 1e-9;
/// Each inward piece is compared with at most this many others.
const MAX_NEIGHBOURS: usize = 32;
/// After this many triangles have been visited, a piece is taken to enclose whatever its box does.
const MAX_VISITS: usize = 1 << 26;

/// Triangles that share vertices.
struct Piece {
    triangles: Vec<u32>,
    bounds: Bounds,
    /// Negative if it is wound inward, and 0 if it is flat.
    volume: f64,
}

struct Surface<'a> {
    positions: &'a [Vec3],
    triangles: &'a [[u32; 3]],
    /// For each vertex, the first that lies with it.
    welded: Vec<u32>,
}

/// Those of the `wanted` triangles that should be turned over. A cavity in a solid stays as it is, and so does a room,
/// which has solids in it.
pub(super) fn inward_triangles(positions: &[Vec3], triangles: &[[u32; 3]], wanted: impl Fn(usize) -> bool) -> Vec<u32> {
    let wanted: Vec<u32> = (0..triangles.len() as u32).filter(|&triangle| wanted(triangle as usize)).collect();
    if wanted.is_empty() {
        return Vec::new();
    }
    let surface = Surface::new(positions, triangles);
    let (mut inward, mut solids): (Vec<Piece>, Vec<Piece>) =
        surface.pieces(wanted).into_iter().partition(|piece| piece.volume < 0.0);
    inward.retain(|piece| surface.is_closed(piece));
    solids.retain(|piece| !inward.is_empty() && piece.volume > 0.0 && surface.is_closed(piece));

    let corners = |piece: &Piece| [piece.bounds.min, piece.bounds.max].map(|corner| corner.as_dvec3().to_array());
    let boxed =
        |(number, [min, max]): (usize, [[f64; 3]; 2])| GeomWithData::new(Rectangle::from_corners(min, max), number);
    let tree = RTree::bulk_load(solids.iter().map(corners).enumerate().map(boxed).collect());
    let mut visits = 0;
    let mut encloses = |outer: &Piece, inner: &Piece| {
        if outer.bounds.min.cmpgt(inner.bounds.min).any() || outer.bounds.max.cmplt(inner.bounds.max).any() {
            return false;
        }
        visits += outer.triangles.len();
        visits > MAX_VISITS || surface.winding_number(outer, surface.corners(inner.triangles[0])[0]).abs() > 0.5
    };
    inward.retain(|piece| {
        let [min, max] = corners(piece);
        let mut near = tree.locate_in_envelope_intersecting(AABB::from_corners(min, max)).take(MAX_NEIGHBOURS);
        !near.any(|other| encloses(&solids[other.data], piece) || encloses(piece, &solids[other.data]))
    });
    inward.into_iter().flat_map(|piece| piece.triangles).collect()
}

impl<'a> Surface<'a> {
    fn new(positions: &'a [Vec3], triangles: &'a [[u32; 3]]) -> Self {
        let bounds = Bounds::around(positions.iter().copied());
        let (step, mut known) = (WELD * bounds.diagonal(), HashMap::new());
        let weld =
            |(at, index): (&Vec3, u32)| *known.entry(((at - bounds.min) / step).round().as_ivec3()).or_insert(index);
        Self { positions, triangles, welded: positions.iter().zip(0..).map(weld).collect() }
    }

    fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.positions[vertex as usize].as_dvec3())
    }

    fn vertices(&self, triangle: u32) -> [u32; 3] {
        self.triangles[triangle as usize].map(|vertex| self.welded[vertex as usize])
    }

    /// Joins triangles by union and find.
    fn pieces(&self, mut triangles: Vec<u32>) -> Vec<Piece> {
        fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
            while parents[vertex as usize] != vertex {
                parents[vertex as usize] = parents[parents[vertex as usize] as usize];
                vertex = parents[vertex as usize];
            }
            vertex
        }
        let mut parents: Vec<u32> = (0..self.positions.len() as u32).collect();
        for &triangle in &triangles {
            let roots = self.vertices(triangle).map(|vertex| root(&mut parents, vertex));
            let least = roots[0].min(roots[1]).min(roots[2]);
            roots.into_iter().for_each(|own| parents[own as usize] = least);
        }
        let roots: Vec<u32> = (0..parents.len() as u32).map(|vertex| root(&mut parents, vertex)).collect();
        let root_of = |triangle: &u32| roots[self.vertices(*triangle)[0] as usize];
        triangles.sort_by_key(root_of);
        // Fewer than four triangles enclose nothing.
        let pieces = triangles.chunk_by(|a, b| root_of(a) == root_of(b)).filter(|piece| piece.len() >= 4);
        pieces.map(|piece| self.piece(piece.to_vec())).collect()
    }

    fn piece(&self, triangles: Vec<u32>) -> Piece {
        let corners = || triangles.iter().map(|&triangle| self.corners(triangle));
        let bounds = Bounds::around(corners().flatten().map(|corner| corner.as_vec3()));
        let apex = bounds.center().as_dvec3();
        let volume: f64 = corners().map(|[a, b, c]| (a - apex).dot((b - apex).cross(c - apex)) / 6.0).sum();
        let is_flat = volume.abs() < FLAT * f64::from(bounds.diagonal()).powi(3);
        Piece { triangles, bounds, volume: if is_flat { 0.0 } else { volume } }
    }

    /// Whether each edge is run through as often one way as the other.
    fn is_closed(&self, piece: &Piece) -> bool {
        let edges = piece
            .triangles
            .iter()
            .map(|&triangle| self.vertices(triangle))
            .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        let (mut rising, mut falling): (Vec<[u32; 2]>, Vec<[u32; 2]>) =
            edges.filter(|[from, to]| from != to).partition(|[from, to]| from < to);
        falling.iter_mut().for_each(|edge| edge.reverse());
        rising.sort_unstable();
        falling.sort_unstable();
        rising == falling
    }

    /// ±1 inside a closed piece and 0 outside: its solid angle, by Van Oosterom and Strackee's formula, over a sphere's.
    fn winding_number(&self, piece: &Piece, point: DVec3) -> f64 {
        let half_angle = |&triangle: &u32| {
            let [a, b, c] = self.corners(triangle).map(|corner| (corner - point).normalize_or_zero());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        };
        piece.triangles.iter().map(half_angle).sum::<f64>() / TAU
    }
}
