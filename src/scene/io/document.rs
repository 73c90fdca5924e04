//! Between a scene and its file.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Mat4, Vec3, Vec4};

use super::any_case::AnyCase;
use super::defaults::unless;
use super::either::ClipJson;
use super::files::{folder_of, read, unicode};
use super::format::{self, SceneJson, ShadingJson, VolumeJson};
use super::layer::LayerJson;
use super::octree::Sources;
use super::pattern::PatternJson;
use super::placement::{CameraJson, InstanceJson, Origins};
use super::sprite_layer::{add_sprites, sprites_json};
use super::{
    Loading, MeshRules, PatchSource, PatternSource, Source, budget, liquid, mesh, mistakes, patches, relaxed, warnings,
};
use crate::base::mistake::{Locate, Mistake, Step};
use crate::patches::{PatchLayer, PatchOptions, PatchSet};
use crate::scene::{Playback, Rig, Scene, Shading, Slicing};
use crate::sprites::{Maps, Pattern, PatternId};
use crate::{Error, Layer, Result};

/// What a `volume` has unless it says: slices, and a thickness as a fraction of the mesh's diagonal.
const SLICES: u32 = 128;
const THICKNESS: f32 = 0.02;

/// A sprite of a scene file that is not in the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discarded {
    /// Its layer's number, from 0.
    pub layer: usize,
    /// Its own number in that layer of the file.
    pub sprite: usize,
}

/// A scene that knows where its mesh and patterns came from, so that it can be saved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Document {
    /// The scene itself.
    pub scene: Scene,
    /// What [`crate::sprites::Overflow::DiscardWeakest`] left out on loading.
    pub discarded: Vec<Discarded>,
    /// What the file says that is valid but probably not meant, such as sprites that touch no triangle. The mesh has
    /// [its own](crate::surface::Mesh::warnings).
    pub warnings: Vec<String>,
    /// Whether the file has comments, which saving does not write again.
    pub has_comments: bool,
    mesh: Source,
    mesh_rules: MeshRules,
    origins: Origins,
    allow_outside: bool,
    /// The file's `$schema`.
    schema: Option<String>,
    patterns: HashMap<PatternId, PatternSource>,
    /// The pictures that a patch was last cut from, since the next one usually is too.
    sample: Option<(PatternSource, Maps)>,
    octrees: Sources,
    sprite_files: Vec<PathBuf>,
    patch_sets: Vec<(Arc<PatchSet>, PatchSource)>,
}

impl Document {
    /// A scene of version 1 with only a mesh.
    pub fn new(mesh: Source) -> Result<Self> {
        Self::new_with(mesh, Loading::default())
    }

    /// The same, with a say in which other files the mesh may name, and in its rules, which give the scene its version.
    pub fn new_with(mesh: Source, loading: Loading<'_>) -> Result<Self> {
        let (made, origin) = match mesh.file() {
            Some(path) => mesh::load_centered(path, loading)?,
            None => (mesh.mesh()?, Vec3::ZERO),
        };
        Ok(Self {
            scene: Scene::new(Arc::new(made)),
            discarded: Vec::new(),
            warnings: Vec::new(),
            has_comments: false,
            mesh,
            mesh_rules: loading.mesh_rules,
            origins: Origins { mesh: origin.as_dvec3(), world: origin.as_dvec3() },
            allow_outside: loading.allow_outside,
            schema: None,
            patterns: HashMap::new(),
            sample: None,
            octrees: Sources::default(),
            sprite_files: Vec::new(),
            patch_sets: Vec::new(),
        })
    }

    /// Loads a pattern into the scene.
    pub fn add_pattern(&mut self, name: &str, source: impl Into<PatternSource>) -> Result<PatternId> {
        Ok(self.read_pattern(name, source.into())?)
    }

    /// Loads another pattern in one's place, as [`crate::sprites::Patterns::replace`] does.
    pub fn replace_pattern(&mut self, id: PatternId, source: impl Into<PatternSource>) -> Result<()> {
        let source = source.into();
        let pattern = self.make_pattern(&source)?;
        self.scene.patterns.replace(id, pattern)?;
        self.patterns.insert(id, source);
        Ok(())
    }

    /// Removes a pattern, as [`crate::sprites::Patterns::remove`] does.
    pub fn remove_pattern(&mut self, id: PatternId) -> Result<()> {
        self.scene.patterns.remove(id)?;
        self.patterns.remove(&id);
        Ok(())
    }

    fn read_pattern(&mut self, name: &str, source: PatternSource) -> Result<PatternId, Mistake> {
        let pattern = self.make_pattern(&source)?;
        let id = self.scene.patterns.add(name, pattern)?;
        self.patterns.insert(id, source);
        Ok(id)
    }

    fn make_pattern(&mut self, source: &PatternSource) -> Result<Pattern, Mistake> {
        let maps = match &source.cutout {
            None => source.settled(source.pictures(&mut self.warnings)?)?,
            Some(cutout) => {
                let pictures = match self.sample.take().filter(|(other, _)| other.has_files_of(source)) {
                    Some((_, pictures)) => pictures,
                    None => source.pictures(&mut self.warnings)?.decoded()?.into_owned(),
                };
                let (_, pictures) = self.sample.insert((source.clone(), pictures));
                let sample = source.settled(pictures.clone())?;
                sample.check()?;
                cutout.check().at("cutout")?;
                cutout.cut(&sample).at("cutout")?
            }
        };
        maps.check()?;
        Ok(Pattern::new(&maps)?)
    }

    /// Puts a patch texture on top. `progress` is as for [`PatchSet::prepare`].
    pub fn add_patches(
        &mut self,
        source: PatchSource,
        options: PatchOptions,
        progress: &(dyn Fn(f32) + Sync),
    ) -> Result<&mut PatchLayer> {
        let set = source.load_with_warnings(progress, &mut self.warnings)?;
        let layer = PatchLayer::new(set.into(), &self.scene.mesh, options)?;
        self.patch_sets.push((layer.set().clone(), source));
        self.scene.layers.push_mut(layer.into()).as_patches_mut()
    }

    /// Poses the mesh by one of its file's clips.
    pub fn play(&mut self, clip: usize, loops: bool) -> Result<()> {
        let old = self.scene.playback.replace(Playback::new(self.rig()?, clip, loops)?);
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
        let (json, text, has_comments) = match format::parse_quickly(&text) {
            Some(json) => (json, text, false),
            None => {
                let relaxed::Strict { text, had_comments } = relaxed::strict(&text);
                (format::parse(&text).map_err(|cause| Error::file(path, cause))?, text.into(), had_comments)
            }
        };
        let document =
            Self::from_json(json, path, loading).map_err(|mistake| match mistakes::line_of(&text, mistake.path()) {
                Some(line) => Error::file(path, format_args!("line {line}: {mistake}")),
                None => Error::file(path, mistake),
            })?;
        Ok(Self { has_comments, ..document })
    }

    /// The point of the mesh's file that the mesh and its layers are measured from. It is zero, unless the mesh is over
    /// 256 of its own diagonals from there, where floats would make it coarse. Scene files keep the file's coordinates.
    pub fn origin(&self) -> DVec3 {
        self.origins.mesh
    }

    /// Makes or reads what moves the mesh.
    pub fn rig(&self) -> Result<Rig> {
        let rig = match &self.mesh {
            Source::Builtin(name) => Rig::builtin(name),
            Source::File(path) => Rig::load_with(path, self.mesh_loading())?,
        };
        Ok(Rig { origin: self.origin().as_vec3(), ..rig })
    }

    /// How the mesh's file was read.
    pub(super) fn mesh_loading(&self) -> Loading<'static> {
        Loading { allow_outside: self.allow_outside, mesh_rules: self.mesh_rules, ..Loading::default() }
    }

    /// Those by which the mesh was read. Saving keeps them, as the file's version.
    pub fn mesh_rules(&self) -> MeshRules {
        self.mesh_rules
    }

    /// Where the mesh came from.
    pub fn mesh_source(&self) -> &Source {
        &self.mesh
    }

    /// Where a pattern came from, unless it was added to the scene directly.
    pub fn pattern_source(&self, id: PatternId) -> Option<&PatternSource> {
        self.patterns.get(&id)
    }

    /// The files that the scene or its mesh names, which no output should replace.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let named = [&self.mesh].into_iter().chain(self.octrees.all()).filter_map(Source::file);
        let named = named.chain(self.patterns.values().flat_map(PatternSource::files));
        let named = named.chain(self.scene.mesh.look.files.iter().chain(&self.sprite_files).map(AsRef::as_ref));
        named.chain(self.patch_sets.iter().flat_map(|(_, source)| source.files()))
    }

    /// Writes the scene file, whole or not at all, with paths relative to it. An octree that a fill and
    /// a few strokes do not describe gets a paint file beside it, a patch set with no source a patch file, and a layer
    /// of over 10,000 sprites a sprite file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (scene, origins) = (&self.scene, self.origins);
        scene.check()?;
        let folder = fs::canonicalize(folder_of(path))
            .map_err(|error| Error::file(path, format_args!("cannot write it: {error}")))?;
        budget::check_instances(scene)?;
        scene
            .layers
            .iter()
            .try_fold(budget::MAX_STRUCTURE, |room, layer| budget::take(room, layer.structure_bytes() as u64))?;
        let mut texels = budget::Texels::default();
        let pattern = |id: PatternId| {
            texels.add_pattern(scene.patterns.get(id)?)?;
            let (name, source) = (scene.patterns.name(id)?, self.patterns.get(&id));
            let source =
                source.ok_or_else(|| Error::Invalid(format!("pattern {name:?} has no file, so it cannot be saved")))?;
            Ok((name.to_owned(), PatternJson::new(source, &folder)?))
        };
        let of_kind = |number: usize, layer: &Layer| match layer {
            Layer::Sprites(layer) => {
                sprites_json(scene, number, layer, origins.mesh, path, &folder).map(LayerJson::Sprites)
            }
            Layer::GpuSprites(_) => {
                Err(Error::Invalid("only the device has spawned sprites, so they cannot be saved".into()))
            }
            Layer::Octree(layer) => self
                .octrees
                .write(layer, &scene.mesh, origins.mesh, self.mesh_rules, path, &folder)
                .map(LayerJson::Octree),
            Layer::Patches(layer) => {
                let known = self.patch_sets.iter().find(|(set, _)| Arc::ptr_eq(set, layer.set()));
                patches::patches_json(layer, &scene.mesh, known.map(|(_, source)| source), path, &folder)
                    .map(LayerJson::Patches)
            }
            Layer::Liquid(layer) => {
                liquid::liquid_json(layer, &scene.mesh, origins.mesh, self.mesh_rules).map(LayerJson::Liquid)
            }
        };
        let layer = |(number, layer): (usize, &Layer)| Ok(of_kind(number, layer)?.with_settings(layer.settings()));
        let json = SceneJson {
            schema: self.schema.clone(),
            version: match self.mesh_rules {
                MeshRules::Version1 => 1,
                MeshRules::Version2 => 2,
            },
            mesh: self.mesh.written_from(&folder)?,
            camera: scene.camera.map(|camera| CameraJson::new(camera, origins)),
            time: unless(scene.time(), 0.0),
            clip: scene.playback.as_ref().map(|playback| ClipJson::Index(playback.clip)),
            clip_loops: scene.playback.as_ref().map(|playback| playback.loops),
            instances: (scene.instances != [Mat4::IDENTITY.into()] || origins.world != origins.mesh)
                .then(|| scene.instances.iter().map(|instance| InstanceJson::new(instance, origins)).collect())
                .transpose()?,
            shading: Some(AnyCase(match scene.shading {
                Shading::Pbr => ShadingJson::Pbr,
                Shading::Unlit => ShadingJson::Unlit,
            })),
            background: Some(scene.background.into()),
            base_color: scene.base_color.map(Vec4::into),
            roughness: scene.roughness,
            metalness: scene.metalness,
            volume: scene
                .slicing
                .map(|Slicing { slices, thickness }| VolumeJson { slices: Some(slices), thickness: Some(thickness) }),
            patterns: scene.patterns.named_ids().map(pattern).collect::<Result<_>>()?,
            layers: scene.layers.iter().enumerate().map(layer).collect::<Result<_>>()?,
        };
        budget::check_images(json.images(), path)?;
        format::write(&json, path)
    }

    fn from_json(json: SceneJson, path: &Path, mut loading: Loading<'_>) -> Result<Self, Mistake> {
        budget::check_images(json.images(), path)?;
        budget::check_patterns(json.patterns.values().map(|pattern| pattern.read(path)))?;
        loading.mesh_rules = if json.version == 1 { MeshRules::Version1 } else { MeshRules::Version2 };
        let mut document = Self::new_with(Source::in_scene(&json.mesh, path), loading).at("mesh")?;
        document.schema = json.schema;
        if let Some(first) = json.instances.as_ref().and_then(|instances| instances.first())
            && document.origin() != DVec3::ZERO
        {
            document.origins.world = first.place(document.origin());
        }
        let (scene, origins) = (&mut document.scene, document.origins);
        scene.camera = json.camera.map(|camera| camera.read(origins)).transpose().at("camera")?;
        scene.shading = match json.shading.map(|name| name.0) {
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
            scene.instances = instances.iter().map(|instance| instance.read(origins)).collect();
        }
        scene.check()?;
        budget::check_instances(scene)?;
        document.warnings.extend(warnings::of_colors(scene));
        if let Some(clip) = json.clip {
            let rig = document.rig().at("mesh")?;
            let index = match clip {
                ClipJson::Index(index) => Ok(index),
                ClipJson::Name(name) => rig.clip_named(&name),
            };
            document.scene.playback =
                Some(index.and_then(|index| Playback::new(rig, index, json.clip_loops.unwrap_or(false))).at("clip")?);
        }
        let mut texels = budget::Texels::default();
        for (name, pattern) in json.patterns.0 {
            let added = pattern.check().and_then(|()| document.read_pattern(&name, pattern.read(path)));
            added
                .and_then(|id| Ok(texels.add_pattern(document.scene.patterns.get(id)?)?))
                .inside(Step::Name(name))
                .at("patterns")?;
        }
        document.sample = None;
        let mut room = budget::MAX_STRUCTURE;
        for (number, layer) in json.layers.0.into_iter().enumerate() {
            document.add_layer(layer, path, &loading).at_entry("layers", number)?;
            let used = document.scene.layers[number].structure_bytes() as u64;
            loading.capacity = loading.capacity.saturating_sub(used);
            room = budget::take(room, used).at_entry("layers", number)?;
        }
        document.scene.check()?;
        document.scene.set_time(json.time.unwrap_or(0.0)).at("time")?;
        Ok(document)
    }

    /// Builds a layer of the scene file at `path`, and puts it on top.
    fn add_layer(&mut self, mut json: LayerJson, path: &Path, loading: &Loading<'_>) -> Result<(), Mistake> {
        let settings = json.take_settings();
        settings.check()?;
        let (scene, origin) = (&mut self.scene, self.origins.mesh);
        let mesh = scene.mesh.clone();
        match json {
            LayerJson::Sprites(json) => {
                let layer = scene.layers.len();
                self.sprite_files.extend(json.file(path));
                let ids = add_sprites(json, scene, origin, path)?;
                let sprites = scene.layers[layer].as_sprites()?;
                let discarded = (0..ids.len()).filter(|&sprite| sprites.sprite(ids[sprite]).is_err());
                self.discarded.extend(discarded.map(|sprite| Discarded { layer, sprite }));
                self.warnings.extend(warnings::of_sprites(layer, sprites, &ids));
            }
            LayerJson::Octree(json) => {
                scene.layers.push(self.octrees.read(json, mesh, origin, path, loading, &mut self.warnings)?.into())
            }
            LayerJson::Liquid(json) => scene.layers.push(liquid::read_liquid(json, mesh, origin, loading)?.into()),
            LayerJson::Patches(json) => {
                let (layer, source) = patches::read_patches(json, &mesh, path, loading, &mut self.warnings)?;
                self.patch_sets.push((layer.set().clone(), source));
                scene.layers.push(layer.into());
            }
        }
        Ok(scene.layers.last_mut().map_or(Ok(()), |layer| layer.set_settings(settings))?)
    }

    /// A copy without the layers, in which the same handles are valid. If patterns are added to both, the two must not
    /// meet in one renderer.
    #[doc(hidden)]
    pub fn fork(&self) -> Self {
        Self {
            scene: self.scene.fork(),
            discarded: Vec::new(),
            warnings: Vec::new(),
            mesh: self.mesh.clone(),
            schema: self.schema.clone(),
            patterns: self.patterns.clone(),
            sample: None,
            octrees: self.octrees.clone(),
            sprite_files: self.sprite_files.clone(),
            patch_sets: self.patch_sets.clone(),
            ..*self
        }
    }

    /// Makes saves independent of the paint files in a folder.
    #[doc(hidden)]
    pub fn forget_paint_in(&mut self, folder: &Path) {
        self.octrees.forget_in(folder);
    }
}
