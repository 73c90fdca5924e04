//! An OBJ's materials. What cannot be read is left out with a warning, since the triangles are of use without it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::Folder;
use super::limits::MAX_TEXELS;
use crate::Picture;
use crate::base::color::decode;
use crate::scene::io::files::{ascii_lines, read};
use crate::surface::{Alpha, Look, Material, Sampling, Texture, Wrapping};

/// Of an OBJ's different materials. Later ones are plain.
const MAX_MATERIALS: usize = 1 << 16;
/// Of its different libraries. Later ones are not read.
const MAX_LIBRARIES: usize = 256;
const MAX_WARNINGS: usize = 16;

/// What an OBJ says of materials.
#[derive(Default)]
pub(super) struct Uses {
    libraries: Vec<String>,
    /// Each name's number.
    names: HashMap<String, usize>,
    /// Where each run of triangles but the last ends, and its name's number.
    runs: Vec<(usize, Option<usize>)>,
    current: Option<usize>,
}

impl Uses {
    /// Takes a `mtllib` or a `usemtl` statement, which so many triangles come before.
    pub(super) fn add(&mut self, statement: &str, triangles: usize) {
        let (key, name) = first_word(statement);
        if key == "usemtl" {
            self.end_run(triangles);
            if self.names.len() < MAX_MATERIALS && !self.names.contains_key(name) {
                self.names.insert(name.into(), self.names.len());
            }
            self.current = self.names.get(name).copied();
        } else if self.libraries.len() < MAX_LIBRARIES && !self.libraries.iter().any(|known| known == name) {
            self.libraries.push(name.into());
        }
    }

    fn end_run(&mut self, triangles: usize) {
        if self.runs.last().map_or(0, |run| run.0) < triangles {
            self.runs.pop_if(|run| run.1 == self.current);
            self.runs.push((triangles, self.current));
        }
    }

    /// Gives `look` the materials that its triangles use.
    pub(super) fn read(mut self, triangles: usize, folder: Folder<'_>, look: &mut Look) {
        self.end_run(triangles);
        if self.runs.iter().all(|run| run.1.is_none()) {
            return;
        }
        let mapped = !look.corner_uvs.is_empty();
        let mut reader = Reader { folder, mapped, images: HashMap::new(), texels: 0, warnings: Vec::new() };
        let mut entries = HashMap::new();
        for line in &self.libraries {
            // A line may name several files, or one that has spaces.
            let words = line.split_whitespace().take(MAX_LIBRARIES);
            let several = words.clone().all(|word| word.to_ascii_lowercase().ends_with(".mtl"));
            for library in if several { words.collect() } else { vec![line.as_str()] } {
                match reader.find(Path::new(""), library).and_then(|path| read(&path).map_err(|own| own.to_string())) {
                    Ok(bytes) => parse(&ascii_lines(&bytes), library, &self.names, &mut entries),
                    Err(cause) => reader.warn(format!("its materials are left out: {cause}")),
                }
            }
        }

        // Blender's names for no material.
        let lacks = |(name, number): &(&String, &usize)| {
            !entries.contains_key(*number) && !["", "None", "(null)"].contains(&name.as_str())
        };
        let all_read = !self.libraries.is_empty() && reader.warnings.is_empty();
        if let Some((name, _)) = self.names.iter().filter(lacks).min().filter(|_| all_read) {
            reader.warn(format!("the material {name:?} is in none of its libraries, and is left plain"));
        }

        let mut numbers = HashMap::new();
        for (_, material) in &mut self.runs {
            *material = material.and_then(|name| Some((name, entries.get(&name)?))).map(|(name, entry)| {
                *numbers.entry(name).or_insert_with(|| {
                    look.materials.push(reader.material(entry));
                    look.materials.len() - 1
                })
            });
        }
        self.runs.dedup_by(|later, run| (later.1 == run.1).then(|| run.0 = later.0).is_some());
        (look.runs, look.warnings) = (self.runs, reader.warnings);
    }
}

/// The statements of one material that are understood.
#[derive(Default)]
struct Entry {
    /// Of its library, from the OBJ's.
    folder: PathBuf,
    color: Option<Vec3>,
    emission: Option<Vec3>,
    shininess: Option<f32>,
    roughness: Option<f32>,
    metalness: Option<f32>,
    color_map: Option<Map>,
    alpha_map: Option<Map>,
}

/// Adds those of a library's materials that have one of the `names`. The first of a name counts.
fn parse(text: &str, library: &str, names: &HashMap<String, usize>, entries: &mut HashMap<usize, Entry>) {
    let folder = Path::new(&library.replace('\\', "/")).parent().map(Path::to_owned).unwrap_or_default();
    let mut current = None;
    for (key, rest) in text.lines().map(first_word) {
        if key == "newmtl" {
            current = names.get(rest).copied().filter(|name| !entries.contains_key(name));
            entries.extend(current.map(|name| (name, Entry { folder: folder.clone(), ..Entry::default() })));
        } else if let Some(entry) = current.and_then(|name| entries.get_mut(&name)) {
            let mut numbers = rest.split_whitespace().map_while(number);
            let first = numbers.next();
            // One number is a grey.
            let mut rgb =
                || first.map(|red| Vec3::new(red, numbers.next().unwrap_or(red), numbers.next().unwrap_or(red)));
            match key.to_ascii_lowercase().as_str() {
                "kd" => entry.color = rgb(),
                "ke" => entry.emission = rgb(),
                "ns" => entry.shininess = first,
                "pr" => entry.roughness = first,
                "pm" => entry.metalness = first,
                "map_kd" => entry.color_map = Some(Map::new(rest)),
                "map_d" => entry.alpha_map = Some(Map::new(rest)),
                _ => {}
            }
        }
    }
}

/// A texture's file, and the options before it.
struct Map {
    name: String,
    offset: Vec2,
    scale: Vec2,
    clamped: bool,
}

impl Map {
    fn new(mut rest: &str) -> Self {
        let mut map = Self { name: String::new(), offset: Vec2::ZERO, scale: Vec2::ONE, clamped: false };
        while let (option, mut after) = first_word(rest)
            && option.starts_with('-')
            && !after.is_empty()
        {
            // An option has one word of any kind, and up to two more that are numbers.
            let mut words = Vec::new();
            while let (word, later) = first_word(after)
                && (words.is_empty() || words.len() < 3 && number(word).is_some() && !later.is_empty())
            {
                words.push(word);
                after = later;
            }
            let pair = |old: Vec2| {
                Vec2::from([0, 1].map(|axis| words.get(axis).copied().and_then(number).unwrap_or(old[axis])))
            };
            match option {
                "-o" => map.offset = pair(map.offset),
                "-s" => map.scale = pair(map.scale),
                "-clamp" => map.clamped = words == ["on"],
                _ => {}
            }
            rest = after;
        }
        Self { name: rest.into(), ..map }
    }
}

struct Reader<'a> {
    folder: Folder<'a>,
    /// Whether the mesh has UVs.
    mapped: bool,
    images: HashMap<PathBuf, Result<Arc<Picture>, String>>,
    texels: usize,
    warnings: Vec<String>,
}

impl Reader<'_> {
    fn material(&mut self, entry: &Entry) -> Material {
        let linear = |color: Vec3| color.clamp(Vec3::ZERO, Vec3::ONE).map(decode);
        let mut material = Material::default();
        if let Some(map) = entry.color_map.as_ref().filter(|_| self.mapped) {
            match self.texture(&entry.folder, map) {
                Ok(texture) => material.maps[0] = Some(texture),
                Err(cause) => self.warn(format!("a texture is left out: {cause}")),
            }
            if entry.alpha_map.as_ref().is_some_and(|alpha| alpha.name == map.name) {
                material.alpha = Alpha::Mask(0.5);
            }
        }
        // Beside a texture, exporters write any colour, even black.
        material.color =
            entry.color.filter(|_| material.maps[0].is_none()).map_or(Vec4::ONE, |rgb| linear(rgb).extend(1.0));
        material.emission = entry.emission.map_or(Vec3::ZERO, linear);
        // As Blender writes it. Others write large exponents for what is not a mirror.
        let phong = entry.shininess.map(|exponent| (1.0 - (exponent.max(0.0) / 1000.0).sqrt()).max(0.3));
        material.roughness = entry.roughness.or(phong).unwrap_or(material.roughness).clamp(0.0, 1.0);
        material.metalness = entry.metalness.unwrap_or(0.0).clamp(0.0, 1.0);
        material
    }

    fn texture(&mut self, from: &Path, map: &Map) -> Result<Texture, String> {
        let picture = self.images.entry(self.find(from, &map.name)?).or_insert_with_key(|path| {
            if self.texels > MAX_TEXELS {
                return Err(format!("the images before {:?} have more than {MAX_TEXELS} texels", map.name));
            }
            let picture = Picture::load(path).map_err(|error| error.to_string())?;
            self.texels += picture.pixels().len();
            Ok(Arc::new(picture))
        });
        // The file's v points up.
        let offset = Vec2::new(map.offset.x, 1.0 - map.scale.y - map.offset.y);
        let wrap = [if map.clamped { Wrapping::Clamp } else { Wrapping::Repeat }; 2];
        Ok(Texture {
            sampling: Sampling { wrap, nearest: false, anisotropic: true },
            transform: Affine2::from_scale_angle_translation(map.scale, 0.0, offset),
            ..Texture::new(picture.clone()?)
        })
    }

    /// A file that is named `from` a folder within the OBJ's. Paths are often those of the author's machine, so the
    /// last part alone is tried too.
    fn find(&self, from: &Path, name: &str) -> Result<PathBuf, String> {
        let path = name.trim_matches('"').replace('\\', "/");
        let resolve = |path: &str| self.folder.resolve(&from.join(path).to_string_lossy());
        resolve(&path).or_else(|cause| {
            resolve(path.rsplit('/').next().unwrap_or_default()).map_err(|_| format!("{name:?} {cause}"))
        })
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

/// And the rest, without the space round it.
fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    (word, rest.trim_start())
}

fn number(word: &str) -> Option<f32> {
    word.parse().ok().filter(|number: &f32| number.abs() < 1e9)
}
