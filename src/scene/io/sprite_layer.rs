//! Layers of sprites in the scene file.

use std::collections::BTreeMap;

use glam::DVec3;

use super::document::at;
use super::either::FilterJson;
use super::format::{FlowJson, Kind, LayerJson, unless};
use super::sprite::SpriteJson;
use super::{Discarded, Document};
use crate::base::error::ensure;
use crate::scene::{Flow, Scene};
use crate::sprites::{Blend, LayerOptions, Sprite, SpriteLayer};
use crate::{Error, Result};

impl Document {
    pub(super) fn add_sprites(&mut self, json: LayerJson) -> Result<()> {
        let (number, scene) = (self.scene.layers.len(), &mut self.scene);
        let place = format!("layers[{number}]");
        let options = options(&json).map_err(at(&place))?;
        let convert = |(number, json): (usize, SpriteJson)| {
            json.read(&mut scene.patterns, self.origins.mesh)
                .map_err(|error| at(format!("{place}.sprites[{number}]"))(error))
        };
        let sprites =
            json.sprites.into_iter().flat_map(|list| list.0).enumerate().map(convert).collect::<Result<Vec<_>>>()?;
        let placed = scene.add_layer(options, &sprites).map_err(at(&place))?;
        let Scene { layers, flows, .. } = scene;
        let layer = layers[number].as_sprites()?;
        let gone = placed.id.iter().enumerate().filter(|(_, id)| layer.get(**id).is_err());
        self.discarded.extend(gone.map(|(sprite, _)| Discarded { layer: number, sprite }));
        if let Some(FlowJson { velocity, seconds }) = json.flow {
            flows.push(Flow::new(layers, number, velocity.into(), seconds).map_err(at(format!("{place}.flow")))?);
        }
        Ok(())
    }
}

fn options(json: &LayerJson) -> Result<LayerOptions> {
    let default = LayerOptions::default();
    Ok(LayerOptions {
        blend: json.blend.as_deref().map_or(Ok(default.blend), str::parse)?,
        node_size: json.node_size.map_or(Ok(default.node_size), TryInto::try_into)?,
        max_overlap: json.max_overlap.unwrap_or(default.max_overlap),
        overflow: json.overflow.as_deref().map_or(Ok(default.overflow), str::parse)?,
        outline_margin: json.outline_margin.unwrap_or(default.outline_margin),
        surface_tolerance: json.surface_tolerance.unwrap_or(default.surface_tolerance),
        filter: match &json.filter {
            None => default.filter,
            Some(FilterJson::Flag(filter)) => *filter,
            Some(FilterJson::Name(name)) => {
                return Err(Error::Invalid(format!("filter is {name:?}: it must be true or false")));
            }
        },
        rigid: json.rigid.unwrap_or(default.rigid),
        two_sided: json.two_sided.unwrap_or(default.two_sided),
    })
}

pub(super) fn sprites_json(scene: &Scene, number: usize, layer: &SpriteLayer, origin: DVec3) -> Result<LayerJson> {
    let patterns = &scene.patterns;
    let flow = scene.flows.iter().find(|flow| flow.layer == number);
    // A drop is saved where its run starts.
    let starts: BTreeMap<_, _> = flow.iter().flat_map(|flow| &flow.drops).map(|(id, start, _)| (*id, start)).collect();
    let sprite =
        |(id, sprite): (_, &Sprite)| SpriteJson::new(starts.get(&id).copied().unwrap_or(sprite), patterns, origin);
    let (options, default) = (layer.options(), LayerOptions::default());
    ensure!(options.blend != Blend::Custom, "a custom blend needs its host's shader, so it cannot be saved");
    Ok(LayerJson {
        kind: Kind::Sprites,
        blend: Some(options.blend.name().to_owned()),
        node_size: unless(options.node_size.side(), default.node_size.side()),
        max_overlap: unless(options.max_overlap, default.max_overlap),
        overflow: unless(options.overflow, default.overflow).map(|overflow| overflow.name().to_owned()),
        outline_margin: unless(options.outline_margin, default.outline_margin),
        surface_tolerance: unless(options.surface_tolerance, default.surface_tolerance),
        filter: unless(options.filter, default.filter).map(FilterJson::Flag),
        rigid: unless(options.rigid, default.rigid),
        two_sided: unless(options.two_sided, default.two_sided),
        flow: flow.map(|flow| FlowJson { velocity: flow.velocity.into(), seconds: flow.seconds }),
        sprites: Some(layer.sprites().map(sprite).collect::<Result<_>>()?),
        ..LayerJson::default()
    })
}
