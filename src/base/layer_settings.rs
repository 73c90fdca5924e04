//! What a layer of any kind has.

use super::mistake::{Mistake, within};

/// A layer's name, and how much of it shows. Start from the default or from the layer's own, and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LayerSettings {
    /// For people. Default: empty.
    pub name: String,
    /// Of the layer as a whole, from 0 to 1, so its sprites do not show through each other. Default: 1.
    pub opacity: f32,
    /// Whether it shows nothing. It is still looked up, so a game should leave its lookup out instead. Default: false.
    pub hidden: bool,
    /// Whether an editor should refuse to change it. The library does not. Default: false.
    pub locked: bool,
}

impl Default for LayerSettings {
    fn default() -> Self {
        Self { name: String::new(), opacity: 1.0, hidden: false, locked: false }
    }
}

impl LayerSettings {
    /// The opacity, or 0 if it is hidden.
    pub(crate) fn shown_opacity(&self) -> f32 {
        if self.hidden { 0.0 } else { self.opacity }
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        within("opacity", self.opacity, 0.0..=1.0)
    }
}
