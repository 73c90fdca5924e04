//! Ribbons as a layer keeps them.

use std::collections::BTreeMap;

use super::Ribbon;
use super::joint::Joint;
use crate::sprites::RibbonId;

#[derive(Clone, Debug, Default)]
pub(in crate::sprites) struct Ribbons {
    pub(in crate::sprites) laid: BTreeMap<RibbonId, Laid>,
    pub(in crate::sprites) segment_count: usize,
}

#[derive(Clone, Debug)]
pub(in crate::sprites) struct Laid {
    pub(in crate::sprites) ribbon: Ribbon,
    pub(in crate::sprites) joints: Vec<Joint>,
    /// That of the segment after each joint but the last.
    pub(in crate::sprites) slots: Vec<u32>,
    /// The running number of the first of those.
    pub(in crate::sprites) first_number: usize,
    /// The indices of its patterns, which it holds even while it has no segment.
    pub(in crate::sprites) patterns: Vec<u32>,
}
