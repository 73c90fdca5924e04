//! Ribbons: a pattern laid along a curve on the surface. The curve becomes a row of joints, and the piece between each two
//! becomes a sprite, called a segment.

pub(super) mod curve;
pub(super) mod joint;
pub(super) mod laid;
pub(super) mod segment;

pub use description::{Ribbon, RibbonPoint};

mod description;
