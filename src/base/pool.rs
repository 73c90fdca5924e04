//! A growing array that remembers which parts were written since the last upload.

use std::ops::{Deref, Range};

use bytemuck::Pod;
use smallvec::SmallVec;

/// One item for each of a layer's pools. An update makes such lists for every layer, so they have room for the pools of
/// a layer of sprites, which has the most, without allocating.
pub(crate) type PerPool<T> = SmallVec<[T; 17]>;

/// Which of a layer's pools something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PoolId {
    /// Small, and unique within a layer.
    pub(crate) index: usize,
    /// What a profile calls it. Pools that serve one purpose have the same name.
    pub(crate) name: &'static str,
}

/// Declares an enum of the pools of one kind of layer, with their names. It converts to [`PoolId`].
macro_rules! pool_ids {
    ($(#[$doc:meta])* enum $ids:ident { $($(#[$pool_doc:meta])* $pool:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum $ids {
            $($(#[$pool_doc])* $pool,)+
        }

        impl From<$ids> for $crate::base::pool::PoolId {
            fn from(pool: $ids) -> Self {
                let name = match pool {
                    $($ids::$pool => $name,)+
                };
                Self { index: pool as usize, name }
            }
        }
    };
}
pub(crate) use pool_ids;

#[derive(Clone, Debug)]
pub(crate) struct Pool<T> {
    items: Vec<T>,
    dirty: Vec<Range<usize>>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), dirty: Vec::new() }
    }
}

impl<T: Pod> Pool<T> {
    /// The items in `range`, to be written. The pool grows to hold them, with zeros in any gap.
    pub(crate) fn write(&mut self, range: Range<usize>) -> &mut [T] {
        if range.end > self.items.len() {
            self.items.resize(range.end, T::zeroed());
        }
        match self.dirty.last_mut() {
            Some(last) if (last.start..=last.end).contains(&range.start) => {
                last.end = last.end.max(range.end);
            }
            _ => self.dirty.push(range.clone()),
        }
        // Bounds the list in a pool that is edited but never uploaded.
        if self.dirty.len() > self.items.len() {
            self.dirty = merged(&self.dirty);
        }
        &mut self.items[range]
    }

    pub(crate) fn set(&mut self, index: usize, item: T) {
        self.write(index..index + 1)[0] = item;
    }

    pub(crate) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        Contents {
            id: id.into(),
            size: size_of_val(&*self.items),
            bytes: bytemuck::cast_slice(&self.items),
            dirty: &self.dirty,
            stride: size_of::<T>(),
        }
    }

    pub(crate) fn is_dirty(&self) -> bool {
        !self.dirty.is_empty()
    }

    pub(crate) fn mark_clean(&mut self) {
        self.dirty.clear();
    }
}

impl<T> Deref for Pool<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

/// A pool as bytes.
pub(crate) struct Contents<'a> {
    pub(crate) id: PoolId,
    /// The bytes that it takes on the device.
    pub(crate) size: usize,
    pub(crate) bytes: &'a [u8],
    dirty: &'a [Range<usize>],
    stride: usize,
}

impl Contents<'_> {
    /// A pool that only the device writes to.
    pub(crate) fn unwritten(id: impl Into<PoolId>, size: usize) -> Self {
        Self { id: id.into(), size, bytes: &[], dirty: &[], stride: 1 }
    }

    pub(crate) fn is_dirty(&self) -> bool {
        !self.dirty.is_empty()
    }

    /// The bytes written since the pool was last clean, as sorted ranges that do not touch.
    pub(crate) fn changed(&self) -> Vec<Range<usize>> {
        let in_bytes = |items: Range<usize>| items.start * self.stride..items.end * self.stride;
        merged(self.dirty).into_iter().map(in_bytes).collect()
    }
}

fn merged(ranges: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut ranges = ranges.to_vec();
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    const ID: PoolId = PoolId { index: 0, name: "test" };

    #[test]
    fn reports_only_what_was_written() {
        let mut pool = Pool::<u32>::default();
        pool.write(0..100);
        pool.mark_clean();
        for index in [50, 7, 51, 6, 50] {
            pool.set(index, 1);
        }
        assert_eq!(pool.contents(ID).changed(), [24..32, 200..208]);
    }

    #[test]
    fn edits_without_uploads_do_not_pile_up() {
        let mut pool = Pool::<u32>::default();
        pool.write(0..16);
        pool.mark_clean();
        for step in 0..10_000 {
            pool.set(step * 6 % 16, 1);
        }
        assert!(pool.dirty.len() <= 16);
        assert_eq!(pool.contents(ID).changed().len(), 8);
    }
}
