//! The parts of a mesh. Each triangle has the number of one, and a layer, a sprite or a stroke can keep to some of them.

mod boxes;
mod names;
mod set;
mod table;

pub(crate) use boxes::PartBoxes;
pub use names::{PartKind, PartName};
pub(crate) use set::{PartSet, allows};
pub(crate) use table::PartTable;
pub use table::Parts;
