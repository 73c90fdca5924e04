//! Building a layer again with other options, and putting it in the old one's place.

use std::collections::HashMap;

use texsprite::glam::Vec3;
use texsprite::scene::{Document, Flow};
use texsprite::sprites::LayerOptions;
use texsprite::{Layer, LayerSettings, Result};

use super::draft::make_ready;
use super::input::Selection;
use super::mark::{Mark, MarkId};
use super::{Change, Draft, Editor};

/// All that a layer of sprites is made from.
pub(super) struct Rebuild {
    place: usize,
    pub(super) options: LayerOptions,
    settings: LayerSettings,
    marks: Vec<(MarkId, Mark)>,
    flow: Option<(Vec3, f64)>,
}

pub(super) struct Rebuilt {
    place: usize,
    layer: Layer,
    flow: Option<Flow>,
    /// For each old handle.
    new_ids: HashMap<MarkId, MarkId>,
}

impl Rebuilt {
    /// For a layer without marks.
    pub(super) fn new(place: usize, layer: Layer) -> Self {
        Self { place, layer, flow: None, new_ids: HashMap::new() }
    }
}

impl Rebuild {
    pub(super) fn of(draft: &Draft, place: usize) -> Result<Self> {
        let layer = draft.document.scene.layers[place].as_sprites()?;
        let (options, settings) = (*layer.options(), layer.settings().clone());
        Ok(Self { place, options, settings, marks: draft.marks(place), flow: draft.flow(place).map(Flow::settings) })
    }

    pub(super) fn build(self, document: &Document) -> Result<Rebuilt> {
        let (mut layer, patterns) = (document.scene.new_layer(self.options)?, &document.scene.patterns);
        layer.set_settings(self.settings)?;
        let (sprites, ribbons): (Vec<_>, Vec<_>) =
            self.marks.into_iter().partition(|(_, mark)| matches!(mark, Mark::Sprite(_)));
        let placed = layer.insert_all(patterns, &Vec::from_iter(sprites.iter().map(|(_, mark)| *mark.style())))?;
        let mut new_ids: HashMap<MarkId, MarkId> =
            sprites.iter().zip(placed.id).map(|((old, _), new)| (*old, new.into())).collect();
        for (old, mark) in ribbons {
            if let Mark::Ribbon(ribbon) = mark {
                new_ids.insert(old, MarkId::Ribbon(layer.insert_ribbon(patterns, ribbon)?));
            }
        }
        let mut layer = layer.into();
        make_ready(&mut layer);
        let flow = self.flow.map(|(velocity, seconds)| Flow::new(std::slice::from_ref(&layer), 0, velocity, seconds));
        Ok(Rebuilt { place: self.place, layer, flow: flow.transpose()?, new_ids })
    }
}

impl Editor {
    /// Builds a layer of sprites again, with another blend or tree.
    pub fn set_layer_options(&mut self, place: usize, options: LayerOptions) -> Result<()> {
        self.check_unlocked(place)?;
        let rebuild = Rebuild { options, ..Rebuild::of(&self.draft, place)? };
        self.rebuild_layer("Layer options", |document| rebuild.build(document))
    }

    /// The selected marks stay so, under their new handles.
    pub(super) fn rebuild_layer(
        &mut self,
        step: &'static str,
        work: impl FnOnce(&Document) -> Result<Rebuilt> + Send + 'static,
    ) -> Result<()> {
        let replace = move |editor: &mut Self, _, Rebuilt { place, layer, flow, new_ids }| {
            let renamed = |own: &Selection| match own.layer == place {
                true => new_ids.get(&own.id).map(|&id| Selection { id, ..*own }),
                false => Some(*own),
            };
            let (selection, chosen) = (Vec::from_iter(editor.selection.iter().filter_map(renamed)), editor.layer);
            editor.change_all(step, vec![Change::Layer(place, None), Change::Layer(place, Some((layer, flow)))])?;
            editor.select(selection);
            editor.layer = chosen;
            Ok(())
        };
        self.build("Rebuilding the layer", |document, _| work(document), replace)
    }
}
