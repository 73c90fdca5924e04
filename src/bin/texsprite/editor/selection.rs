//! What is selected, and finding marks in the picture.

use std::collections::HashSet;

use texsprite::glam::{Mat4, Vec2};
use texsprite::scene::Pick;
use texsprite::sprites::{Fit, Sprite};

use super::Editor;
use super::input::Selection;
use super::mark::{Anchor, Mark, MarkId};

impl Editor {
    /// The mark that was selected last. It has the handles, and the panel shows its fields.
    pub fn active(&self) -> Option<Selection> {
        self.selection.last().copied()
    }

    pub fn active_mark(&self) -> Option<Mark> {
        self.active().and_then(|chosen| self.draft.mark(chosen.layer, chosen.id))
    }

    /// The active mark's [`Mark::style`], which for a sprite is all of it.
    pub fn selected(&self) -> Option<Sprite> {
        self.active_mark().map(|mark| *mark.style())
    }

    /// In the order of the selection.
    pub(super) fn selected_marks(&self) -> Vec<Mark> {
        self.selection.iter().filter_map(|chosen| self.draft.mark(chosen.layer, chosen.id)).collect()
    }

    /// None unless the active mark is a sprite that is to follow the surface.
    pub fn selected_fit(&self) -> Option<Fit> {
        let Selection { layer, id: MarkId::Sprite(id), .. } = self.active()? else { return None };
        self.scene().layers.get(layer)?.as_sprites().ok()?.fit(id).ok()?
    }

    /// Selects these, and no others.
    pub fn select(&mut self, marks: impl IntoIterator<Item = Selection>) {
        let mut seen = HashSet::new();
        self.selection = marks.into_iter().filter(|chosen| seen.insert((chosen.layer, chosen.id))).collect();
        (self.mirror_image, self.ribbon_start, self.ribbon_point) = (None, None, None);
        self.layer = self.active().map_or(self.layer, |chosen| chosen.layer);
    }

    pub fn select_all(&mut self) {
        self.select(self.selectable().into_iter().map(|(chosen, _)| chosen));
    }

    pub(super) fn is_selected(&self, mark: Selection) -> bool {
        self.selection.iter().any(|own| own.is_same_mark(mark))
    }

    /// Makes a mark the active one, and keeps the others selected.
    pub(super) fn activate(&mut self, mark: Selection) {
        if self.active().is_some_and(|active| active.is_same_mark(mark)) {
            self.selection.pop();
            self.selection.push(mark);
        } else {
            self.select(self.selection_without(mark).into_iter().chain([mark]));
        }
    }

    pub(super) fn toggle(&mut self, mark: Selection) {
        if self.is_selected(mark) { self.select(self.selection_without(mark)) } else { self.activate(mark) }
    }

    fn selection_without(&self, mark: Selection) -> Vec<Selection> {
        self.selection.iter().copied().filter(|own| !own.is_same_mark(mark)).collect()
    }

    /// Adds the marks whose centre, or one of whose points, is seen within a box of the picture.
    pub(super) fn select_within(&mut self, corners: [Vec2; 2]) {
        let (low, high, lens) = (corners[0].min(corners[1]), corners[0].max(corners[1]), self.lens());
        let is_seen_within = |instance: usize, anchor: Anchor| {
            let at = lens.project(self.placement_of(instance, anchor).transform_point3(anchor.position));
            let pick = at.filter(|at| at.cmpge(low).all() && at.cmple(high).all()).and_then(|at| self.pick(at));
            pick.is_some_and(|pick| {
                pick.instance == instance
                    && pick.point.position.distance(anchor.position) <= anchor.radius
                    && self.reaches_side(&pick, anchor)
            })
        };
        let within = self.selectable().into_iter().filter_map(|(chosen, mark)| {
            let (anchors, mut instances) = (mark.anchors(), 0..self.scene().instances.len());
            let instance = instances.find(|&own| anchors.iter().any(|&anchor| is_seen_within(own, anchor)))?;
            Some(Selection { instance, ..chosen })
        });
        let all: Vec<Selection> = self.selection.iter().copied().chain(within).collect();
        self.select(all);
    }

    /// Whether an anchor is on the side of the surface that was picked, or may show through to it.
    fn reaches_side(&self, pick: &Pick, anchor: Anchor) -> bool {
        pick.point.normal.dot(anchor.normal) > 0.0
            || pick.back && self.scene().sprite_layers().any(|layer| layer.options().two_sided)
    }

    /// Every mark of the layers that are neither hidden nor locked.
    fn selectable(&self) -> Vec<(Selection, Mark)> {
        let layers = (0..self.scene().layers.len()).filter(|&layer| self.is_editable(layer));
        let marks = layers.flat_map(|layer| self.draft.marks(layer).into_iter().map(move |mark| (layer, mark)));
        marks.map(|(layer, (id, mark))| (Selection { layer, id, instance: 0 }, mark)).collect()
    }

    /// The mark that shows at a point, or else one whose box is there.
    pub(super) fn mark_at(&self, pick: &Pick) -> Option<Selection> {
        let scene = self.scene();
        let layers = scene.layers.iter().enumerate().rev().filter(|(layer, _)| self.is_editable(*layer));
        let found = layers.filter_map(|(layer, sprites)| {
            let hit = sprites.as_sprites().ok()?.sprite_at(&scene.patterns, pick.point, scene.time())?;
            Some((Selection { layer, id: hit.id.into(), instance: pick.instance }, hit.visible))
        });
        found.min_by_key(|(_, shows)| !shows).map(|(selection, _)| selection)
    }

    /// From the rest pose near an anchor to where that is seen on an instance.
    pub(super) fn placement_of(&self, instance: usize, anchor: Anchor) -> Mat4 {
        let scene = self.scene();
        scene.instances.get(instance).map_or(Mat4::IDENTITY, |own| own.transform)
            * scene.posing_at(anchor.position, anchor.normal, anchor.radius)
    }

    /// The same near a picked point.
    pub(super) fn placement(&self, pick: &Pick) -> Mat4 {
        let radius = 1e-3 * self.scene().mesh.bounds().diagonal();
        self.placement_of(pick.instance, Anchor { position: pick.point.position, normal: pick.point.normal, radius })
    }
}
