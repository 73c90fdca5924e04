//! The sprites of one cell of the MIP levels.
//!
//! Most cells have few, which an edit simply scans. Where sprites pile up they are kept in order of width, with running
//! counts, so that an edit need not look at the others.

use std::collections::BTreeMap;

use super::member::{Flags, Member};
use super::packed::Packed;

/// A cell with up to this many sprites scans them.
pub(super) const MAX_SCANNED: usize = 64;

/// All that a leaf's layout needs to know of its sprites, unless it splits or has a list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Summary {
    pub(super) count: usize,
    /// Infinite if there is no sprite.
    pub(super) narrowest: f32,
    pub(super) flags: Flags,
}

#[derive(Clone, Debug)]
pub(super) enum Members {
    Scanned(Vec<Member>),
    Ordered(Box<Ordered>),
    /// An edit unpacks them.
    Packed(Packed),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Ordered {
    /// By the bits of the width, which sort as positive floats do, and then by slot.
    members: BTreeMap<(u32, u32), Member>,
    /// How many have each of the flags.
    moving: usize,
    filling_space: usize,
}

impl Default for Members {
    fn default() -> Self {
        Self::Scanned(Vec::new())
    }
}

impl Members {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Scanned(members) => members.len(),
            Self::Ordered(ordered) => ordered.members.len(),
            Self::Packed(packed) => packed.len(),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Member> {
        let (scanned, ordered, packed) = match self {
            Self::Scanned(members) => (&members[..], None, None),
            Self::Ordered(ordered) => (&[][..], Some(ordered.members.values()), None),
            Self::Packed(packed) => (&[][..], None, Some(packed.iter())),
        };
        scanned.iter().chain(ordered.into_iter().flatten()).copied().chain(packed.into_iter().flatten())
    }

    pub(super) fn summary(&self) -> Summary {
        let (narrowest, flags) = match self {
            Self::Scanned(_) | Self::Packed(_) => {
                self.iter().fold((f32::INFINITY, Flags::default()), |(width, flags), member| {
                    (width.min(member.width), flags | member.flags)
                })
            }
            Self::Ordered(ordered) => (
                ordered.members.values().next().map_or(f32::INFINITY, |member| member.width),
                Flags { moves: ordered.moving > 0, fills_space: ordered.filling_space > 0 },
            ),
        };
        Summary { count: self.len(), narrowest, flags }
    }

    pub(super) fn insert(&mut self, member: Member) {
        self.prepare_for_edit();
        match self {
            Self::Scanned(members) => members.push(member),
            Self::Ordered(ordered) => ordered.insert(member),
            Self::Packed(_) => unreachable!("they were just unpacked"),
        }
    }

    /// `width` is the one that the sprite was inserted with.
    pub(super) fn remove(&mut self, slot: u32, width: f32) {
        self.prepare_for_edit();
        match self {
            Self::Scanned(members) => {
                if let Some(place) = members.iter().position(|member| member.slot == slot) {
                    members.swap_remove(place);
                }
            }
            Self::Packed(_) => unreachable!("they were just unpacked"),
            Self::Ordered(ordered) => {
                if let Some(member) = ordered.members.remove(&(width.to_bits(), slot)) {
                    ordered.moving -= usize::from(member.flags.moves);
                    ordered.filling_space -= usize::from(member.flags.fills_space);
                }
            }
        }
    }

    /// Unpacks them, and orders them if they are many. A layer that is never edited does not pay for that.
    fn prepare_for_edit(&mut self) {
        if let Self::Packed(packed) = self {
            *self = Self::Scanned(packed.iter().collect());
        }
        if let Self::Scanned(members) = self
            && members.len() > MAX_SCANNED
        {
            let mut ordered = Ordered::default();
            members.iter().for_each(|&member| ordered.insert(member));
            *self = Self::Ordered(Box::new(ordered));
        }
    }
}

impl Ordered {
    fn insert(&mut self, member: Member) {
        self.members.insert((member.width.to_bits(), member.slot), member);
        self.moving += usize::from(member.flags.moves);
        self.filling_space += usize::from(member.flags.fills_space);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn the_summary_is_that_of_a_scan_however_many_there_are(steps in prop::collection::vec((0..400usize, 1..2000u16), 0..400)) {
            let (mut members, mut expected) = (Members::default(), Vec::<Member>::new());
            for (slot, (place, width)) in (0..).zip(steps) {
                if place < expected.len() {
                    let removed = expected.remove(place);
                    members.remove(removed.slot, removed.width);
                } else {
                    let flags = Flags { moves: width % 97 == 0, fills_space: width % 89 == 0 };
                    expected.push(Member { slot, width: width.into(), flags });
                    members.insert(expected[expected.len() - 1]);
                }
                prop_assert_eq!(members.summary(), Members::Scanned(expected.clone()).summary());
                if width % 50 == 0 {
                    members = Members::Packed(Packed::new(&Vec::from_iter(members.iter())));
                    prop_assert_eq!(members.summary(), Members::Scanned(expected.clone()).summary());
                }
            }
            let mut found = Vec::from_iter(members.iter());
            found.sort_by_key(|member| member.slot);
            prop_assert_eq!(found, expected);
        }
    }
}
