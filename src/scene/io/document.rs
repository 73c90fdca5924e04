//! Between a scene and its file.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use glam::{Mat4, Quat, Vec3, Vec4};

use super::Source;
use super::animation::AnimationJson;
use super::files::{folder_of, read, unicode, write_atomically};
use super::format::{
    self, CameraJson, ClipJson, FlowJson, InstanceJson, Kind, LayerJson, PatternJson, SceneJson, ShadingJson,
    SpriteJson,
};
use crate::scene::{Camera, Flow, Playback, Projection, Scene, Shading, check_layer_count};
use crate::sprites::{LayerOptions, PatternId, Patterns, Sprite, SpriteLayer};
use crate::{Error, Result};

/// A scene that knows where its mesh and patterns came from, so that it can be saved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Document {
    /// The scene itself.
    pub scene: Scene,
    /// What [`crate::sprites::Overflow::DiscardWeakest`] left out on loading: for each such sprite,
    /// its layer's number and its own in the file.
    pub discarded: Vec<(usize, usize)>,
    mesh: Source,
    patterns: BTreeMap<String, Source>,
}

impl Document {
    /// A scene with only a mesh.
    pub fn new(mesh: Source) -> Result<Self> {
        Ok(Self { scene: Scene::new(Arc::new(mesh.mesh()?)), discarded: Vec::new(), mesh, patterns: BTreeMap::new() })
    }

    /// Loads a pattern into the scene.
    pub fn add_pattern(&mut self, name: &str, source: Source) -> Result<PatternId> {
        let id = self.scene.patterns.add(name, source.pattern()?)?;
        self.patterns.insert(name.to_owned(), source);
        Ok(id)
    }

    /// Poses the mesh by one of its file's clips.
    pub fn play(&mut self, clip: usize, loops: bool) -> Result<()> {
        self.scene.playback = Some(Playback::new(self.mesh.rig()?, clip, loops)?);
        self.scene.set_time(self.scene.time())
    }

    /// Reads a scene file, with the mesh and the patterns that it names, and builds its layers.
    pub fn load(path: &Path) -> Result<Self> {
        let bytes = read(path)?;
        let text = unicode(&bytes).ok_or_else(|| Error::file(path, "a scene must be JSON text, in UTF-8 or UTF-16"))?;
        let json = format::parse(&text).map_err(|cause| Error::file(path, cause))?;
        Self::from_json(json, path).map_err(|error| Error::file(path, error))
    }

    /// Writes the scene file, whole or not at all, with paths relative to it.
    pub fn save(&self, path: &Path) -> Result<()> {
        let scene = &self.scene;
        scene.check()?;
        let folder = fs::canonicalize(folder_of(path))
            .map_err(|error| Error::file(path, format_args!("cannot write it: {error}")))?;
        let pattern = |(name, _): (&str, _)| {
            let source = self.patterns.get(name);
            let source =
                source.ok_or_else(|| Error::Invalid(format!("pattern {name:?} has no file, so it cannot be saved")))?;
            Ok((name.to_owned(), PatternJson { color: source.written_from(&folder)? }))
        };
        let json = SceneJson {
            version: format::VERSION,
            mesh: self.mesh.written_from(&folder)?,
            camera: scene.camera.map(camera_json),
            clip: scene.playback.as_ref().map(|playback| ClipJson::Index(playback.clip)),
            clip_loops: scene.playback.as_ref().map(|playback| playback.loops),
            instances: (scene.instances != [Mat4::IDENTITY])
                .then(|| scene.instances.iter().map(instance_json).collect())
                .transpose()?,
            shading: Some(match scene.shading {
                Shading::Pbr => ShadingJson::Pbr,
                Shading::Unlit => ShadingJson::Unlit,
            }),
            background: Some(scene.background.into()),
            base_color: Some(scene.base_color.into()),
            patterns: scene.patterns.iter().map(pattern).collect::<Result<_>>()?,
            layers: (0..scene.layers.len()).map(|number| layer_json(scene, number)).collect::<Result<_>>()?,
        };
        write_atomically(path, |out| format::write(&json, out))
    }

    fn from_json(json: SceneJson, path: &Path) -> Result<Self> {
        check_layer_count(json.layers.len())?;
        let mut document = Self::new(Source::in_scene(&json.mesh, path)).map_err(at("mesh"))?;
        let scene = &mut document.scene;
        scene.camera = json.camera.map(camera).transpose().map_err(at("camera"))?;
        scene.shading = match json.shading {
            Some(ShadingJson::Unlit) => Shading::Unlit,
            Some(ShadingJson::Pbr) | None => Shading::Pbr,
        };
        scene.background = json.background.map_or(scene.background, Vec4::from);
        scene.base_color = json.base_color.map_or(scene.base_color, Vec4::from);
        if let Some(instances) = json.instances {
            scene.instances = instances.into_iter().map(instance).collect();
        }
        scene.check()?;
        if let Some(clip) = json.clip {
            let rig = document.mesh.rig().map_err(at("mesh"))?;
            let index = match clip {
                ClipJson::Index(index) => Ok(index),
                ClipJson::Name(name) => rig.clip_named(&name),
            };
            scene.playback = Some(
                index
                    .and_then(|index| Playback::new(rig, index, json.clip_loops.unwrap_or(false)))
                    .map_err(at("clip"))?,
            );
        }
        for (name, pattern) in &json.patterns {
            document
                .add_pattern(name, Source::in_scene(&pattern.color, path))
                .map_err(at(format!("pattern {name:?}")))?;
        }
        for layer in json.layers {
            document.add_layer(layer)?;
        }
        document.scene.set_time(0.0)?;
        Ok(document)
    }

    fn add_layer(&mut self, json: LayerJson) -> Result<()> {
        let Scene { mesh, patterns, layers, flows, .. } = &mut self.scene;
        let place = format!("layers[{}]", layers.len());
        let mut layer =
            options(&json).and_then(|options| SpriteLayer::on_surface(mesh.clone(), options)).map_err(at(&place))?;
        let convert =
            |(number, json)| sprite(json, patterns).map_err(|error| at(format!("{place}.sprites[{number}]"))(error));
        let sprites = json.sprites.into_iter().enumerate().map(convert).collect::<Result<Vec<_>>>()?;
        let placed = layer.insert_all(patterns, &sprites).map_err(at(&place))?;
        let gone = placed.id.iter().enumerate().filter(|(_, id)| layer.get(**id).is_err());
        self.discarded.extend(gone.map(|(number, _)| (layers.len(), number)));
        layers.push(layer);
        if let Some(FlowJson { velocity, seconds }) = json.flow {
            flows.push(
                Flow::new(layers, layers.len() - 1, velocity.into(), seconds).map_err(at(format!("{place}.flow")))?,
            );
        }
        Ok(())
    }
}

/// Puts a place in the file before an error.
fn at(place: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| Error::Invalid(format!("{place}: {error}"))
}

fn camera(json: CameraJson) -> Result<Camera> {
    let projection = match (json.ortho_height, json.fov_y_degrees) {
        (Some(height), None) => Projection::Orthographic(height),
        (None, Some(degrees)) => Projection::Perspective(degrees),
        _ => return Err(Error::Invalid("it needs exactly one of ortho_height and fov_y_degrees".into())),
    };
    Ok(Camera {
        position: json.position.into(),
        target: json.target.into(),
        up: json.up.map_or(Vec3::Y, Vec3::from),
        projection,
    })
}

fn camera_json(camera: Camera) -> CameraJson {
    let (ortho_height, fov_y_degrees) = match camera.projection {
        Projection::Orthographic(height) => (Some(height), None),
        Projection::Perspective(degrees) => (None, Some(degrees)),
    };
    CameraJson {
        position: camera.position.into(),
        target: camera.target.into(),
        up: Some(camera.up.into()),
        ortho_height,
        fov_y_degrees,
    }
}

fn instance(json: InstanceJson) -> Mat4 {
    let rotation = json.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation).normalize());
    Mat4::from_scale_rotation_translation(
        json.scale.map_or(Vec3::ONE, Vec3::from),
        rotation,
        json.translation.unwrap_or_default().into(),
    )
}

fn instance_json(matrix: &Mat4) -> Result<InstanceJson> {
    let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
    let rebuilt = Mat4::from_scale_rotation_translation(scale, rotation, translation);
    crate::base::error::ensure!(
        rebuilt.abs_diff_eq(*matrix, 1e-4 * scale.abs().max_element()),
        "a sheared instance cannot be saved"
    );
    Ok(InstanceJson {
        translation: Some(translation.into()),
        rotation: Some(rotation.into()),
        scale: Some(scale.into()),
    })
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
        filter: json.filter.unwrap_or(default.filter),
        rigid: json.rigid.unwrap_or(default.rigid),
    })
}

fn sprite(json: SpriteJson, patterns: &mut Patterns) -> Result<Sprite> {
    let [center, l, h, n] = [json.center, json.l, json.h, json.n].map(Vec3::from);
    let mut sprite = Sprite::new(patterns.id(&json.pattern)?, center, l, h, n)
        .with_order(json.order.unwrap_or(0))
        .with_tint(json.tint.map_or(Vec4::ONE, Vec4::from));
    if let Some(animation) = json.animation {
        sprite.animation = animation.read(patterns)?;
    }
    sprite.check().map(|()| sprite)
}

/// A value, unless it is the default.
fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}

fn layer_json(scene: &Scene, number: usize) -> Result<LayerJson> {
    let (layer, patterns) = (&scene.layers[number], &scene.patterns);
    let flow = scene.flows.iter().find(|flow| flow.layer == number);
    // A drop is saved where its run starts.
    let starts: BTreeMap<_, _> = flow.iter().flat_map(|flow| &flow.drops).map(|(id, start, _)| (*id, start)).collect();
    let sprite = |(id, sprite): (_, &Sprite)| {
        let sprite = starts.get(&id).copied().unwrap_or(sprite);
        let animation =
            (!sprite.animation.is_still()).then(|| AnimationJson::new(&sprite.animation, patterns).map(Box::new));
        Ok(SpriteJson {
            pattern: patterns.name(sprite.pattern)?.to_owned(),
            center: sprite.center.into(),
            l: sprite.l.into(),
            h: sprite.h.into(),
            n: sprite.n.into(),
            order: unless(sprite.order, 0),
            tint: unless(sprite.tint, Vec4::ONE).map(Vec4::into),
            animation: animation.transpose()?,
        })
    };
    let (options, default) = (layer.options(), LayerOptions::default());
    Ok(LayerJson {
        kind: Kind::Sprites,
        blend: Some(options.blend.name().to_owned()),
        node_size: unless(options.node_size.side(), default.node_size.side()),
        max_overlap: unless(options.max_overlap, default.max_overlap),
        overflow: unless(options.overflow, default.overflow).map(|overflow| overflow.name().to_owned()),
        outline_margin: unless(options.outline_margin, default.outline_margin),
        surface_tolerance: unless(options.surface_tolerance, default.surface_tolerance),
        filter: unless(options.filter, default.filter),
        rigid: unless(options.rigid, default.rigid),
        flow: flow.map(|flow| FlowJson { velocity: flow.velocity.into(), seconds: flow.seconds }),
        sprites: layer.sprites().map(sprite).collect::<Result<_>>()?,
    })
}
