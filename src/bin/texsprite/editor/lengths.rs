//! The sizes that the tools work with. They are in the mesh's units, and start from what the view shows.

use std::ops::RangeInclusive;

use super::Editor;
use super::brush_settings::Length;

/// As a fraction of the mesh's diagonal. Floats hold little less.
const SHORTEST: f32 = 2e-6;

impl Editor {
    pub fn length(&self, which: Length) -> f32 {
        self.brushes.lengths[which as usize].unwrap_or(self.within_limits(which.fraction_of_view() * self.view_height))
    }

    /// With none, it follows the view again.
    pub fn set_length(&mut self, which: Length, length: Option<f32>) {
        self.brushes.lengths[which as usize] = length.map(|length| self.within_limits(length));
    }

    pub fn follows_view(&self, which: Length) -> bool {
        self.brushes.lengths[which as usize].is_none()
    }

    /// From about a pixel to the whole view.
    pub fn lengths_in_view(&self) -> RangeInclusive<f32> {
        self.within_limits(self.view_height / 500.0)..=self.within_limits(self.view_height)
    }

    /// Keeps the lengths of the tool in hand as they are now.
    pub(super) fn fix_lengths(&mut self) {
        for &which in Length::of(self.tool) {
            self.set_length(which, Some(self.length(which)));
        }
    }

    /// Notes how much of the mesh the picture's height covers, under the pointer or else in the middle.
    pub(super) fn measure_view(&mut self) {
        let lens = self.lens();
        self.view_height = match self.pointer.and_then(|at| self.pick(at)).or_else(|| self.pick(self.size / 2.0)) {
            Some(pick) => lens.unit_near(pick.seen) / self.placement(&pick).determinant().abs().cbrt(),
            None => lens.unit_near(lens.camera.target),
        } * self.size.y;
    }

    fn within_limits(&self, length: f32) -> f32 {
        let diagonal = self.scene().mesh.bounds().diagonal();
        length.max(SHORTEST * diagonal).min(diagonal)
    }
}
