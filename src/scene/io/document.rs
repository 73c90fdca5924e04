//! Between a scene and its file.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use glam::{Mat4, Quat, Vec3, Vec4};

use super::files::{folder_of, read, unicode, write_atomically};
use super::format::{
    self, CameraJson, ClipJson, FilterJson, FlowJson, InstanceJson, Kind, LayerJson, SceneJson, ShadingJson,
    VolumeJson, unless,
};
use super::octree::{self, Sources};
use super::pattern::PatternJson;
use super::sprite::SpriteJson;
use super::{PatchSource, PatternSource, Source, patches};
use crate::base::error::ensure;
use crate::patches::{PatchLayer, PatchOptions, PatchSet};
use crate::scene::{Camera, Flow, Instance, Playback, Projection, Scene, Shading, Slicing, check_layer_count};
use crate::sprites::{Blend, LayerOptions, Maps, Pattern, PatternId, Sprite, SpriteLayer};
use crate::{Error, Layer, Result};

/// What a `volume` has unless it says: slices, and a thickness as a share of the mesh's diagonal.
const SLICES: u32 = 128;
const THICKNESS: f32 = 0.02;

/// How a scene is loaded. Start from the default, and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Loading<'a> {
    /// The bytes that a device's layers can take. One that would not fit is refused before it is built.
    /// Default: no limit.
    pub capacity: u64,
    /// As for [`PatchSet::prepare`], for each photograph in turn.
    pub progress: &'a (dyn Fn(f32) + Sync),
}

impl Default for Loading<'_> {
    fn default() -> Self {
        Self { capacity: u64::MAX, progress: &|_| () }
    }
}

impl Loading<'_> {
    /// Builds under the lower of a layer's own limit and the room that the device has left.
    pub(super) fn within_room<T>(&self, limit: u64, build: impl FnOnce(u64) -> Result<T>) -> Result<T> {
        build(limit.min(self.capacity.max(1))).map_err(|error| match error {
            Error::Limit(text) if self.capacity < limit => Error::Limit(format!("{text}, which is the device's")),
            other => other,
        })
    }
}

/// A scene that knows where its mesh and patterns came from, so that it can be saved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Document {
    /// The scene itself.
    pub scene: Scene,
    /// What [`crate::sprites::Overflow::DiscardWeakest`] left out on loading: for each such sprite,
    /// its layer's number and its own in the file.
    pub discarded: Vec<(usize, usize)>,
    pub(super) mesh: Source,
    pub(super) patterns: HashMap<PatternId, PatternSource>,
    /// The pictures that a patch was last cut from, since the next one usually is too.
    pub(super) sample: Option<(PatternSource, Maps)>,
    pub(super) octrees: Sources,
    pub(super) patch_sets: Vec<(Arc<PatchSet>, PatchSource)>,
    /// The patterns that are not saved.
    pub(super) omitted: HashSet<PatternId>,
}

impl Document {
    /// A scene with only a mesh.
    pub fn new(mesh: Source) -> Result<Self> {
        Ok(Self {
            scene: Scene::new(Arc::new(mesh.mesh()?)),
            discarded: Vec::new(),
            mesh,
            patterns: HashMap::new(),
            sample: None,
            octrees: Sources::default(),
            patch_sets: Vec::new(),
            omitted: HashSet::new(),
        })
    }

    /// Loads a pattern into the scene.
    pub fn add_pattern(&mut self, name: &str, source: impl Into<PatternSource>) -> Result<PatternId> {
        let source: PatternSource = source.into();
        let maps = match &source.cutout {
            None => source.maps()?,
            Some(cutout) => {
                let known = self.sample.take().filter(|(other, _)| other.has_files_of(&source));
                let pictures = known.map_or_else(|| source.pictures(), |(_, pictures)| Ok(pictures))?;
                let (_, pictures) = self.sample.insert((source.clone(), pictures));
                cutout.cut(&source.settled(pictures.clone())?).map_err(|error| error.within("cutout"))?
            }
        };
        let id = self.scene.patterns.add(name, Pattern::new(&maps)?)?;
        self.patterns.insert(id, source);
        Ok(id)
    }

    /// Puts a patch texture on top. `progress` is as for [`PatchSet::prepare`].
    pub fn add_patches(
        &mut self,
        source: PatchSource,
        options: PatchOptions,
        progress: &(dyn Fn(f32) + Sync),
    ) -> Result<&mut PatchLayer> {
        let layer = PatchLayer::new(source.set(progress)?.into(), &self.scene.mesh, options)?;
        self.patch_sets.push((layer.set().clone(), source));
        self.scene.layers.push_mut(layer.into()).as_patches_mut()
    }

    /// Poses the mesh by one of its file's clips.
    pub fn play(&mut self, clip: usize, loops: bool) -> Result<()> {
        let old = self.scene.playback.replace(Playback::new(self.mesh.rig()?, clip, loops)?);
        self.scene.set_time(self.scene.time()).inspect_err(|_| self.scene.playback = old)
    }

    /// Reads a scene file, with the mesh and the patterns that it names, and builds its layers.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(path, Loading::default())
    }

    /// The same, for a device and with a progress report.
    pub fn load_with(path: &Path, loading: Loading<'_>) -> Result<Self> {
        let bytes = read(path)?;
        let text = unicode(&bytes).ok_or_else(|| Error::file(path, "a scene must be JSON text, in UTF-8 or UTF-16"))?;
        let json = format::parse(&text).map_err(|cause| Error::file(path, cause))?;
        Self::from_json(json, path, loading).map_err(|error| Error::file(path, error))
    }

    /// Where the mesh came from.
    pub fn mesh_source(&self) -> &Source {
        &self.mesh
    }

    /// Where a pattern came from, unless it was added to the scene directly.
    pub fn pattern_source(&self, id: PatternId) -> Option<&PatternSource> {
        self.patterns.get(&id)
    }

    /// The files that the scene names, which no output should replace.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let patterns = self.patterns.values().flat_map(PatternSource::sources).flatten();
        let named = [&self.mesh].into_iter().chain(patterns).chain(self.octrees.all()).filter_map(Source::file);
        named.chain(self.patch_sets.iter().flat_map(|(_, source)| source.files()))
    }

    /// Writes the scene file, whole or not at all, with paths relative to it. An octree that a fill and
    /// a few strokes do not describe gets a paint file beside it, and a patch set with no source a patch file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let scene = &self.scene;
        scene.check()?;
        let folder = fs::canonicalize(folder_of(path))
            .map_err(|error| Error::file(path, format_args!("cannot write it: {error}")))?;
        let pattern = |id: PatternId| {
            let (name, source) = (scene.patterns.name(id)?, self.patterns.get(&id));
            let source =
                source.ok_or_else(|| Error::Invalid(format!("pattern {name:?} has no file, so it cannot be saved")))?;
            Ok((name.to_owned(), PatternJson::new(source, &folder)?))
        };
        let layer = |(number, layer): (usize, &Layer)| match layer {
            Layer::Sprites(layer) => sprites_json(scene, number, layer),
            Layer::Octree(layer) => self.octrees.write(layer, path, &folder),
            Layer::Patches(layer) => {
                let known = self.patch_sets.iter().find(|(set, _)| Arc::ptr_eq(set, layer.set()));
                patches::layer_json(layer, known.map(|(_, source)| source), path, &folder)
            }
            Layer::Liquid(layer) => Ok(octree::liquid_json(layer)),
        };
        let json = SceneJson {
            version: format::VERSION,
            mesh: self.mesh.written_from(&folder)?,
            camera: scene.camera.map(camera_json),
            time: unless(scene.time(), 0.0),
            clip: scene.playback.as_ref().map(|playback| ClipJson::Index(playback.clip)),
            clip_loops: scene.playback.as_ref().map(|playback| playback.loops),
            instances: (scene.instances != [Mat4::IDENTITY.into()])
                .then(|| scene.instances.iter().map(instance_json).collect())
                .transpose()?,
            shading: Some(match scene.shading {
                Shading::Pbr => ShadingJson::Pbr,
                Shading::Unlit => ShadingJson::Unlit,
            }),
            background: Some(scene.background.into()),
            base_color: scene.base_color.map(Vec4::into),
            roughness: scene.roughness,
            metalness: scene.metalness,
            volume: scene
                .slicing
                .map(|Slicing { slices, thickness }| VolumeJson { slices: Some(slices), thickness: Some(thickness) }),
            patterns: scene
                .patterns
                .ids()
                .filter(|id| !self.omitted.contains(id))
                .map(pattern)
                .collect::<Result<_>>()?,
            layers: scene.layers.iter().enumerate().map(layer).collect::<Result<_>>()?,
        };
        write_atomically(path, |out| format::write(&json, out))
    }

    fn from_json(json: SceneJson, path: &Path, mut loading: Loading<'_>) -> Result<Self> {
        check_layer_count(json.layers.len())?;
        let mut document = Self::new(Source::in_scene(&json.mesh, path)).map_err(at("mesh"))?;
        let scene = &mut document.scene;
        scene.camera = json.camera.map(camera).transpose().map_err(at("camera"))?;
        scene.shading = match json.shading {
            Some(ShadingJson::Unlit) => Shading::Unlit,
            Some(ShadingJson::Pbr) | None => Shading::Pbr,
        };
        scene.background = json.background.map_or(scene.background, Vec4::from);
        scene.base_color = json.base_color.map(Vec4::from);
        (scene.roughness, scene.metalness) = (json.roughness, json.metalness);
        scene.slicing = json.volume.map(|VolumeJson { slices, thickness }| {
            Slicing::new(
                slices.unwrap_or(SLICES),
                thickness.unwrap_or(THICKNESS * scene.mesh.bounds().diagonal().max(1e-20)),
            )
        });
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
        for (name, pattern) in json.patterns {
            document.add_pattern(&name, pattern.read(path)).map_err(at(format!("pattern {name:?}")))?;
        }
        document.sample = None;
        for (number, layer) in json.layers.into_iter().enumerate() {
            let (place, mesh) = (format!("layers[{number}]"), document.scene.mesh.clone());
            if let Some(key) = layer.foreign_key() {
                return Err(Error::Invalid(format!("{place}: {key} is a key of another kind of layer")));
            }
            match layer.kind {
                Kind::Patches => {
                    let (layer, source) = patches::read_layer(layer, &mesh, path, &loading).map_err(at(place))?;
                    document.patch_sets.push((layer.set().clone(), source));
                    document.scene.layers.push(layer.into());
                }
                Kind::Sprites => document.add_sprites(layer)?,
                Kind::Octree => document
                    .scene
                    .layers
                    .push(document.octrees.read(layer, mesh, path, &loading).map_err(at(place))?.into()),
                Kind::Liquid => {
                    document.scene.layers.push(octree::read_liquid(layer, mesh, &loading).map_err(at(place))?.into())
                }
            }
            loading.capacity = loading.capacity.saturating_sub(document.scene.layers[number].structure_bytes() as u64);
        }
        document.scene.check()?;
        document.scene.set_time(json.time.unwrap_or(0.0)).map_err(at("time"))?;
        Ok(document)
    }

    fn add_sprites(&mut self, json: LayerJson) -> Result<()> {
        let (number, scene) = (self.scene.layers.len(), &mut self.scene);
        let place = format!("layers[{number}]");
        let options = options(&json).map_err(at(&place))?;
        let convert = |(number, json): (usize, SpriteJson)| {
            json.read(&mut scene.patterns).map_err(|error| at(format!("{place}.sprites[{number}]"))(error))
        };
        let sprites = json.sprites.into_iter().flatten().enumerate().map(convert).collect::<Result<Vec<_>>>()?;
        let placed = scene.add_layer(options, &sprites).map_err(at(&place))?;
        let Scene { layers, flows, .. } = scene;
        let layer = layers[number].as_sprites()?;
        let gone = placed.id.iter().enumerate().filter(|(_, id)| layer.get(**id).is_err());
        self.discarded.extend(gone.map(|(sprite, _)| (number, sprite)));
        if let Some(FlowJson { velocity, seconds }) = json.flow {
            flows.push(Flow::new(layers, number, velocity.into(), seconds).map_err(at(format!("{place}.flow")))?);
        }
        Ok(())
    }
}

/// Puts a place in the file before an error.
pub(super) fn at(place: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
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

fn instance(json: InstanceJson) -> Instance {
    let rotation = json.rotation.map_or(Quat::IDENTITY, |rotation| Quat::from_array(rotation).normalize());
    let transform = Mat4::from_scale_rotation_translation(
        json.scale.map_or(Vec3::ONE, Vec3::from),
        rotation,
        json.translation.unwrap_or_default().into(),
    );
    Instance { transform, mask: json.mask.unwrap_or(u32::MAX) }
}

fn instance_json(Instance { transform: matrix, mask }: &Instance) -> Result<InstanceJson> {
    let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
    let rebuilt = Mat4::from_scale_rotation_translation(scale, rotation, translation);
    ensure!(rebuilt.abs_diff_eq(*matrix, 1e-4 * scale.abs().max_element()), "a sheared instance cannot be saved");
    Ok(InstanceJson {
        translation: Some(translation.into()),
        rotation: Some(rotation.into()),
        scale: Some(scale.into()),
        mask: unless(*mask, u32::MAX),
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

fn sprites_json(scene: &Scene, number: usize, layer: &SpriteLayer) -> Result<LayerJson> {
    let patterns = &scene.patterns;
    let flow = scene.flows.iter().find(|flow| flow.layer == number);
    // A drop is saved where its run starts.
    let starts: BTreeMap<_, _> = flow.iter().flat_map(|flow| &flow.drops).map(|(id, start, _)| (*id, start)).collect();
    let sprite = |(id, sprite): (_, &Sprite)| SpriteJson::new(starts.get(&id).copied().unwrap_or(sprite), patterns);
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
