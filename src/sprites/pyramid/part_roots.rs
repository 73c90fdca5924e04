//! Which parts have a root of their own in the MIP levels, and which sprites lie under it.
//!
//! A part has one while any sprite that keeps to parts reaches it. That root holds those sprites, and the others near the
//! part, and its tiles lie on that part alone. So no average mixes parts that touch. All other parts share the first root,
//! which holds only the sprites that show on every part.

use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;

use super::cells::Cells;
use super::change::Change;
use super::list::BLOCK_WORDS;
use super::member::Member;
use super::rule::SplitRule;
use crate::sprites::table::Table;
use crate::sprites::volume::Volume;
use crate::surface::PartSet;

/// A batch of edits may give the roots this many entries for each of the layer's sprites, and this many more. Many sprites
/// that each reach many parts would need the product of the two.
const ENTRIES_PER_SPRITE: usize = 32;
const MORE_ENTRIES: usize = 1 << 20;

#[derive(Clone, Copy, Debug)]
struct Root {
    cell: usize,
    /// How many of its sprites keep to parts.
    own_sprites: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct PartRoots {
    roots: HashMap<u32, Root>,
    /// The blocks, among the lists, of the table that gives each part its root.
    table: Range<usize>,
}

/// What is to become of a part's root.
pub(super) enum RootPlan<'a> {
    Make { members: Vec<Member>, own_sprites: usize },
    Change { root: usize, changes: Vec<Change<'a>>, own_sprites: usize },
    Free { root: usize },
}

/// The parts whose boxes a volume meets, or none for a layer in bounds.
fn parts_near(rule: &SplitRule, volume: &Volume) -> Option<Vec<u32>> {
    let (min, max) = volume.bounds();
    rule.surface.as_ref().map(|mesh| mesh.parts_meeting(min - rule.tolerance, max + rule.tolerance))
}

/// Those of a set that a volume may reach.
fn reached_of(rule: &SplitRule, volume: &Volume, set: &PartSet) -> Vec<u32> {
    match parts_near(rule, volume) {
        Some(near) => near.into_iter().filter(|&part| set.contains(part)).collect(),
        None => set.iter().collect(),
    }
}

impl PartRoots {
    /// For each part that the changes concern. `table` has the sprites as they are after them. None if they are too many.
    pub(super) fn plan<'a>(
        &self,
        rule: &SplitRule,
        table: &Table,
        changes: &[Change<'a>],
    ) -> Option<BTreeMap<u32, RootPlan<'a>>> {
        let mut room = ENTRIES_PER_SPRITE * table.len() + MORE_ENTRIES;
        let mut of_part: BTreeMap<u32, Vec<Change<'a>>> = BTreeMap::new();
        for &change in changes.iter().filter(|change| change.parts.is_some() || !self.roots.is_empty()) {
            let parts = match change.parts {
                Some(set) => reached_of(rule, &change.volume, set),
                None => parts_near(rule, &change.volume).unwrap_or_else(|| self.roots.keys().copied().collect()),
            };
            room = room.checked_sub(parts.len())?;
            for part in parts.into_iter().filter(|part| change.parts.is_some() || self.roots.contains_key(part)) {
                of_part.entry(part).or_default().push(change);
            }
        }
        let mut plans: BTreeMap<u32, RootPlan<'a>> =
            of_part.into_iter().map(|(part, changes)| (part, self.plan_root(part, changes))).collect();

        // A new root also gets the sprites that keep to no parts, whether they were edited or not.
        let is_new = |(_, plan): &(&u32, &RootPlan<'_>)| matches!(plan, RootPlan::Make { .. });
        let new: Vec<u32> = plans.iter().filter(is_new).map(|(&part, _)| part).collect();
        let boxes = rule.surface.iter().flat_map(|mesh| new.iter().filter_map(|&part| mesh.part_box(part)));
        let round_new = boxes.reduce(|[min, max], [low, high]| [min.min(low), max.max(high)]);
        let is_near = |volume: &Volume| {
            let (min, max) = volume.bounds();
            round_new.is_none_or(|[low, high]| {
                (min - rule.tolerance).cmple(high).all() && (max + rule.tolerance).cmpge(low).all()
            })
        };
        let on_all_parts = table.iter().take_while(|_| !new.is_empty()).filter(|entry| entry.parts().is_none());
        for entry in on_all_parts.filter(|entry| is_near(&entry.volume())) {
            for part in parts_near(rule, &entry.volume()).as_ref().unwrap_or(&new) {
                if let Some(RootPlan::Make { members, .. }) = plans.get_mut(part) {
                    room = room.checked_sub(1)?;
                    members.push(rule.member(entry));
                }
            }
        }
        Some(plans)
    }

    fn plan_root<'a>(&self, part: u32, changes: Vec<Change<'a>>) -> RootPlan<'a> {
        let count = |is_added: bool| {
            changes.iter().filter(|own| own.parts.is_some() && own.added.is_some() == is_added).count()
        };
        let Some(&Root { cell: root, own_sprites }) = self.roots.get(&part) else {
            return RootPlan::Make {
                own_sprites: changes.len(),
                members: changes.iter().map(|change| change.member).collect(),
            };
        };
        match own_sprites + count(true) - count(false) {
            0 => RootPlan::Free { root },
            own_sprites => RootPlan::Change { root, changes, own_sprites },
        }
    }

    pub(super) fn set(&mut self, cells: &mut Cells, part: u32, cell: usize, own_sprites: usize) {
        if self.roots.insert(part, Root { cell, own_sprites }).is_some() {
            return;
        }
        if (part as usize) < self.table.len() * BLOCK_WORDS {
            return cells.lists.set_word(self.table.start, part as usize, cell as u32);
        }
        let mut words = vec![Cells::ROOT as u32; (part as usize + 1).next_power_of_two().max(BLOCK_WORDS)];
        self.roots.iter().for_each(|(&part, root)| words[part as usize] = root.cell as u32);
        self.table = cells.lists.replace(self.table.clone(), &words);
        cells.set_part_roots(self.table.start, words.len());
    }

    pub(super) fn remove(&mut self, cells: &mut Cells, part: u32) {
        self.roots.remove(&part);
        cells.lists.set_word(self.table.start, part as usize, Cells::ROOT as u32);
    }
}
