//! The hash table through which a shader finds a cell of the pyramid without descending to it.

use glam::UVec3;

use crate::base::pool::{Contents, Pool};

/// A cell's bucket, before it is masked, and its fingerprint, which is never 0.
/// glsl/include/texsprite/filter.glsl has the same function.
pub(super) fn hash(at: UVec3, level: u32) -> [u32; 2] {
    let mix = |factors: [u32; 4]| {
        let terms = at.extend(level).wrapping_mul(factors.into()).to_array();
        let sum = terms.into_iter().fold(0, u32::wrapping_add);
        let sum = (sum ^ sum >> 15).wrapping_mul(0x2c1b_3c6d);
        sum ^ sum >> 14
    };
    [
        mix([0x8da6_b343, 0xd816_3841, 0xcb1a_b31f, 0x9e37_79b1]),
        mix([0x7feb_352d, 0x846c_a68b, 0x5bd1_e995, 0x27d4_eb2f]).max(1),
    ]
}

/// Open addressing with linear probing. It is never more than half full, so every probe ends.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    /// A fingerprint, or 0, and a payload.
    pool: Pool<[u32; 2]>,
    homes: Vec<u32>,
    len: usize,
}

impl Buckets {
    pub(super) fn mask(&self) -> usize {
        self.homes.len().saturating_sub(1)
    }

    pub(super) fn insert(&mut self, [home, print]: [u32; 2], payload: u32) {
        if 2 * (self.len + 1) > self.homes.len() {
            let size = (2 * self.homes.len()).max(16);
            let old = std::mem::replace(self, Self { pool: Pool::default(), homes: vec![0; size], len: 0 });
            self.pool.write(0..size);
            for (&[print, payload], home) in old.pool.iter().zip(old.homes).filter(|(bucket, _)| bucket[0] != 0) {
                self.insert([home, print], payload);
            }
        }
        let index = self.probe(home, 0);
        self.pool.set(index, [print, payload]);
        self.homes[index] = home;
        self.len += 1;
    }

    /// Removes an entry that is there. Later ones move up, so that no probe stops at the hole.
    pub(super) fn remove(&mut self, [home, print]: [u32; 2]) {
        let (mask, mut hole) = (self.mask(), self.probe(home, print));
        let mut next = (hole + 1) & mask;
        while self.pool[next][0] != 0 {
            if next.wrapping_sub(self.homes[next] as usize) & mask >= next.wrapping_sub(hole) & mask {
                self.pool.set(hole, self.pool[next]);
                self.homes[hole] = self.homes[next];
                hole = next;
            }
            next = (next + 1) & mask;
        }
        self.pool.set(hole, [0; 2]);
        self.len -= 1;
    }

    pub(super) fn contents(&self) -> Contents<'_> {
        self.pool.contents()
    }

    pub(super) fn mark_clean(&mut self) {
        self.pool.mark_clean();
    }

    /// The first bucket from `home` on that has this fingerprint or is empty.
    fn probe(&self, home: u32, print: u32) -> usize {
        let mut index = home as usize & self.mask();
        while ![0, print].contains(&self.pool[index][0]) {
            index = (index + 1) & self.mask();
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_found_after_growth_and_after_their_neighbours_go() {
        let mut buckets = Buckets::default();
        let key = |number: u32| hash(UVec3::new(number % 50, number / 50, 7), 9);
        (0..2000).for_each(|number| buckets.insert(key(number), number + 1));
        (0..2000).step_by(3).for_each(|number| buckets.remove(key(number)));
        for number in 0..2100 {
            let [home, print] = key(number);
            let expected = if number % 3 == 0 || number >= 2000 { 0 } else { number + 1 };
            assert_eq!(buckets.pool[buckets.probe(home, print)][1], expected);
        }
    }
}
