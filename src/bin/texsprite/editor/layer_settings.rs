//! A layer's name and opacity, and hiding, soloing and locking it.

use texsprite::{Error, Layer, LayerSettings, Result};

use super::{Change, Editor};

/// Its own name, or else its kind.
pub fn layer_name(layer: &Layer) -> String {
    match layer {
        _ if !layer.settings().name.is_empty() => layer.settings().name.replace(char::is_control, " "),
        Layer::Sprites(_) => "Sprites".into(),
        Layer::Octree(_) => "Paint".into(),
        Layer::Liquid(_) => "Liquid".into(),
        _ => "Patch texture".into(),
    }
}

/// What it holds, in a few words.
pub fn layer_summary(layer: &Layer) -> String {
    match layer {
        Layer::Sprites(layer) => {
            let (sprites, ribbons) = (layer.sprites().len(), layer.ribbons().len());
            format!("Sprites: {sprites}. Ribbons: {ribbons}. Blend: {}", layer.options().blend.name())
        }
        Layer::Octree(layer) => format!("Paint, on a grid of {}³", layer.options().resolution),
        Layer::Liquid(layer) => format!("Liquid, on a grid of {}³", layer.options().resolution),
        _ => "A patch texture".into(),
    }
}

impl Editor {
    /// Whether tools can work on a layer.
    pub(super) fn is_editable(&self, place: usize) -> bool {
        self.scene().layers.get(place).is_some_and(|layer| !layer.settings().locked && !layer.settings().hidden)
    }

    pub(super) fn check_unlocked(&self, place: usize) -> Result<()> {
        match self.scene().layers.get(place).filter(|layer| layer.settings().locked) {
            Some(layer) => Err(Error::Invalid(format!("the layer {} is locked", layer_name(layer)))),
            None => Ok(()),
        }
    }

    pub(super) fn check_editable(&self, place: usize) -> Result<()> {
        match self.scene().layers.get(place).filter(|layer| layer.settings().hidden) {
            Some(layer) => Err(Error::Invalid(format!("the layer {} is hidden", layer_name(layer)))),
            None => self.check_unlocked(place),
        }
    }

    pub fn set_layer_settings(&mut self, place: usize, settings: LayerSettings) -> Result<()> {
        self.change("Layer settings", Change::Settings(place, settings))
    }

    /// Whether it is the only one of several that shows.
    pub fn is_solo(&self, place: usize) -> bool {
        let layers = &self.scene().layers;
        layers.len() > 1 && layers.iter().enumerate().all(|(own, layer)| layer.settings().hidden == (own != place))
    }

    /// Hides all other layers. The second time, it shows those that showed before.
    pub fn toggle_solo(&mut self, place: usize) -> Result<()> {
        let present: Vec<bool> = self.scene().layers.iter().map(|layer| layer.settings().hidden).collect();
        let is_any_solo = (0..present.len()).any(|own| self.is_solo(own));
        let hidden: Vec<bool> = if self.is_solo(place) {
            // Those from before a change to the list of layers belong to other places.
            let (restarts, before) = self.hidden_before_solo.clone();
            let is_current = restarts == self.draft.restarts && before.len() == present.len() && before != present;
            if is_current { before } else { vec![false; present.len()] }
        } else {
            (0..present.len()).map(|own| own != place).collect()
        };
        let changes = self.scene().layers.iter().zip(hidden).enumerate().map(|(own, (layer, hidden))| {
            let mut settings = layer.settings().clone();
            settings.hidden = hidden;
            Change::Settings(own, settings)
        });
        self.change_all("Solo", changes.collect())?;
        if !is_any_solo {
            self.hidden_before_solo = (self.draft.restarts, present);
        }
        Ok(())
    }
}
