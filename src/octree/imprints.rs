//! Which triangles a layer's paint lies on.

use glam::DVec3;

use super::brick::Key;
use super::{OctreeLayer, color};
use crate::abi::store::Feature;
use crate::surface::{Imprint, triangle_meets_cube};

/// A sample's colour reaches this many cells from its centre, since lookups interpolate.
const SAMPLE_REACH: f64 = 1.0;
/// Paint with less alpha than half an 8-bit step does not show.
const MIN_ALPHA: f32 = 0.002;

impl OctreeLayer {
    /// Calls `visit` for each brick that has paint which no finer brick replaces.
    pub(crate) fn for_imprints(&self, mut visit: impl FnMut(Imprint)) {
        let (shell, mesh) = (&self.shell, &*self.mesh);
        for key in shell.keys(|_| true).into_iter().filter(|key| key.level >= shell.base) {
            let (brick, cell) = (shell.get(key).unwrap_or_default(), shell.cell_side(key.level));
            let is_refined = |sample: u32| {
                let (child, _) = Key::of_sample(key.tree, key.level + 1, 2 * key.sample(sample));
                shell.shape(child).is_some_and(|shape| shape.mask != 0)
            };
            let samples = brick.shape.owners().zip(&brick.values);
            let painted = samples.filter(|&(sample, &value)| color::decode(value).w > MIN_ALPHA && !is_refined(sample));
            let centers = painted
                .map(|(sample, _)| shell.domain.origin.as_dvec3() + (key.sample(sample).as_dvec3() + 0.5) * cell);
            let (min, max) = centers.fold((DVec3::MAX, DVec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
            if min.x > max.x {
                continue;
            }
            let (center, half, mut fronts) =
                (min.midpoint(max), (max - min).max_element() / 2.0 + SAMPLE_REACH * cell, Vec::new());
            mesh.for_triangles_near(center, half, |triangle| {
                let is_in_tree = shell.forest.tree_of(mesh.part_of(triangle)) == Some(key.tree);
                fronts.extend(
                    (is_in_tree && triangle_meets_cube(mesh.corners(triangle), center, half)).then_some(triangle),
                );
            });
            let has_own_back = |triangle: &usize| self.options.separate_backs && !mesh.look.is_single_sided(*triangle);
            let backs = fronts.iter().copied().filter(has_own_back).collect();
            visit(Imprint {
                fronts,
                backs,
                texel: cell as f32,
                coarsest_texel: None,
                features: Feature::empty(),
                spares_a_back: false,
            });
        }
    }
}
