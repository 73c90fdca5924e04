//! The edits. Each trades what it holds for what the draft has, so making it again undoes it.

use std::collections::HashMap;
use std::mem::{replace, swap};

use texsprite::glam::Vec4;
use texsprite::octree::{Edit, Liquid, OctreeFilter, Pour};
use texsprite::patches::PatchOptions;
use texsprite::scene::{Flow, Playback, Scene, Shading};
use texsprite::sprites::{Overflow, Placed, Sprite, SpriteId};
use texsprite::{Error, Layer, LayerSettings, Result};

use super::Draft;
use super::mark::{Mark, MarkId};
use super::swatch::Swatch;

/// Each starts with a place among the layers, or in the palette.
pub enum Change {
    /// With none, the mark is removed.
    Mark(usize, MarkId, Option<Box<Mark>>),
    Settings(usize, LayerSettings),
    /// With whether the dab stands.
    Dab(usize, Edit, bool),
    Filter(usize, OctreeFilter),
    Liquid(usize, Liquid, Vec<Pour>),
    Patches(usize, PatchOptions),
    /// Puts a layer in, or with none takes one out.
    Layer(usize, Option<(Layer, Option<Flow>)>),
    /// With the layer above it.
    Exchange(usize),
    /// Likewise puts one in or takes one out.
    Swatch(usize, Option<Box<Swatch>>),
    /// The same pattern with other maps or strengths. It has only their files and numbers, and not their texels.
    Material(usize, Box<Swatch>),
    Look(Look),
    Clip(Option<Playback>),
}

impl Change {
    /// The layer whose contents it changes or deletes.
    pub(super) fn edited_layer(&self) -> Option<usize> {
        match *self {
            Self::Mark(layer, ..)
            | Self::Dab(layer, ..)
            | Self::Filter(layer, _)
            | Self::Liquid(layer, ..)
            | Self::Patches(layer, _)
            | Self::Layer(layer, None) => Some(layer),
            _ => None,
        }
    }
}

/// A mark to be put in a layer: a new one, or with a handle another version of one that is there.
pub(super) struct Put {
    pub(super) layer: usize,
    pub(super) id: Option<MarkId>,
    pub(super) mark: Mark,
}

/// What of a scene is neither a layer nor its camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub shading: Shading,
    pub background: Vec4,
    pub base_color: Option<Vec4>,
    pub roughness: Option<f32>,
    pub metalness: Option<f32>,
}

impl Look {
    pub fn of(scene: &Scene) -> Self {
        let Scene { shading, background, base_color, roughness, metalness, .. } = *scene;
        Self { shading, background, base_color, roughness, metalness }
    }
}

impl Draft {
    /// Makes the changes in order, or none of them. Each is then its own inverse.
    pub(super) fn swap_all(&mut self, changes: &mut [Change]) -> Result<()> {
        for done in 0..changes.len() {
            if let Err(error) = self.swap(&mut changes[done]) {
                changes[..done].iter_mut().rev().try_for_each(|change| self.swap(change))?;
                return Err(error);
            }
        }
        // Poses, drops and liquids' steps all follow from the time.
        let scene = &mut self.document.scene;
        let timed =
            changes.iter().any(|change| !matches!(change, Change::Mark(..) | Change::Dab(..) | Change::Settings(..)));
        if timed || !scene.flows.is_empty() {
            // A time that no longer works is reported by the next tick, and must not lose the edit's record.
            scene.set_time(scene.time()).ok();
        }
        self.follow_patterns()
    }

    fn swap(&mut self, change: &mut Change) -> Result<()> {
        let scene = &mut self.document.scene;
        match change {
            Change::Mark(layer, id, held) => {
                let old = self.mark(*layer, *id);
                let Scene { layers, patterns, .. } = &mut self.document.scene;
                let sprites = layers[*layer].as_sprites_mut()?;
                match (*id, old.is_some(), held.as_deref()) {
                    (MarkId::Sprite(id), true, None) => drop(sprites.remove(id)?),
                    (MarkId::Sprite(id), false, Some(new)) => drop(sprites.restore(patterns, id, *new.style())?),
                    (MarkId::Sprite(id), true, Some(new)) => drop(sprites.update(patterns, id, *new.style())?),
                    (MarkId::Ribbon(id), true, None) => drop(sprites.remove_ribbon(id)?),
                    (MarkId::Ribbon(id), false, Some(Mark::Ribbon(new))) => {
                        sprites.restore_ribbon(patterns, id, new.clone())?
                    }
                    (MarkId::Ribbon(id), true, Some(Mark::Ribbon(new))) => {
                        sprites.update_ribbon(patterns, id, new.clone())?
                    }
                    _ => {}
                }
                self.follow(*layer, *id)?;
                *held = old.map(Box::new);
            }
            Change::Settings(layer, settings) => {
                let old = scene.layers[*layer].settings().clone();
                scene.layers[*layer].set_settings(settings.clone())?;
                *settings = old;
            }
            Change::Dab(layer, edit, stands) => {
                let layer = scene.layers[*layer].as_octree_mut()?;
                if *stands { layer.undo(edit) } else { layer.redo(edit) }?;
                *stands = !*stands;
            }
            Change::Filter(layer, filter) => {
                let layer = scene.layers[*layer].as_octree_mut()?;
                layer.set_filter(replace(filter, layer.options().filter));
            }
            Change::Liquid(layer, liquid, pours) => {
                let layer = scene.layers[*layer].as_liquid_mut()?;
                let (old, old_pours) = (*layer.liquid(), layer.pours().to_vec());
                layer.set_liquid(*liquid)?;
                // From the start, as a saved scene runs. All these pours were accepted once.
                layer.clear();
                pours.iter().try_for_each(|pour| layer.pour(*pour))?;
                (*liquid, *pours) = (old, old_pours);
                self.restarts += 1;
            }
            Change::Patches(layer, options) => {
                let layer = scene.layers[*layer].as_patches_mut()?;
                let old = *layer.options();
                layer.set_options(*options)?;
                *options = old;
            }
            Change::Layer(place, held) => {
                swap_layer(scene, *place, held)?;
                self.restarts += 1;
            }
            Change::Exchange(lower) => {
                scene.layers.swap(*lower, *lower + 1);
                for flow in scene.flows.iter_mut().filter(|flow| (*lower..=*lower + 1).contains(&flow.layer)) {
                    flow.layer = 2 * *lower + 1 - flow.layer;
                }
                self.restarts += 1;
            }
            Change::Swatch(place, held) => {
                match held {
                    Some(swatch) if swatch.is_unloaded => swatch.reload(&mut self.document)?,
                    Some(_) => {}
                    None => self.palette[*place].unload(&mut self.document)?,
                }
                match held.take() {
                    Some(swatch) => self.palette.insert(*place, *swatch),
                    None => *held = Some(self.palette.remove(*place).into()),
                }
            }
            Change::Material(place, swatch) => {
                swatch.reload(&mut self.document)?;
                swap(&mut self.palette[*place], swatch);
            }
            Change::Look(look) => {
                let Look { shading, background, base_color, roughness, metalness } = replace(look, Look::of(scene));
                (scene.shading, scene.background, scene.base_color) = (shading, background, base_color);
                (scene.roughness, scene.metalness) = (roughness, metalness);
            }
            Change::Clip(playback) => {
                scene.clear_pose()?;
                swap(&mut scene.playback, playback);
            }
        }
        Ok(())
    }

    /// Puts them all in, or none. It returns their handles and what undoes it all, with any sprites that a layer's policy has
    /// discarded for them.
    pub(super) fn put_all(&mut self, marks: Vec<Put>) -> Result<(Vec<MarkId>, Vec<Change>)> {
        let crowded =
            self.document.scene.sprite_layers().filter(|own| own.options().overflow == Overflow::DiscardWeakest);
        let mut at_risk = HashMap::from_iter(crowded.flat_map(|layer| layer.sprites()).map(|(id, own)| (id, *own)));
        let (mut ids, mut inverses) = (Vec::new(), Vec::new());
        for put in marks {
            match self.put(put, &mut at_risk) {
                Ok((id, own)) => {
                    ids.push(id);
                    inverses.extend(own);
                }
                Err(error) => {
                    inverses.reverse();
                    return self.swap_all(&mut inverses).and(Err(error));
                }
            }
        }
        if !self.document.scene.flows.is_empty() {
            self.swap_all(&mut [])?;
        }
        Ok((ids, inverses))
    }

    /// `at_risk` has the sprites that might be discarded.
    fn put(
        &mut self,
        Put { layer, id, mark }: Put,
        at_risk: &mut HashMap<SpriteId, Sprite>,
    ) -> Result<(MarkId, Vec<Change>)> {
        let (old, style) = (id.and_then(|id| self.mark(layer, id)), *mark.style());

        let Scene { layers, patterns, .. } = &mut self.document.scene;
        let sprites = layers[layer].as_sprites_mut()?;
        let of_sprite = |Placed { id, discarded, .. }: Placed| (MarkId::Sprite(id), discarded);
        let (id, discarded) = match (id, mark) {
            (Some(MarkId::Sprite(id)), Mark::Sprite(sprite)) => of_sprite(sprites.update(patterns, id, sprite)?),
            (_, Mark::Sprite(sprite)) => of_sprite(sprites.insert(patterns, sprite)?),
            (Some(MarkId::Ribbon(id)), Mark::Ribbon(ribbon)) => {
                sprites.update_ribbon(patterns, id, ribbon)?;
                (MarkId::Ribbon(id), Vec::new())
            }
            (_, Mark::Ribbon(ribbon)) => (MarkId::Ribbon(sprites.insert_ribbon(patterns, ribbon)?), Vec::new()),
        };
        self.follow(layer, id)?;
        if let MarkId::Sprite(id) = id {
            at_risk.insert(id, style);
        }
        self.orders = [self.orders[0].min(style.order), self.orders[1].max(style.order)];
        let others = discarded.into_iter().filter(|other| MarkId::Sprite(*other) != id).map(|other| {
            Change::Mark(layer, MarkId::Sprite(other), at_risk.get(&other).map(|own| Mark::Sprite(*own).into()))
        });
        Ok((id, others.chain([Change::Mark(layer, id, old.map(Box::new))]).collect()))
    }

    fn follow(&mut self, layer: usize, id: MarkId) -> Result<()> {
        let (Scene { layers, flows, .. }, MarkId::Sprite(id)) = (&mut self.document.scene, id) else { return Ok(()) };
        flows.iter_mut().filter(|flow| flow.layer == layer).try_for_each(|flow| flow.follow(layers, id))
    }
}

fn swap_layer(scene: &mut Scene, place: usize, held: &mut Option<(Layer, Option<Flow>)>) -> Result<()> {
    if held.is_some() && scene.layers.len() == Scene::MAX_LAYERS {
        return Err(Error::Limit(format!("a scene may have {} layers", Scene::MAX_LAYERS)));
    }
    if let Some((layer, flow)) = held.take() {
        scene.flows.iter_mut().for_each(|other| other.layer += usize::from(other.layer >= place));
        scene.layers.insert(place, layer);
        scene.flows.extend(flow.map(|mut flow| {
            flow.layer = place;
            flow
        }));
    } else {
        *held = Some((scene.layers.remove(place), scene.flows.extract_if(.., |flow| flow.layer == place).next()));
        scene.flows.iter_mut().for_each(|other| other.layer -= usize::from(other.layer > place));
    }
    Ok(())
}
