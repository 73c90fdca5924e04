//! How narrow a layer's sprites get, which says from how near it needs its MIP levels.

use super::volume::Volume;

/// A line needs the MIP levels from this many times nearer than its width says. Seen at a slant it may be under a pixel
/// wide, and still long enough to be missed.
const LINE_ANISOTROPY: f32 = 16.0;

/// No sprite of a layer is narrower than this. A removal does not raise it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Narrowest {
    pub(super) width: f32,
    /// The same, with each line as narrow as a slanted view may make it.
    pub(super) apparent_width: f32,
}

impl Narrowest {
    pub(super) const NONE: Self = Self { width: f32::MAX, apparent_width: f32::MAX };

    pub(super) fn with(self, volume: &Volume) -> Self {
        let apparent = if volume.is_line() { volume.line_width / LINE_ANISOTROPY } else { volume.line_width };
        Self { width: self.width.min(volume.line_width), apparent_width: self.apparent_width.min(apparent) }
    }
}
