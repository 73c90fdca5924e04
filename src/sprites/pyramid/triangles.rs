//! The triangles that the cells under one root of the MIP levels lie on.

use std::ops::ControlFlow;

use glam::DVec3;

use crate::surface::{Mesh, PartSet, Piece};

#[derive(Clone, Copy)]
pub(super) struct Triangles<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) layer_parts: Option<&'a PartSet>,
    /// None for the root that parts share.
    pub(super) part: Option<u32>,
}

impl Triangles<'_> {
    /// Calls `visit` with all that meet a cube, and some that are only near it, until it breaks.
    pub(super) fn for_near(
        self,
        center: DVec3,
        half: f64,
        mut visit: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut center, mut half) = (center, half);
        // A small part in a large cell must not cost a search of all the other parts there.
        if let Some([min, max]) = self.part.and_then(|part| self.mesh.part_box(part)) {
            let (min, max) = (min.max(center - half), max.min(center + half));
            if min.cmpgt(max).any() {
                return ControlFlow::Continue(());
            }
            (center, half) = (min.midpoint(max), ((max - min).max_element() * ENLARGEMENT / 2.0).min(half));
        }
        self.mesh.for_pieces_near(center, half, 0.0, |piece| match piece {
            Piece::Triangle(triangle) if self.has(triangle) => visit(triangle),
            _ => ControlFlow::Continue(()),
        })
    }

    fn has(self, triangle: usize) -> bool {
        self.part
            .map_or_else(|| self.mesh.is_in(self.layer_parts, triangle), |part| self.mesh.part_of(triangle) == part)
    }
}

/// Keeps rounding from leaving a part's outermost triangles out of the cube round it.
const ENLARGEMENT: f64 = 1.001;
