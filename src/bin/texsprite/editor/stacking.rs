//! Raising and lowering marks within their layer.

use std::collections::{BTreeSet, HashMap, HashSet};

use texsprite::Result;
use texsprite::glam::Vec3;

use super::Editor;
use super::edits::Put;
use super::input::Selection;
use super::mark::Mark;

/// A mark in a stack that is listed in the direction of the move.
struct Stacked {
    /// Its order, negated for a move down.
    height: i64,
    bounds: [Vec3; 2],
    is_selected: bool,
}

impl Stacked {
    fn overlaps(&self, other: &Self) -> bool {
        self.bounds[0].cmple(other.bounds[1]).all() && other.bounds[0].cmple(self.bounds[1]).all()
    }
}

/// Takes each selected mark past the next one that it overlaps. Of all other pairs that overlap, the same one stays on top,
/// so some marks must make room. It returns the new heights, by the marks' places in `stack`.
fn step_up(stack: &[Stacked]) -> Vec<(usize, i64)> {
    let mut sequence: Vec<usize> = (0..stack.len()).collect();
    let mut passed: HashMap<usize, usize> = HashMap::new();
    for own in (0..stack.len()).rev().filter(|&own| stack[own].is_selected) {
        let next = sequence[own + 1..].iter().position(|&other| stack[other].overlaps(&stack[own]));
        if let Some(next) = next.map(|next| own + 1 + next).filter(|&next| !stack[sequence[next]].is_selected) {
            passed.insert(own, sequence[next]);
            sequence[own..=next].rotate_left(1);
        }
    }
    let mut raised: Vec<(usize, i64)> = Vec::new();
    for own in sequence {
        let below = raised.iter().filter(|(other, _)| stack[*other].overlaps(&stack[own])).map(|(_, height)| *height);
        let highest_below = below.chain(passed.get(&own).map(|&other| stack[other].height)).max();
        if let Some(height) = highest_below.filter(|&height| height >= stack[own].height) {
            raised.push((own, height + 1));
        }
    }
    raised
}

fn clamped(order: i64) -> i32 {
    order.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

impl Editor {
    pub(super) fn restack_by_one(&mut self, step: &'static str, up: bool) -> Result<()> {
        let chosen: HashSet<_> =
            self.selection.iter().chain(&self.mirror_image).map(|own| (own.layer, own.id)).collect();
        let (sign, mut puts) = (if up { 1 } else { -1 }, Vec::new());
        for layer in chosen.iter().map(|(layer, _)| *layer).collect::<BTreeSet<usize>>() {
            let mut marks = self.draft.marks(layer);
            if !up {
                marks.reverse();
            }
            let stack = Vec::from_iter(marks.iter().map(|(id, mark)| Stacked {
                height: sign * i64::from(mark.style().order),
                bounds: mark.bounds(),
                is_selected: chosen.contains(&(layer, *id)),
            }));
            puts.extend(step_up(&stack).into_iter().map(|(place, height)| {
                let (id, mark) = marks[place].clone();
                Put { layer, id: Some(id), mark: mark.with_order(clamped(sign * height)) }
            }));
        }
        if puts.is_empty() {
            self.say(format!("Nothing in its layer lies {} it", if up { "over" } else { "under" }));
        }
        self.put_all(step, puts).map(drop)
    }

    /// The selected marks keep their order among themselves.
    pub(super) fn restack_to_end(&mut self, step: &'static str, up: bool) -> Result<()> {
        let marks = self.selected_marks();
        let orders = || marks.iter().map(|mark| i64::from(mark.style().order));
        let [lowest, highest] = self.draft.orders.map(i64::from);
        let shift =
            if up { highest + 1 - orders().min().unwrap_or(0) } else { lowest - 1 - orders().max().unwrap_or(0) };
        let shifted = marks.iter().zip(orders()).map(|(mark, order)| mark.clone().with_order(clamped(order + shift)));
        self.replace_selected(step, shifted.collect())
    }

    /// The selected marks as they are stacked.
    pub(super) fn selection_from_bottom(&self) -> Vec<(Selection, Mark)> {
        let chosen: HashMap<_, Selection> = self.selection.iter().map(|own| ((own.layer, own.id), *own)).collect();
        let layers: BTreeSet<usize> = self.selection.iter().map(|own| own.layer).collect();
        let marks =
            layers.into_iter().flat_map(|layer| self.draft.marks(layer).into_iter().map(move |own| (layer, own)));
        marks.filter_map(|(layer, (id, mark))| Some((*chosen.get(&(layer, id))?, mark))).collect()
    }
}
