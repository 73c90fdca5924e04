//! A growing array that remembers which parts were written since the last upload.

use std::ops::{Deref, Range};

use bytemuck::Pod;
use smallvec::SmallVec;

use super::dirty::Dirty;

/// One item for each of a layer's pools. An update makes such lists for every layer, so they have room for the pools of
/// a layer of sprites, which has the most, without allocating.
pub(crate) type PerPool<T> = SmallVec<[T; 21]>;

/// A driver takes about as long over one more region of a copy as over this many more bytes.
const MERGED_GAP_BYTES: usize = 512;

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
    dirty: Dirty,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), dirty: Dirty::default() }
    }
}

impl<T: Pod> Pool<T> {
    /// The items in `range`, to be written. The pool grows to hold them, with zeros in any gap.
    pub(crate) fn write(&mut self, range: Range<usize>) -> &mut [T] {
        self.dirty.insert(range.start.min(self.items.len())..range.end);
        if range.end > self.items.len() {
            self.items.resize(range.end, T::zeroed());
        }
        &mut self.items[range]
    }

    pub(crate) fn set(&mut self, index: usize, item: T) {
        self.write(index..index + 1)[0] = item;
    }

    /// As [`Self::set`], but an item that is there already is not written.
    pub(crate) fn update(&mut self, index: usize, item: T) {
        if self.items.get(index).is_none_or(|old| bytemuck::bytes_of(old) != bytemuck::bytes_of(&item)) {
            self.set(index, item);
        }
    }

    pub(crate) fn reserve_exact(&mut self, added: usize) {
        self.items.reserve_exact(added);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.items.shrink_to_fit();
    }

    /// Removes the last item.
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    pub(crate) fn contents(&self, id: impl Into<PoolId>) -> Contents<'_> {
        Contents {
            id: id.into(),
            size: size_of_val(&*self.items),
            bytes: bytemuck::cast_slice(&self.items),
            dirty: Some(&self.dirty),
            stride: size_of::<T>(),
            gap: 0,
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
    dirty: Option<&'a Dirty>,
    stride: usize,
    /// Changes that are at most this many items apart are one copy.
    gap: usize,
}

impl Contents<'_> {
    /// A pool that only the device writes to.
    pub(crate) fn unwritten(id: impl Into<PoolId>, size: usize) -> Self {
        Self { id: id.into(), size, bytes: &[], dirty: None, stride: 1, gap: 0 }
    }

    /// The same, for a pool that no pass writes to. Changes that lie close together are then sent with what lies between them.
    pub(crate) fn merging(self) -> Self {
        Self { gap: MERGED_GAP_BYTES / self.stride, ..self }
    }

    pub(crate) fn is_dirty(&self) -> bool {
        self.dirty.is_some_and(|dirty| !dirty.is_empty())
    }

    /// The bytes written since the pool was last clean, as sorted ranges that do not touch.
    pub(crate) fn changed(&self) -> Vec<Range<usize>> {
        let in_bytes = |items: Range<usize>| items.start * self.stride..(items.end * self.stride).min(self.bytes.len());
        self.dirty
            .into_iter()
            .flat_map(|dirty| dirty.ranges(self.gap))
            .map(in_bytes)
            .filter(|bytes| !bytes.is_empty())
            .collect()
    }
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
    fn the_zeros_in_a_gap_count_as_written() {
        let mut pool = Pool::<u32>::default();
        pool.set(0, 1);
        pool.mark_clean();
        pool.set(5, 1);
        pool.set(9, 1);
        assert!(pool.contents(ID).changed().into_iter().flatten().eq(4..40));
    }

    #[test]
    fn near_changes_are_one_copy_where_that_is_allowed_and_none_passes_the_end() {
        let mut pool = Pool::<u32>::default();
        pool.write(0..1000);
        pool.mark_clean();
        [10, 30, 999].into_iter().for_each(|index| pool.set(index, 1));
        assert_eq!(pool.contents(ID).merging().changed(), [40..124, 3996..4000]);
        pool.pop();
        assert_eq!(pool.contents(ID).changed(), [40..44, 120..124]);
    }
}
