//! The hash table by which a shader finds a cell's tiles.

use super::grid::hash;
use crate::abi::cache::CacheState;
use crate::abi::store::Quad;
use crate::base::pool::{Contents, Pool, PoolId};

const POOL: PoolId = PoolId { index: 0, name: "cache table" };

/// It must never be full. Entries with the same key stay in the order in which they were inserted.
pub(super) struct Table {
    entries: Pool<Quad>,
}

fn key_of([x, y, state, _]: Quad) -> [u32; 3] {
    [x, y, CacheState::unpack(state).z]
}

impl Table {
    /// `length` is a power of two.
    pub(super) fn new(length: usize) -> Self {
        let mut entries = Pool::default();
        entries.write(0..length);
        Self { entries }
    }

    /// What a hash is shifted right by.
    pub(super) fn shift(&self) -> u32 {
        u32::BITS - self.entries.len().ilog2()
    }

    fn home(&self, key: [u32; 3]) -> usize {
        (hash(key, 0) >> self.shift()) as usize
    }

    fn after(&self, index: usize) -> usize {
        (index + 1) % self.entries.len()
    }

    /// The first index from this one on that is empty or has the key.
    fn seek(&self, key: [u32; 3], mut index: usize) -> usize {
        while self.entries[index] != [0; 4] && key_of(self.entries[index]) != key {
            index = self.after(index);
        }
        index
    }

    /// Writes a key's entries. If the table has the key, it has as many of them.
    pub(super) fn set(&mut self, key: [u32; 3], entries: impl Iterator<Item = Quad>) {
        let mut index = self.home(key);
        for entry in entries {
            index = self.seek(key, index);
            self.entries.update(index, entry);
            index = self.after(index);
        }
    }

    pub(super) fn remove(&mut self, key: [u32; 3]) {
        let length = self.entries.len();
        let mut hole = self.seek(key, self.home(key));
        while self.entries[hole] != [0; 4] {
            // Each later entry of the run moves into the hole, unless that would put it before its home.
            let mut index = self.after(hole);
            while self.entries[index] != [0; 4] {
                let since = |start: usize| (index + length - start) % length;
                if since(self.home(key_of(self.entries[index]))) >= since(hole) {
                    self.entries.set(hole, self.entries[index]);
                    hole = index;
                }
                index = self.after(index);
            }
            self.entries.set(hole, [0; 4]);
            hole = self.seek(key, self.home(key));
        }
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        self.entries.contents(POOL).merging()
    }

    pub(super) fn mark_clean(&mut self) {
        self.entries.mark_clean();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_shader_finds_each_keys_entries_in_order_after_any_edits(toggled in prop::collection::vec(0..20u32, 0..200)) {
            let entries = |x: u32| (0..=x % 3).map(move |sheet| [x, 1, 0, sheet]);
            let (mut table, mut present) = (Table::new(64), BTreeSet::new());
            for x in toggled {
                if present.insert(x) {
                    table.set([x, 1, 0], entries(x));
                } else {
                    present.remove(&x);
                    table.remove([x, 1, 0]);
                }
            }
            for x in 0..20 {
                let run = (table.home([x, 1, 0])..).map(|index| table.entries[index % 64]).take_while(|own| own[1] != 0);
                let found = Vec::from_iter(run.filter(|own| own[0] == x));
                prop_assert_eq!(found, Vec::from_iter(entries(x).filter(|_| present.contains(&x))));
            }
        }
    }
}
