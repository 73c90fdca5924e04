//! A cell's sprites in about three bytes each, for layers that have millions. Each is stored as its difference from the last,
//! which is small: neighbours have neighbouring slots, and often nearly the same width.

use super::member::{Flags, Member};

const FLAG_BITS: u32 = 2;

#[derive(Clone, Debug)]
pub(super) struct Packed(Box<[u8]>);

/// Seven bits to a byte, from the lowest on. The eighth says that more follow.
fn push(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
fn pop(bytes: &mut &[u8]) -> Option<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

/// A difference with its sign in the lowest bit.
fn step(from: u32, to: u32) -> u64 {
    let difference = to.wrapping_sub(from) as i32;
    u64::from((difference << 1 ^ difference >> 31) as u32)
}

#[inline]
fn after(from: u32, step: u64) -> u32 {
    from.wrapping_add((step >> 1) as u32 ^ (step as u32 & 1).wrapping_neg())
}

impl Packed {
    pub(super) fn new(members: &[Member]) -> Self {
        let (mut bytes, mut last) = (Vec::with_capacity(4 * members.len() + 8), [0; 2]);
        push(&mut bytes, members.len() as u64);
        for &Member { slot, width, flags } in members {
            let flags = u64::from(flags.moves) | u64::from(flags.fills_space) << 1;
            push(&mut bytes, step(last[0], slot));
            push(&mut bytes, step(last[1], width.to_bits()) << FLAG_BITS | flags);
            last = [slot, width.to_bits()];
        }
        Self(bytes[..].into())
    }

    pub(super) fn len(&self) -> usize {
        pop(&mut &*self.0).unwrap_or(0) as usize
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Member> {
        let (mut bytes, mut last) = (&*self.0, [0; 2]);
        pop(&mut bytes);
        std::iter::from_fn(move || {
            let (slot, rest) = (pop(&mut bytes)?, pop(&mut bytes)?);
            last = [after(last[0], slot), after(last[1], rest >> FLAG_BITS)];
            let flags = Flags { moves: rest & 1 != 0, fills_space: rest & 2 != 0 };
            Some(Member { slot: last[0], width: f32::from_bits(last[1]), flags })
        })
    }
}
