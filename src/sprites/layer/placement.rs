//! How a sprite has come to lie on the surface.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::SpriteLayer;
use crate::Result;
use crate::sprites::{Fit, SpriteId};
use crate::surface::Piece;

impl SpriteLayer {
    /// What has become of a sprite's wish to follow the surface. None if it has another projector.
    pub fn fit(&self, id: SpriteId) -> Result<Option<Fit>> {
        self.table.get(id).map(|entry| entry.fit())
    }

    /// Whether any triangle of the sprite's parts is in its box. If not, it shows nowhere. In a layer in bounds, this is
    /// always true.
    pub fn touches_surface(&self, id: SpriteId) -> Result<bool> {
        let entry = self.table.get(id)?;
        let Some(mesh) = self.surface() else { return Ok(true) };
        let (parts, tolerance) = (entry.parts().or(self.parts.as_ref()).map(Arc::as_ref), self.index.rule.tolerance);
        let (min, max) = entry.volume().bounds();
        let stop_at_first = |piece: Piece| match piece {
            Piece::Triangle(triangle)
                if mesh.is_in(parts, triangle) && entry.volume().meets_triangle(mesh.corners(triangle), tolerance) =>
            {
                ControlFlow::Break(())
            }
            _ => ControlFlow::Continue(()),
        };
        Ok(mesh
            .for_pieces_near(min.midpoint(max), (max - min).max_element() / 2.0 + tolerance, 0.0, stop_at_first)
            .is_break())
    }
}
