//! A place of its own in a square texture for every triangle, which baking needs.

use glam::{IVec2, Vec2, Vec4Swizzles};

use super::Mesh;
use crate::Result;
use crate::base::error::ensure;

/// The side of the grid on which overlap is looked for.
const GRID: i32 = 1024;
/// The share of a mesh's own UVs that may overlap, or have no area. Modellers leave small folds.
const TOLERATED: f64 = 0.001;
/// UVs that cover less of the square than this are a palette's, or a small part of an atlas.
const LEAST_COVERED: f64 = 0.03;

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
        ensure!(mesh.has_uvs(), "the mesh has no UVs");
        let corners: Vec<[Vec2; 3]> =
            (0..mesh.triangles.len()).map(|triangle| mesh.uvs(triangle).map(|uv| uv.xy())).collect();
        let fits = |&[a, b, c]: &[Vec2; 3]| {
            (a + b + c).abs().cmplt(Vec2::splat(1e3)).all()
                && (a.max(b).max(c) - a.min(b).min(c)).max_element() <= 1.001
        };
        ensure!(corners.iter().all(fits), "the mesh's UVs repeat within a triangle, or are not numbers");
        let flat = corners.iter().enumerate().filter(|(_, [a, b, c])| (b - a).perp_dot(c - a) == 0.0);
        let unmapped: f64 = flat.map(|(triangle, _)| mesh.area_vector(triangle).length()).sum();
        ensure!(unmapped <= TOLERATED * mesh.area(), "the mesh's UVs give some of it no area");
        let (once, twice) = coverage(&corners);
        ensure!(twice <= TOLERATED * once, "the mesh's UVs overlap");
        ensure!(once >= LEAST_COVERED * f64::from(GRID * GRID), "the mesh's UVs use hardly any of the texture");
        let repeats = corners.as_flattened().iter().any(|uv| (uv - 0.5).abs().max_element() > 0.50001);
        Ok(Self { corners, repeats })
    }

    /// Cuts the mesh into charts and packs them, with gaps that suit a texture of this side.
    #[cfg(feature = "unwrap")]
    pub fn unwrap(mesh: &Mesh, size: u32) -> Result<Self> {
        ensure!(!mesh.is_cloud() && mesh.area() > 0.0, "only a mesh with triangles that have an area can be unwrapped");
        let (center, scale) = (mesh.bounds.center(), mesh.bounds.diagonal().recip());
        let positions: Vec<[f32; 3]> =
            mesh.positions.iter().map(|&position| ((position - center) * scale).into()).collect();
        let input = [uvunwrap::MeshInput::new(&positions, mesh.triangles.as_flattened())];
        // Packing takes time with the page's size, and gains little past this one.
        let mut page_size = size.clamp(64, 1024);
        loop {
            let options = uvunwrap::Options { density: uvunwrap::Density::Auto { page_size }, ..Default::default() };
            let atlas = uvunwrap::generate(&input, &options)
                .map_err(|error| crate::Error::Invalid(format!("the mesh cannot be unwrapped: {error}")))?;
            if let ([made], 1) = (atlas.meshes.as_slice(), atlas.page_count) {
                // The page was cropped, and texels must stay square.
                let scale = Vec2::new(atlas.width as f32, atlas.height as f32) / atlas.width.max(atlas.height) as f32;
                let uv = |vertex: u32| Vec2::from(made.vertices[vertex as usize].uv) * scale;
                let corners = made.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(uv)).collect();
                return Ok(Self { corners, repeats: false });
            }
            page_size *= 2;
            ensure!(page_size <= 8192, "the mesh falls into {} charts, too many for one texture", atlas.chart_count);
        }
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
        let own = |(triangle, [a, b, c]): (usize, &[Vec2; 3])| {
            let area = mesh.area_vector(triangle).length();
            ((2.0 * area / f64::from((b - a).perp_dot(c - a).abs()).max(1e-30)).sqrt(), area)
        };
        let mut spans: Vec<(f64, f64)> = self.corners.iter().enumerate().map(own).collect();
        spans.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = 0.9 * mesh.area();
        let passes = |span: &&(f64, f64)| {
            left -= span.1;
            left <= 0.0
        };
        spans.iter().find(passes).map_or(f32::INFINITY, |span| span.0 as f32)
    }
}

/// How many points of a grid lie in a triangle, and how many again in another. It stops at too many of those.
fn coverage(triangles: &[[Vec2; 3]]) -> (f64, f64) {
    let (mut taken, mut once, mut twice) = (vec![false; (GRID * GRID) as usize], 0.0, 0.0);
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
        if twice > TOLERATED * f64::from(GRID * GRID) {
            break;
        }
    }
    (once, twice)
}
