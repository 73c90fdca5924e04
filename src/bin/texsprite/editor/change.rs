//! The edits. Each trades what it holds for what the draft has, so making it again undoes it.

use std::collections::HashMap;
use std::mem::{replace, swap};

use texsprite::glam::Vec4;
use texsprite::octree::{Edit, Liquid, OctreeFilter, Pour};
use texsprite::patches::PatchOptions;
use texsprite::scene::{Flow, Playback, Scene, Shading};
use texsprite::sprites::{Overflow, Placed, Sprite, SpriteId};
use texsprite::{Error, Layer, Result};

use super::Draft;
use super::swatch::Swatch;

/// Each starts with a place among the layers, or in the palette.
pub enum Change {
    /// With none, the sprite is removed.
    Sprite(usize, SpriteId, Option<Box<Sprite>>),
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
        let timed = changes.iter().any(|change| !matches!(change, Change::Sprite(..) | Change::Dab(..)));
        if timed || !scene.flows.is_empty() {
            // A time that no longer works is reported by the next tick, and must not lose the edit's record.
            scene.set_time(scene.time()).ok();
        }
        self.follow_patterns()
    }

    fn swap(&mut self, change: &mut Change) -> Result<()> {
        let scene = &mut self.document.scene;
        match change {
            Change::Sprite(layer, id, held) => {
                let old = self.sprite(*layer, *id);
                let Scene { layers, patterns, .. } = &mut self.document.scene;
                let sprites = layers[*layer].as_sprites_mut()?;
                match (old, held.as_deref()) {
                    (None, None) => {}
                    (Some(_), None) => drop(sprites.remove(*id)?),
                    (None, Some(new)) => drop(sprites.restore(patterns, *id, *new)?),
                    (Some(_), Some(new)) => drop(sprites.update(patterns, *id, *new)?),
                }
                self.follow(*layer, *id)?;
                *held = old.map(Box::new);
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

    /// Adds a sprite, or with a handle changes one. It returns the handle and what undoes it all, with
    /// any sprites that the layer's policy has discarded for it.
    pub(super) fn put(
        &mut self,
        layer: usize,
        id: Option<SpriteId>,
        sprite: Sprite,
    ) -> Result<(SpriteId, Vec<Change>)> {
        let sprites = self.document.scene.layers[layer].as_sprites()?;
        let at_risk = (sprites.options().overflow == Overflow::DiscardWeakest).then(|| sprites.sprites());
        let before: HashMap<SpriteId, Sprite> = at_risk.into_iter().flatten().map(|(id, own)| (id, *own)).collect();
        let old = id.and_then(|id| self.sprite(layer, id));

        let Scene { layers, patterns, .. } = &mut self.document.scene;
        let sprites = layers[layer].as_sprites_mut()?;
        let Placed { id, discarded, .. } = match id {
            Some(id) => sprites.update(patterns, id, sprite)?,
            None => sprites.insert(patterns, sprite)?,
        };
        self.follow(layer, id)?;
        if self.flow(layer).is_some() {
            self.swap_all(&mut [])?;
        }
        self.orders = [self.orders[0].min(sprite.order), self.orders[1].max(sprite.order)];
        let others = discarded.into_iter().filter(|other| *other != id);
        let others = others.map(|other| Change::Sprite(layer, other, before.get(&other).copied().map(Box::new)));
        Ok((id, others.chain([Change::Sprite(layer, id, old.map(Box::new))]).collect()))
    }

    fn follow(&mut self, layer: usize, id: SpriteId) -> Result<()> {
        let Scene { layers, flows, .. } = &mut self.document.scene;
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
