//! One step of an edit of the MIP levels.

use super::member::Member;
use super::members::Members;
use crate::sprites::entry::Entry;
use crate::sprites::volume::Volume;
use crate::surface::PartSet;

/// A sprite is added or removed. One that is changed is first removed, and then added.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub(super) member: Member,
    pub(super) volume: Volume,
    /// None if it shows on all of the layer's parts.
    pub(super) parts: Option<&'a PartSet>,
    /// None if it is removed.
    pub(super) added: Option<&'a Entry>,
}

impl Change<'_> {
    pub(super) fn apply_to(&self, members: &mut Members) {
        match self.added {
            Some(_) => members.insert(self.member),
            None => members.remove(self.member.slot, self.member.width),
        }
    }
}
