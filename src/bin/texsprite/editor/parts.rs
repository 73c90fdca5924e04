//! The parts of the mesh that a layer or a mark keeps to: those that are picked by clicks, and those that move.

use texsprite::octree::LiquidLayer;
use texsprite::scene::Document;
use texsprite::sprites::Features;
use texsprite::surface::Parts;
use texsprite::{Layer, Result};

use super::input::{PartPicking, PartsOf};
use super::mark::Mark;
use super::rebuild::{Rebuild, Rebuilt};
use super::{Change, Editor};

impl Editor {
    pub fn parts_of(&self, target: PartsOf) -> Parts {
        let PartsOf::Layer(place) = target else { return self.selected().map_or(Parts::ALL, |sprite| sprite.parts) };
        match self.scene().layers.get(place) {
            Some(Layer::Sprites(layer)) => layer.options().parts,
            Some(Layer::Octree(layer)) => layer.options().parts,
            Some(Layer::Liquid(layer)) => layer.options().parts,
            Some(Layer::Patches(layer)) => layer.options().parts,
            _ => Parts::ALL,
        }
    }

    /// Their names, for the user.
    pub fn describe_parts(&self, parts: Parts) -> String {
        self.scene().mesh.names_of(parts).ok().flatten().map_or("All".into(), |names| names.join(", "))
    }

    /// The name that stands for the fewest triangles, of those that the part under the pointer has.
    pub(super) fn part_name(&self, part: u32) -> String {
        let names = self.scene().mesh.part_names().iter().filter(|name| name.parts().any(|own| own == part));
        names.min_by_key(|name| name.triangles).map_or(format!("#{part}"), |name| name.name.clone())
    }

    pub fn start_picking_parts(&mut self, target: PartsOf) -> Result<()> {
        let present = self.parts_of(target);
        let parts = if present == Parts::ALL { Vec::new() } else { self.scene().mesh.numbers_of(present)? };
        self.part_picking = Some(PartPicking { target, parts: parts.into_iter().collect() });
        Ok(())
    }

    pub(super) fn toggle_part(&mut self, part: u32) {
        if let Some(picking) = &mut self.part_picking
            && !picking.parts.remove(&part)
        {
            picking.parts.insert(part);
        }
    }

    pub fn finish_picking_parts(&mut self) -> Result<()> {
        let Some(PartPicking { target, parts }) = self.part_picking.take() else { return Ok(()) };
        self.set_parts(target, if parts.is_empty() { Parts::ALL } else { self.scene().mesh.parts(parts)? })
    }

    pub fn set_parts(&mut self, target: PartsOf, parts: Parts) -> Result<()> {
        let PartsOf::Layer(place) = target else {
            let mut marks = self.selected_marks();
            marks.iter_mut().for_each(|mark| mark.style_mut().parts = parts);
            return self.replace_selected("Parts", marks);
        };
        if parts == self.parts_of(target) {
            return Ok(());
        }
        self.check_unlocked(place)?;
        match &self.scene().layers[place] {
            Layer::Sprites(_) => {
                let mut rebuild = Rebuild::of(&self.draft, place)?;
                rebuild.options.parts = parts;
                self.rebuild_layer("Parts", move |document| rebuild.build(document))
            }
            Layer::Octree(old) => {
                let old = old.clone();
                self.rebuild_layer("Parts", move |_| Ok(Rebuilt::new(place, old.with_parts(parts)?.into())))
            }
            Layer::Liquid(old) => {
                let (mut options, liquid, pours) = (*old.options(), *old.liquid(), old.pours().to_vec());
                let settings = old.settings().clone();
                options.parts = parts;
                self.rebuild_layer("Parts", move |document: &Document| {
                    let mut layer = LiquidLayer::new(document.scene.mesh.clone(), options, liquid)?;
                    pours.into_iter().try_for_each(|pour| layer.pour(pour))?;
                    layer.set_settings(settings)?;
                    Ok(Rebuilt::new(place, layer.into()))
                })
            }
            layer => {
                let mut options = *layer.as_patches()?.options();
                options.parts = parts;
                self.change("Parts", Change::Patches(place, options))
            }
        }
    }

    /// What a mark on this part belongs to: the parts that move with it, if some others do not. Otherwise all.
    pub(super) fn parts_moving_with(&self, layer: Option<usize>, part: u32) -> Parts {
        let layer = layer.and_then(|layer| self.scene().layers[layer].as_sprites().ok());
        let groups = &self.draft.moving_groups;
        let group = groups.get(part as usize).copied().flatten();
        if group.is_none()
            || groups.iter().all(|own| *own == group)
            || layer.is_some_and(|layer| !layer.options().features.contains(Features::PARTS))
        {
            return Parts::ALL;
        }
        let members = (0..).zip(groups).filter(|(_, own)| **own == group).map(|(part, _)| part);
        self.scene().mesh.parts(members).unwrap_or(Parts::ALL)
    }

    /// Whether placing gives a mark such parts. They then change as it moves, and those that the user picked do not.
    pub(super) fn were_chosen_by_placing(&self, parts: Parts) -> bool {
        let first = || self.scene().mesh.numbers_of(parts).ok()?.first().copied();
        parts == Parts::ALL || first().is_some_and(|first| self.parts_moving_with(None, first) == parts)
    }

    /// Gives a mark that has moved to the part that it now lies on.
    pub(super) fn follow_moving_part(&self, mark: &mut Mark) {
        let anchor = mark.anchors().first().copied().filter(|_| self.were_chosen_by_placing(mark.style().parts));
        let Some(anchor) = anchor.filter(|_| self.draft.moving_groups.iter().any(Option::is_some)) else { return };
        let mut sides = [anchor.normal, -anchor.normal].into_iter();
        if let Some(point) =
            sides.find_map(|side| self.scene().mesh.closest_point(anchor.position, side, anchor.radius))
        {
            mark.style_mut().parts = self.parts_moving_with(self.layer_of(texsprite::LayerKind::Sprites), point.part);
        }
    }
}
