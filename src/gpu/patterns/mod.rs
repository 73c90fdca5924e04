//! The device's copy of a set of patterns: an atlas for each format, and the table that says where each image lies.
//!
//! `pieces` cuts a pattern into rectangles, `packing` finds room for them, `mirror` works out what an update must copy,
//! and `atlas` records that.

mod atlas;
mod formats;
mod free_space;
mod mirror;
mod packing;
mod pieces;
mod records;
mod writes;

pub(super) use atlas::{AtlasUpdate, Atlases};
pub(super) use formats::Support;
pub(super) use mirror::{PatternMirror, PatternPlan, PatternTables, check_fit};
