//! Which layers are in which group.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::base::serial;
use crate::gpu::LayerId;
use crate::sprites::Budget;
use crate::{Error, Result};

/// A group in one [`super::Layers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GroupId(u64);

#[derive(Debug)]
pub(super) struct Group {
    pub(super) budget: Budget,
    pub(super) members: BTreeSet<LayerId>,
}

#[derive(Debug, Default)]
pub(super) struct Groups {
    groups: BTreeMap<GroupId, Group>,
    of_layer: HashMap<LayerId, GroupId>,
}

impl Groups {
    pub(super) fn add(&mut self, budget: Budget) -> GroupId {
        let id = GroupId(serial());
        self.groups.insert(id, Group { budget, members: BTreeSet::new() });
        id
    }

    pub(super) fn remove(&mut self, id: GroupId) -> Result<()> {
        self.groups.remove(&id).ok_or(Error::StaleHandle)?;
        self.of_layer.retain(|_, own| *own != id);
        Ok(())
    }

    pub(super) fn of(&self, layer: LayerId) -> Option<GroupId> {
        self.of_layer.get(&layer).copied()
    }

    /// The layer leaves its former group, unless the new one does not exist.
    pub(super) fn join(&mut self, layer: LayerId, id: GroupId) -> Result<()> {
        self.get_mut(id)?;
        self.leave(layer);
        self.get_mut(id)?.members.insert(layer);
        self.of_layer.insert(layer, id);
        Ok(())
    }

    pub(super) fn leave(&mut self, layer: LayerId) {
        if let Some(group) = self.of_layer.remove(&layer).and_then(|id| self.groups.get_mut(&id)) {
            group.members.remove(&layer);
        }
    }

    pub(super) fn get_mut(&mut self, id: GroupId) -> Result<&mut Group> {
        self.groups.get_mut(&id).ok_or(Error::StaleHandle)
    }
}
