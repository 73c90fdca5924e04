//! The sprites that are within a node's margin, but in none of its children. They are read only when the node becomes a leaf
//! again. Each level has about as many as the layer has sprites.

use hashbrown::HashSet;

use super::member::Member;
use super::members::Members;
use super::packed::Packed;

#[derive(Clone, Debug, Default)]
pub(super) struct Outliers {
    /// Those that it began with, in a large layer. They stay packed, with the slots that have left since.
    first: Option<(Packed, HashSet<u32>)>,
    others: Members,
}

impl Outliers {
    pub(super) fn new(members: Members) -> Self {
        match members {
            Members::Packed(packed) => Self { first: Some((packed, HashSet::new())), others: Members::default() },
            others => Self { first: None, others },
        }
    }

    pub(super) fn insert(&mut self, member: Member) {
        self.others.insert(member);
    }

    /// As [`Members::remove`].
    pub(super) fn remove(&mut self, slot: u32, width: f32) {
        let count = self.others.len();
        self.others.remove(slot, width);
        if let Some((_, left)) = self.first.as_mut().filter(|_| self.others.len() == count) {
            left.insert(slot);
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Member> {
        let first = self.first.iter().flat_map(|(packed, left)| packed.iter().filter(|own| !left.contains(&own.slot)));
        first.chain(self.others.iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packed_sprite_can_leave_come_back_changed_and_leave_again() {
        let member = |slot, width| Member { slot, width, flags: Default::default() };
        let mut outliers = Outliers::new(Members::Packed(Packed::new(&[member(900, 1.0), member(4, 2.0)])));
        outliers.remove(900, 1.0);
        outliers.insert(member(900, 3.0));
        assert_eq!(Vec::from_iter(outliers.iter()), [member(4, 2.0), member(900, 3.0)]);
        outliers.remove(900, 3.0);
        assert_eq!(Vec::from_iter(outliers.iter()), [member(4, 2.0)]);
    }
}
