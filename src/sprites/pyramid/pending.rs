//! The edits that the MIP levels have not seen yet.

use std::collections::BTreeSet;

use crate::sprites::entry::Extent;

/// The slots that were edited since the last update.
#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// Each with the extent that it had then.
    pub(super) slots: Vec<(u32, Option<Extent>)>,
    /// For every slot, whether it is among them.
    is_edited: Vec<bool>,
    /// Those whose sprites have begun to fade, and are otherwise as they were.
    pub(super) fading: BTreeSet<u32>,
}

impl Pending {
    pub(super) fn note(&mut self, slot: u32, before: Option<Extent>) {
        self.is_edited.resize(self.is_edited.len().max(slot as usize + 1), false);
        if !std::mem::replace(&mut self.is_edited[slot as usize], true) {
            self.slots.push((slot, before));
        }
    }

    /// Takes the slots that have begun to fade and were not edited besides.
    pub(super) fn take_fading(&mut self) -> BTreeSet<u32> {
        let mut fading = std::mem::take(&mut self.fading);
        fading.retain(|&slot| self.is_edited.get(slot as usize) != Some(&true));
        fading
    }

    pub(super) fn clear(&mut self) {
        self.slots.drain(..).for_each(|(slot, _)| self.is_edited[slot as usize] = false);
    }
}
