//! The memory that the MIP levels of all of a store's layers may take together.
#![forbid(unsafe_code)]

/// The levels take at most 1 over this of the room that everything else leaves. The rest lets pools grow and move.
const ROOM_DIVISOR: usize = 2;

/// What a layer takes of the store.
#[derive(Clone, Copy, Default)]
pub(super) struct LayerMemory {
    /// For the MIP levels that the budget counts.
    pub(super) filter_bytes: usize,
    /// For all that it cannot do without.
    pub(super) other_bytes: usize,
    /// Whether its levels would take more if the budget allowed.
    pub(super) is_coarse: bool,
}

#[derive(Clone, Copy)]
pub(super) struct FilterBudget {
    /// What the host allows the levels.
    limit: usize,
    /// What the device allows the whole store.
    capacity: usize,
    /// The sums over all layers.
    filter_bytes: usize,
    other_bytes: usize,
}

impl FilterBudget {
    pub(super) fn new(limit: usize, capacity: usize) -> Self {
        Self { limit, capacity, filter_bytes: 0, other_bytes: 0 }
    }

    /// Notes that a layer now takes `new` in place of `old`.
    pub(super) fn replace(&mut self, old: LayerMemory, new: LayerMemory) {
        self.filter_bytes = (self.filter_bytes + new.filter_bytes).saturating_sub(old.filter_bytes);
        self.other_bytes = (self.other_bytes + new.other_bytes).saturating_sub(old.other_bytes);
    }

    /// What a layer's levels may take, if they have `own_bytes` now. Levels give way before an update has to fail.
    pub(super) fn allowance(&self, own_bytes: usize) -> usize {
        let total = self.limit.min(self.capacity.saturating_sub(self.other_bytes) / ROOM_DIVISOR);
        total.saturating_sub(self.filter_bytes.saturating_sub(own_bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_may_take_what_the_others_leave_of_the_limit_and_of_the_device() {
        let memory = |filter_bytes, other_bytes| LayerMemory { filter_bytes, other_bytes, is_coarse: false };
        let mut budget = FilterBudget::new(300, 1000);
        budget.replace(memory(0, 0), memory(100, 200));
        assert_eq!([budget.allowance(0), budget.allowance(100)], [200, 300]);
        budget.replace(memory(100, 200), memory(100, 900));
        assert_eq!([budget.allowance(0), budget.allowance(100)], [0, 50]);
    }
}
