//! The colours that mean something.

use egui::Color32;

pub(super) const WARNING: Color32 = Color32::from_rgb(255, 184, 84);

pub const ACCENT: Color32 = Color32::from_rgb(90, 180, 255);
