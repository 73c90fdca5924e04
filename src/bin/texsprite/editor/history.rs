//! The steps that can be undone and redone.

use std::collections::VecDeque;

use texsprite::Result;

use super::{Change, Draft};

/// Past this many, the oldest is forgotten.
const MAX_STEPS: usize = 1000;

struct Step {
    name: &'static str,
    /// What takes the draft across the step, from the last change back.
    changes: Vec<Change>,
    /// The state on its far side.
    state: u64,
}

#[derive(Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: VecDeque<Step>,
    /// Whether the last step takes further changes.
    open: bool,
    /// Names the draft's contents. No two have the same, and undoing brings the old one back.
    state: u64,
    states: u64,
    saved: u64,
}

impl History {
    pub fn state(&self) -> u64 {
        self.state
    }

    pub fn is_saved(&self) -> bool {
        self.state == self.saved
    }

    pub fn is_open(&self) -> bool {
        self.open
    }

    /// The names of the steps that undo and redo would cross.
    pub fn next(&self) -> [Option<&'static str>; 2] {
        [&self.done, &self.undone].map(|steps| steps.back().map(|step| step.name))
    }

    /// With none, no state is in a file.
    pub(super) fn mark_saved(&mut self, state: Option<u64>) {
        self.saved = state.unwrap_or(u64::MAX);
    }

    pub(super) fn reopen(&mut self) {
        self.open = true;
    }

    pub(super) fn close(&mut self) {
        self.open = false;
    }

    pub(super) fn record(&mut self, name: &'static str, inverses: Vec<Change>) {
        if !self.open {
            self.done.drain(..(self.done.len() + 1).saturating_sub(MAX_STEPS));
            self.done.push_back(Step { name, changes: Vec::new(), state: self.state });
        }
        if let Some(Step { changes, .. }) = self.done.back_mut() {
            // A drag changes the same things again and again, and only their first state is needed.
            let latest = changes.len().checked_sub(inverses.len()).map(|first| &changes[first..]);
            if !latest.is_some_and(|latest| latest.iter().zip(&inverses).all(|(first, next)| covers(first, next))) {
                changes.extend(inverses);
            }
        }
        self.undone.clear();
        self.states += 1;
        (self.state, self.open) = (self.states, true);
    }

    /// Undoes or redoes a step, and returns its name if there is one.
    pub(super) fn travel(&mut self, back: bool, draft: &mut Draft) -> Result<Option<&'static str>> {
        self.open = false;
        let (from, to) = if back { (&mut self.done, &mut self.undone) } else { (&mut self.undone, &mut self.done) };
        let Some(step) = from.back_mut() else { return Ok(None) };
        step.changes.reverse();
        draft.swap_all(&mut step.changes).inspect_err(|_| step.changes.reverse())?;
        std::mem::swap(&mut step.state, &mut self.state);
        let name = step.name;
        to.extend(from.pop_back());
        Ok(Some(name))
    }
}

/// Whether the first inverse leaves nothing for the next to do.
fn covers(first: &Change, next: &Change) -> bool {
    match (first, next) {
        (Change::Mark(layer, id, _), Change::Mark(other_layer, other, _)) => (layer, id) == (other_layer, other),
        (Change::Liquid(layer, ..), Change::Liquid(other, ..))
        | (Change::Settings(layer, _), Change::Settings(other, _))
        | (Change::Patches(layer, _), Change::Patches(other, _)) => layer == other,
        (Change::Look(_), Change::Look(_)) => true,
        _ => false,
    }
}
