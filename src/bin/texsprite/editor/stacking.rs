//! Raising and lowering marks within their layer.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use texsprite::Result;
use texsprite::glam::Vec3;

use super::Editor;
use super::change::Put;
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

/// Finds the marks of a stack that overlap one, among those that are near it along one axis.
struct Neighbours<'a> {
    stack: &'a [Stacked],
    axis: usize,
    /// The marks' places, by where they start along the axis.
    sorted: Vec<usize>,
    /// The longest that a mark is along it.
    longest: f32,
}

impl<'a> Neighbours<'a> {
    fn new(stack: &'a [Stacked]) -> Self {
        let [low, high] = stack
            .iter()
            .fold([Vec3::MAX, Vec3::MIN], |[low, high], own| [low.min(own.bounds[0]), high.max(own.bounds[1])]);
        let (axis, mut sorted) = ((high - low).max_position(), Vec::from_iter(0..stack.len()));
        sorted.sort_by(|&a, &b| stack[a].bounds[0][axis].total_cmp(&stack[b].bounds[0][axis]));
        let longest = stack.iter().map(|own| own.bounds[1][axis] - own.bounds[0][axis]).fold(0.0, f32::max);
        Self { stack, axis, sorted, longest }
    }

    fn of(&self, own: usize) -> impl Iterator<Item = usize> {
        let (start_of, [low, high]) = (|other: usize| self.stack[other].bounds[0][self.axis], self.stack[own].bounds);
        let first = self.sorted.partition_point(|&other| start_of(other) < low[self.axis] - 2.0 * self.longest);
        let near = self.sorted[first..].iter().copied().take_while(move |&other| start_of(other) <= high[self.axis]);
        near.filter(move |&other| other != own && self.stack[other].overlaps(&self.stack[own]))
    }
}

/// Takes each selected mark past the next one that it overlaps. Of all other pairs that overlap, the same one stays on top,
/// so some marks must make room. It returns the new heights, by the marks' places in `stack`.
fn step_up(stack: &[Stacked]) -> Vec<(usize, i64)> {
    let neighbours = Neighbours::new(stack);
    // These sort the marks as they are to lie. One that has moved comes just after the one that it passed.
    let mut keys: Vec<(usize, usize)> = (0..stack.len()).map(|own| (own, 0)).collect();
    // By key: a mark, and the least height that it may have.
    let mut pending: BTreeMap<(usize, usize), (usize, i64)> = BTreeMap::new();
    for own in (0..stack.len()).rev().filter(|&own| stack[own].is_selected) {
        let next = neighbours.of(own).filter(|&other| keys[other] > keys[own]).min_by_key(|&other| keys[other]);
        if let Some(next) = next.filter(|&next| !stack[next].is_selected) {
            keys[own] = (next, own + 1);
            pending.insert(keys[own], (own, stack[next].height + 1));
        }
    }
    let mut raised = Vec::new();
    while let Some((key, (own, height))) = pending.pop_first() {
        raised.push((own, height));
        for above in neighbours.of(own).filter(|&other| keys[other] > key && stack[other].height <= height) {
            let (_, least) = pending.entry(keys[above]).or_insert((above, height));
            *least = (*least).max(height + 1);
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
