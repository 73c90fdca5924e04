//! A place of its own in a square texture for every triangle, which baking needs.

use glam::{IVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::Mesh;
use super::tangents::{TangentCorner, mikktspace};
use crate::Result;
use crate::base::error::ensure;

/// The side of the grid on which overlap is looked for.
const GRID: i32 = 1024;
/// The share of a mesh's own UVs that may overlap, or have no area. Modellers leave small folds.
const TOLERATED: f64 = 0.001;
/// UVs that cover less of the square than this are a palette's, or a small part of an atlas.
const LEAST_COVERED: f64 = 0.03;
/// UVs that cover the square more times than this are stacked, and are not looked at any closer.
const MOST_COVERED: f64 = 16.0;
/// A typical texel is coarser than those of this fraction of the surface.
const TYPICAL: f64 = 0.9;

/// One side of a mesh's triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Face {
    pub(crate) triangle: usize,
    pub(crate) back: bool,
}

/// A face, with the tangents at its corners in the rest pose. Each has the bitangent's sign in w.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BakedFace {
    pub(crate) face: Face,
    /// Those that its normals are baked in, or zeros for the triangle's own.
    pub(crate) tangents: [Vec4; 3],
    /// Those in which its material's normal map is read, in place of the mesh's.
    pub(crate) base_tangents: Option<[Vec4; 3]>,
}

impl BakedFace {
    pub(crate) fn front(triangle: usize, tangents: [Vec4; 3]) -> Self {
        Self { face: Face { triangle, back: false }, tangents, base_tangents: None }
    }
}

/// UVs at each triangle's corners, with v pointing down. No two triangles share a place.
#[derive(Clone, Debug, PartialEq)]
pub struct UvMap {
    corners: Vec<[Vec2; 3]>,
    repeats: bool,
}

impl UvMap {
    /// The mesh's first set of UVs, or an error that says why they will not do. They may run over the
    /// square's edge, and then the texture must repeat.
    pub fn own(mesh: &Mesh) -> Result<Self> {
        Self::own_of(mesh, &Vec::from_iter(0..mesh.triangles.len()), |_| true)
    }

    /// The same for some triangles. Two may share a place if neither is `painted`.
    pub(crate) fn own_of(mesh: &Mesh, triangles: &[usize], is_painted: impl Fn(usize) -> bool) -> Result<Self> {
        ensure!(mesh.has_uvs(), "the mesh has no UVs");
        let corners: Vec<[Vec2; 3]> = triangles.iter().map(|&triangle| mesh.uvs(triangle).map(|uv| uv.xy())).collect();
        let fits = |&[a, b, c]: &[Vec2; 3]| {
            (a + b + c).abs().cmplt(Vec2::splat(1e3)).all()
                && (a.max(b).max(c) - a.min(b).min(c)).max_element() <= 1.001
        };
        ensure!(corners.iter().all(fits), "the mesh's UVs repeat within a triangle, or are not numbers");
        let all = || triangles.iter().copied().zip(&corners);
        let area = |(triangle, _): (usize, _)| mesh.area_vector(triangle).length();
        let unmapped: f64 = all().filter(|(_, corners)| uv_area(corners) == 0.0).map(area).sum();
        ensure!(unmapped <= TOLERATED * all().map(area).sum::<f64>(), "the mesh's UVs give some of it no area");
        ensure!(corners.iter().map(uv_area).sum::<f64>() <= MOST_COVERED, "the mesh's UVs overlap");

        let mut taken = vec![false; (GRID * GRID) as usize];
        let is_painted = &is_painted;
        let of_kind = |painted: bool| all().filter(move |(triangle, _)| is_painted(*triangle) == painted);
        let (bare, _) = cover(&mut taken, of_kind(false).map(|(_, corners)| corners));
        let (once, twice) = cover(&mut taken, of_kind(true).map(|(_, corners)| corners));
        ensure!(twice <= TOLERATED * once, "the mesh's UVs overlap");
        ensure!(bare + once >= LEAST_COVERED * f64::from(GRID * GRID), "the mesh's UVs use hardly any of the texture");
        Ok(Self::of_corners(corners))
    }

    pub(crate) fn of_corners(corners: Vec<[Vec2; 3]>) -> Self {
        Self { repeats: corners.as_flattened().iter().any(|uv| (uv - 0.5).abs().max_element() > 0.50001), corners }
    }

    /// Cuts the mesh into charts and packs them, with gaps that suit a texture of this side.
    #[cfg(feature = "unwrap")]
    pub fn unwrap(mesh: &Mesh, size: u32) -> Result<Self> {
        let corners = mesh.triangles.iter().map(|corners| corners.map(|vertex| mesh.positions[vertex as usize]));
        Ok(Self::of_corners(super::unwrap::unwrap(&[corners.collect()], size)?.corners.concat()))
    }

    /// The tangents that a normal map is baked in, at each triangle's corners, with the bitangent's sign in w. They are
    /// MikkTSpace's, unless these are the mesh's own UVs and its file has tangents for them.
    pub fn tangents(&self, mesh: &Mesh) -> Result<Vec<[Vec4; 3]>> {
        self.check(mesh)?;
        let corners = |(triangle, uvs): (usize, &[Vec2; 3])| {
            [0, 1, 2].map(|corner| TangentCorner {
                position: mesh.positions[mesh.triangles[triangle][corner] as usize],
                normal: mesh.corner_normals()[triangle][corner],
                uv: uvs[corner],
            })
        };
        let mut tangents = mikktspace(&Vec::from_iter(self.corners.iter().enumerate().map(corners)));
        for (triangle, tangents) in tangents.iter_mut().enumerate().filter(|_| !mesh.look.tangents.is_empty()) {
            let given = mesh.triangles[triangle].map(|vertex| mesh.look.tangents[vertex as usize]);
            if given.iter().all(|own| own.xyz() != Vec3::ZERO)
                && mesh.uvs(triangle).map(|uv| uv.xy()) == self.corners[triangle]
            {
                *tangents = given;
            }
        }
        Ok(tangents)
    }

    /// Three for each of the mesh's triangles.
    pub fn corners(&self) -> &[[Vec2; 3]] {
        &self.corners
    }

    /// Whether they leave the unit square, so that a sampler must repeat. Otherwise it should clamp.
    pub fn repeats(&self) -> bool {
        self.repeats
    }

    pub(crate) fn check(&self, mesh: &Mesh) -> Result<()> {
        let (given, count) = (self.corners.len(), mesh.triangles.len());
        ensure!(given == count, "the UVs are for {given} triangles, but the mesh has {count}");
        Ok(())
    }

    /// How long the texture's side is on the mesh. Nine tenths of the surface have finer texels.
    pub(crate) fn span(&self, mesh: &Mesh) -> f32 {
        let area = |triangle: usize| mesh.area_vector(triangle).length();
        typical_span(self.corners.iter().enumerate().map(|(triangle, corners)| (area(triangle), corners)))
    }
}

fn uv_area([a, b, c]: &[Vec2; 3]) -> f64 {
    f64::from((b - a).perp_dot(c - a).abs()) / 2.0
}

/// How long the texture's side is on a triangle with this area and these UVs.
pub(crate) fn texture_span(area: f64, uvs: &[Vec2; 3]) -> f32 {
    (area / uv_area(uvs).max(1e-30)).sqrt() as f32
}

/// That of some triangles, of which nine tenths by area have finer texels. Infinite if there are none.
pub(crate) fn typical_span<'a>(triangles: impl Iterator<Item = (f64, &'a [Vec2; 3])>) -> f32 {
    let mut spans: Vec<(f32, f64)> = triangles.map(|(area, uvs)| (texture_span(area, uvs), area)).collect();
    spans.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = TYPICAL * spans.iter().map(|span| span.1).sum::<f64>();
    let passes = |span: &&(f32, f64)| {
        left -= span.1;
        left <= 0.0
    };
    spans.iter().find(passes).map_or(f32::INFINITY, |span| span.0)
}

/// Marks the points of the grid that lie in some triangles. Returns how many were free, and how many were taken already.
fn cover<'a>(taken: &mut [bool], triangles: impl Iterator<Item = &'a [Vec2; 3]>) -> (f64, f64) {
    let (mut once, mut twice) = (0.0, 0.0);
    for corners in triangles {
        // Off the round numbers that modellers like, and ordered so that a shared edge rounds alike.
        let mut corners = corners.map(|uv| uv.as_dvec2() * f64::from(GRID) - glam::dvec2(0.4142, 0.618));
        corners.sort_by(|a, b| a.y.total_cmp(&b.y));
        let [top, middle, bottom] = corners;
        for y in top.y.ceil() as i32..bottom.y.ceil() as i32 {
            let across =
                |[a, b]: [glam::DVec2; 2]| (a.x + (b.x - a.x) * (f64::from(y) - a.y) / (b.y - a.y)).ceil() as i32;
            let ends =
                [[top, bottom], if f64::from(y) < middle.y { [top, middle] } else { [middle, bottom] }].map(across);
            for x in ends[0].min(ends[1])..ends[0].max(ends[1]) {
                let at = IVec2::new(x, y).rem_euclid(IVec2::splat(GRID));
                *if std::mem::replace(&mut taken[(at.x + GRID * at.y) as usize], true) {
                    &mut twice
                } else {
                    &mut once
                } += 1.0;
            }
        }
    }
    (once, twice)
}
