//! From a library's entry to a material, with its textures.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use super::library::{Entry, Map};
use super::pictures::{Values, has_alpha, holds_normals, normals_of_heights, with_channels};
use crate::Picture;
use crate::abi::renderer::MaterialMap;
use crate::base::color::decode;
use crate::scene::io::images::load_image;
use crate::scene::io::mesh::Folder;
use crate::scene::io::mesh::limits::MAX_TEXELS;
use crate::surface::{Alpha, Material, MaterialProperty, Sampling, Texture, UvTransform, Wrapping};

// Where glTF keeps these values in a pixel.
const ROUGHNESS: usize = 1;
const METALNESS: usize = 2;
const ALPHA: usize = 3;

/// One map of a file: its picture's address, and the channel that it says to read.
type MapKey = (*const Picture, Option<usize>);

/// A picture that is made from those of the files.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Made {
    /// From a colour map, if there is one, and an alpha map.
    Cutout(Option<MapKey>, MapKey),
    /// From a roughness map and a metalness map.
    MetallicRoughness([Option<MapKey>; 2]),
    /// From a bump map.
    Normals(MapKey),
}

/// What a file's pixels are read as.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning {
    Color,
    Emission,
    Values,
}

/// A file's picture, and what an HDR emission's must be multiplied by.
type Image = (Arc<Picture>, f32);

/// A map whose file was read.
struct Loaded {
    texture: Texture,
    /// As in an [`Image`].
    brightness: f32,
    channel: Option<usize>,
}

impl Loaded {
    fn key(&self) -> MapKey {
        (Arc::as_ptr(&self.texture.picture), self.channel)
    }

    fn values(&self) -> Values<'_> {
        Values { picture: &self.texture.picture, channel: self.channel }
    }
}

pub(super) struct Reader<'a> {
    folder: Folder<'a>,
    /// Whether the mesh has UVs.
    mapped: bool,
    images: HashMap<(PathBuf, Meaning), Result<Image, String>>,
    made: HashMap<Made, Option<Arc<Picture>>>,
    texels: usize,
    pub(super) warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(folder: Folder<'a>, mapped: bool) -> Self {
        Self { folder, mapped, images: HashMap::new(), made: HashMap::new(), texels: 0, warnings: Vec::new() }
    }

    pub(super) fn material(&mut self, entry: &Entry) -> Material {
        self.warnings.extend_from_slice(&entry.warnings);
        // Many exporters write 0 for a material that is opaque.
        if entry.opacity.is_some_and(|opacity| 0.0 < opacity && opacity < 1.0) {
            self.warnings.push("materials whose d is under 1 are drawn opaque".into());
        }
        let mut material = Material::default();
        self.add_color(entry, &mut material);
        self.add_emission(entry, &mut material);
        self.add_roughness_and_metalness(entry, &mut material);
        self.add_normals(entry, &mut material);
        material
    }

    fn add_color(&mut self, entry: &Entry, material: &mut Material) {
        // One file that is both is read only once.
        let is_shared = entry.color_map.iter().zip(&entry.alpha_map).any(|(color, alpha)| color.name == alpha.name);
        let color = self.load(entry, &entry.color_map, Meaning::Color);
        let alpha = self.load(entry, &entry.alpha_map, if is_shared { Meaning::Color } else { Meaning::Values });
        // Beside a texture, exporters write any colour, even black.
        material.color = entry.color.filter(|_| color.is_none()).map_or(Vec4::ONE, |rgb| linear(rgb).extend(1.0));
        let cutout = alpha.and_then(|alpha| {
            let base = color.as_ref().map(|color| &color.texture.picture);
            let layout = self.common_layout(color.as_ref(), &alpha);
            let picture = self.make(Made::Cutout(color.as_ref().map(Loaded::key), alpha.key()), || {
                let picture = &alpha.texture.picture;
                let is_color_map = base.is_some_and(|base| Arc::ptr_eq(base, picture));
                let channel = alpha.channel.or((is_color_map || has_alpha(picture)).then_some(ALPHA));
                if is_color_map && channel == Some(ALPHA) {
                    return Some(picture.clone());
                }
                Some(with_channels(base.map(Arc::as_ref), &[(ALPHA, Values { picture, channel })]).into())
            })?;
            Some(Texture { picture, ..layout })
        });
        if cutout.is_some() {
            material.alpha = Alpha::Mask(0.5);
        }
        material.maps[MaterialMap::Color as usize] = cutout.or(color.map(|color| color.texture));
    }

    fn add_emission(&mut self, entry: &Entry, material: &mut Material) {
        let map = self.load(entry, &entry.emission_map, Meaning::Emission);
        material.emission_strength *= map.as_ref().map_or(1.0, |map| map.brightness);
        material.emission = match (&map, entry.emission.filter(|rgb| *rgb != Vec3::ZERO)) {
            (Some(_), None) => Vec3::ONE,
            // A lost emission map would make all of the surface glow.
            (None, _) if entry.emission_map.is_some() => Vec3::ZERO,
            (_, rgb) => rgb.map_or(Vec3::ZERO, linear),
        };
        material.maps[MaterialMap::Emission as usize] = map.map(|map| map.texture);
    }

    fn add_roughness_and_metalness(&mut self, entry: &Entry, material: &mut Material) {
        // As Blender writes it. Others write large exponents for what is not a mirror.
        let phong = entry.shininess.map(|exponent| (1.0 - (exponent.max(0.0) / 1000.0).sqrt()).max(0.3));
        material.roughness = entry.roughness.or(phong).unwrap_or(material.roughness).clamp(0.0, 1.0);
        material.metalness = entry.metalness.unwrap_or(0.0).clamp(0.0, 1.0);
        let maps = [&entry.roughness_map, &entry.metalness_map].map(|map| self.load(entry, map, Meaning::Values));
        let Some(last) = maps.iter().flatten().last() else { return };
        let layout = self.common_layout(maps[0].as_ref(), last);
        let made = self.make(Made::MetallicRoughness(maps.each_ref().map(|map| map.as_ref().map(Loaded::key))), || {
            let channels = [ROUGHNESS, METALNESS].into_iter().zip(&maps);
            let channels = channels.filter_map(|(channel, map)| Some((channel, map.as_ref()?.values())));
            Some(with_channels(None, &Vec::from_iter(channels)).into())
        });
        let Some(picture) = made else { return };
        material.maps[MaterialMap::MetallicRoughness as usize] = Some(Texture { picture, ..layout });
        // A map takes the place of its number.
        for (factor, _) in
            [&mut material.roughness, &mut material.metalness].into_iter().zip(&maps).filter(|own| own.1.is_some())
        {
            *factor = 1.0;
        }
    }

    fn add_normals(&mut self, entry: &Entry, material: &mut Material) {
        let statement = if entry.normal_map.is_some() { &entry.normal_map } else { &entry.bump_map };
        let Some(map) = self.load(entry, statement, Meaning::Values) else { return };
        let normals = || match holds_normals(&map.texture.picture) {
            true => Some(map.texture.picture.clone()),
            false => normals_of_heights(map.values()).map(Arc::new),
        };
        let picture = if entry.normal_map.is_some() {
            Some(map.texture.picture.clone())
        } else {
            self.make(Made::Normals(map.key()), normals)
        };
        material.maps[MaterialMap::Normal as usize] = picture.map(|picture| Texture { picture, ..map.texture.clone() });
        material.set(MaterialProperty::NormalScale, &[statement.as_ref().map_or(1.0, |map| map.strength)]);
    }

    /// The texture whose transform and wrapping two maps get when they become one picture.
    fn common_layout(&mut self, first: Option<&Loaded>, second: &Loaded) -> Texture {
        let first = &first.unwrap_or(second).texture;
        if first.transform != second.texture.transform {
            self.warnings.push(
                "an alpha map gets the -s and -o of its colour map, and a metalness map those of its roughness map"
                    .into(),
            );
        }
        first.clone()
    }

    fn make(&mut self, key: Made, make: impl FnOnce() -> Option<Arc<Picture>>) -> Option<Arc<Picture>> {
        let made = self.made.entry(key).or_insert_with(|| {
            if self.texels > MAX_TEXELS {
                self.warnings
                    .push(format!("a texture is left out: those before it have more than {MAX_TEXELS} texels"));
                return None;
            }
            // One that a file has too was counted when it was read.
            make().inspect(|picture| {
                self.texels += if Arc::strong_count(picture) > 1 { 0 } else { picture.pixels().len() }
            })
        });
        made.clone()
    }

    fn load(&mut self, entry: &Entry, map: &Option<Map>, meaning: Meaning) -> Option<Loaded> {
        let map = map.as_ref()?;
        let image =
            if self.mapped { self.image(&entry.folder, map, meaning) } else { Err("the mesh has no UVs".into()) };
        let (picture, brightness) =
            image.map_err(|cause| self.warnings.push(format!("a texture is left out: {cause}"))).ok()?;
        // The file's v points up.
        let offset = Vec2::new(map.offset.x, 1.0 - map.scale.y - map.offset.y);
        let wrap = [if map.clamped { Wrapping::Clamp } else { Wrapping::Repeat }; 2];
        let texture = Texture {
            sampling: Sampling { wrap, nearest: false, anisotropic: true },
            transform: UvTransform { scale: map.scale, radians: 0.0, offset },
            ..Texture::new(picture)
        };
        Some(Loaded { texture, brightness, channel: map.channel })
    }

    fn image(&mut self, from: &Path, map: &Map, meaning: Meaning) -> Result<Image, String> {
        let image = self.images.entry((self.find(from, &map.name)?, meaning)).or_insert_with_key(|(path, _)| {
            if self.texels > MAX_TEXELS {
                return Err(format!("the images before {:?} have more than {MAX_TEXELS} texels", map.name));
            }
            let file = load_image(path).map_err(|error| error.to_string())?;
            let about = |text: String| format!("{}: {text}", path.display());
            let mut warn = |warning: String| self.warnings.push(about(warning));
            let (picture, brightness) = match meaning {
                Meaning::Color => (file.into_color(&mut warn).map_err(about)?, 1.0),
                Meaning::Emission => file.into_emission(&mut warn).map_err(about)?,
                Meaning::Values => (file.into_values(), 1.0),
            };
            self.texels += picture.pixels().len();
            Ok((Arc::new(picture), brightness))
        });
        image.clone()
    }

    /// A file that is named `from` a folder within the OBJ's. Paths are often those of the author's machine, so the
    /// last part alone is tried too.
    pub(super) fn find(&self, from: &Path, name: &str) -> Result<PathBuf, String> {
        let path = name.trim_matches('"').replace('\\', "/");
        let resolve = |path: &str| self.folder.resolve(&from.join(path).to_string_lossy());
        resolve(&path).or_else(|cause| {
            resolve(path.rsplit('/').next().unwrap_or_default()).map_err(|_| format!("{name:?} {cause}"))
        })
    }
}

fn linear(color: Vec3) -> Vec3 {
    color.clamp(Vec3::ZERO, Vec3::ONE).map(decode)
}
