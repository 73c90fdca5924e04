//! Budgets that several layers share.

use std::collections::BTreeSet;

use super::Layers;
use super::groups::{Group, GroupId};
use crate::Result;
use crate::gpu::LayerId;
use crate::sprites::Budget;

impl Layers {
    /// Makes an empty group, whose layers will share a budget. A layer's own budget holds too.
    pub fn add_group(&mut self, budget: Budget) -> Result<GroupId> {
        budget.check()?;
        Ok(self.groups.add(budget))
    }

    /// Changes a group's budget from the next update on.
    pub fn set_group_budget(&mut self, group: GroupId, budget: Budget) -> Result<()> {
        budget.check()?;
        let group = self.groups.get_mut(group)?;
        group.budget = budget;
        self.pending.extend(group.members.first());
        Ok(())
    }

    /// Ends a group. Its layers stay.
    pub fn remove_group(&mut self, group: GroupId) -> Result<()> {
        self.groups.remove(group)
    }

    /// Moves a layer of sprites into a group, or into none.
    pub fn set_group(&mut self, layer: LayerId, group: Option<GroupId>) -> Result<()> {
        self.edit(layer)?.as_sprites()?;
        match group {
            Some(group) => self.groups.join(layer, group)?,
            None => self.groups.leave(layer),
        }
        Ok(())
    }

    /// Only a group with a pending layer can have grown. Those layers have been advanced to `time`.
    pub(super) fn enforce_group_budgets(&mut self, time: f64) -> Result<()> {
        let edited: BTreeSet<GroupId> = self.pending.iter().filter_map(|id| self.groups.of(*id)).collect();
        for group in edited {
            let Group { budget, members } = self.groups.get_mut(group)?;
            // A host may have put a layer of another kind in a member's place.
            let sprite_layers = members.iter().filter_map(|id| Some((*id, self.layers[id].as_sprites().ok()?)));
            if !budget.is_exceeded_by(sprite_layers.clone().map(|(_, layer)| layer)) {
                continue;
            }
            let (budget, ids) = (*budget, Vec::from_iter(sprite_layers.map(|(id, _)| id)));
            let (changed, removed) = self.with_sprite_layers(&ids, |mut layers| {
                layers.iter_mut().try_for_each(|layer| layer.advance_to(time))?;
                let changed = budget.enforce(&mut layers);
                let removed =
                    ids.iter().zip(&layers).flat_map(|(id, layer)| layer.removed().iter().map(|own| (*id, *own)));
                Ok((changed, Vec::from_iter(removed)))
            })?;
            self.pending.extend(ids.iter().zip(changed).filter(|(_, changed)| *changed).map(|(id, _)| *id));
            self.removed.extend(removed);
        }
        Ok(())
    }
}
