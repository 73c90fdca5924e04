//! The level that a view wants in a cell.

use glam::{DMat4, UVec2, Vec3};

use super::cell::Cell;
use super::geometry::Geometry;
use super::lens::Lens;
use super::occlusion::Occlusion;
use crate::base::parallel;
use crate::surface::Bounds;

/// In a posed cell with no more triangles than this, each is taken only where it lies in the cell.
const FEW_TRIANGLES: usize = 8;

/// One instance of a surface, as one camera sees it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct View<'a> {
    pub(crate) surface: u32,
    pub(crate) to_clip: DMat4,
    pub(crate) size: UVec2,
    pub(crate) reversed_depth: bool,
    /// It has a position for each of the mesh's vertices.
    pub(crate) pose: Option<&'a [Vec3]>,
    /// Whether the triangles' backs are drawn.
    pub(crate) backs: bool,
    /// Whether a triangle's front may be on either side of it, as where a pose mirrors some of the mesh.
    pub(crate) either_side: bool,
    /// Whether what the mesh hides of itself is left out.
    pub(crate) occlusion: bool,
}

pub(super) struct Demand<'a> {
    view: View<'a>,
    lens: Lens,
    min_aspect: f64,
    /// With a pose: the smallest pixel on each triangle's front and on its back, which is infinite where it is not seen.
    posed_pixels: Vec<[f32; 2]>,
    occlusion: Option<Occlusion>,
}

impl<'a> Demand<'a> {
    pub(super) fn new(view: View<'a>, geometry: &Geometry, min_aspect: f64) -> Self {
        let lens = Lens::new(view.to_clip, view.size, view.reversed_depth);
        let positions = view.pose.unwrap_or(geometry.mesh.positions());
        let occlusion =
            view.occlusion.then(|| Occlusion::new(geometry, positions, view.to_clip, view.size, view.reversed_depth));
        let mut demand = Self { view, lens, min_aspect, posed_pixels: Vec::new(), occlusion };
        if let Some(pose) = view.pose {
            let triangles: Vec<usize> = (0..geometry.normals.len()).collect();
            let whole = geometry.mesh.bounds();
            let pixels = |&triangle: &usize| demand.posed_pixels(geometry, pose, triangle, whole);
            demand.posed_pixels = parallel::map(&triangles, 2 * triangles.len(), pixels);
        }
        demand
    }

    pub(super) fn surface(&self) -> u32 {
        self.view.surface
    }

    /// The smallest pixel on the fronts or the backs of surface with these normals.
    fn pixel(&self, lens: &Lens, bounds: Bounds, normals: Bounds, back: bool) -> f32 {
        if back && !self.view.backs {
            return f32::INFINITY;
        }
        let on_side = |is_turned: bool| {
            let normals = if is_turned { Bounds { min: -normals.max, max: -normals.min } } else { normals };
            lens.smallest_pixel(bounds, normals, self.min_aspect).map_or(f32::INFINITY, |pixel| pixel as f32)
        };
        if self.view.either_side { on_side(true).min(on_side(false)) } else { on_side(back) }
    }

    fn is_seen(&self, triangle: usize) -> bool {
        self.occlusion.as_ref().is_none_or(|occlusion| occlusion.is_seen[triangle])
    }

    /// For what lies of a triangle in a box.
    fn posed_pixels(&self, geometry: &Geometry, pose: &[Vec3], triangle: usize, within: Bounds) -> [f32; 2] {
        if !self.is_seen(triangle) {
            return [f32::INFINITY; 2];
        }
        let View { to_clip, size, reversed_depth, .. } = self.view;
        let lens = Lens::new(to_clip * geometry.mesh.posing(pose, triangle), size, reversed_depth);
        let whole = Bounds::around(geometry.mesh.corners(triangle).map(|corner| corner.as_vec3()));
        let min = whole.min.max(within.min);
        let (bounds, normal) = (Bounds { min, max: whole.max.min(within.max).max(min) }, geometry.normals[triangle]);
        [false, true].map(|back| self.pixel(&lens, bounds, Bounds { min: normal, max: normal }, back))
    }

    /// The finest level that a pixel in the cell wants, less the constant `level_offset`. It is minus infinity for none.
    pub(super) fn level(&self, geometry: &Geometry, cell: &Cell) -> f32 {
        let (side, owned) = (usize::from(cell.key.back), cell.owned().iter().map(|&triangle| triangle as usize));
        let pixel = match self.view.pose {
            None if !owned.clone().any(|triangle| self.is_seen(triangle)) => f32::INFINITY,
            None => {
                let pixel = self.pixel(&self.lens, cell.bounds, cell.normals, cell.key.back);
                let is_hidden = |occlusion: &Occlusion| pixel.is_finite() && !occlusion.may_show(cell.bounds);
                if self.occlusion.as_ref().is_some_and(is_hidden) { f32::INFINITY } else { pixel }
            }
            Some(pose) if owned.len() <= FEW_TRIANGLES => owned
                .map(|triangle| self.posed_pixels(geometry, pose, triangle, cell.bounds)[side])
                .fold(f32::INFINITY, f32::min),
            Some(_) => owned.map(|triangle| self.posed_pixels[triangle][side]).fold(f32::INFINITY, f32::min),
        };
        -(pixel * geometry.grid.scale * cell.min_facing.sqrt()).log2()
    }
}
