//! The statements of a material library.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::{Vec2, Vec3};

use crate::scene::io::mesh::numbers::standard;

/// Those of one material.
#[derive(Default)]
pub(super) struct Entry {
    /// Of its library, from the OBJ's.
    pub(super) folder: PathBuf,
    pub(super) color: Option<Vec3>,
    pub(super) emission: Option<Vec3>,
    pub(super) shininess: Option<f32>,
    pub(super) roughness: Option<f32>,
    pub(super) metalness: Option<f32>,
    pub(super) opacity: Option<f32>,
    pub(super) color_map: Option<Map>,
    pub(super) alpha_map: Option<Map>,
    pub(super) normal_map: Option<Map>,
    /// Exporters put heights here, or normals.
    pub(super) bump_map: Option<Map>,
    pub(super) emission_map: Option<Map>,
    pub(super) roughness_map: Option<Map>,
    pub(super) metalness_map: Option<Map>,
    /// About the statements that change its look and are not used.
    pub(super) warnings: Vec<String>,
}

/// Adds those of a library's materials that have one of the `names`. The first of a name counts.
pub(super) fn parse(text: &str, library: &str, names: &HashMap<String, usize>, entries: &mut HashMap<usize, Entry>) {
    let folder = Path::new(&library.replace('\\', "/")).parent().map(Path::to_owned).unwrap_or_default();
    let mut current = None;
    for (line, (key, rest)) in (1..).zip(text.lines().map(first_word)) {
        if key == "newmtl" {
            current = names.get(rest).copied().filter(|name| !entries.contains_key(name));
            entries.extend(current.map(|name| (name, Entry { folder: folder.clone(), ..Entry::default() })));
        } else if let Some(entry) = current.and_then(|name| entries.get_mut(&name))
            && let Err(cause) = entry.add(&key.to_ascii_lowercase(), rest)
            && entry.warnings.len() < MAX_WARNINGS
        {
            entry.warnings.push(format!("{library:?}, line {line}: {key} is left out, since {cause}"));
        }
    }
}

const MAX_WARNINGS: usize = 4;

impl Entry {
    /// `key` is in lower case.
    fn add(&mut self, key: &str, rest: &str) -> Result<(), &'static str> {
        let map = || Some(Map::new(rest)).filter(|map| !map.name.is_empty());
        match key {
            "kd" => self.color = Some(color(rest)?),
            "ke" => self.emission = Some(color(rest)?),
            "ns" => self.shininess = Some(scalar(rest)?),
            "pr" => self.roughness = Some(scalar(rest)?),
            "pm" => self.metalness = Some(scalar(rest)?),
            "d" => self.opacity = scalar(rest).ok(),
            "map_kd" => self.color_map = map(),
            "map_d" | "map_opacity" => self.alpha_map = map(),
            "norm" | "map_kn" | "map_normal" => self.normal_map = map(),
            "bump" | "map_bump" => self.bump_map = map(),
            "map_ke" | "map_emissive" => self.emission_map = map(),
            "map_pr" => self.roughness_map = map(),
            "map_pm" => self.metalness_map = map(),
            // Blender writes its roughness and its metalness under these two.
            "map_ns" => self.roughness_map = self.roughness_map.take().or_else(map),
            "map_refl" => self.metalness_map = self.metalness_map.take().or_else(map),
            "map_ks" | "map_ps" | "map_tr" | "map_rma" | "map_orm" | "disp" | "map_disp" | "decal" | "refl"
                if !rest.is_empty() =>
            {
                return Err("such maps are not drawn");
            }
            _ => {}
        }
        Ok(())
    }
}

fn scalar(text: &str) -> Result<f32, &'static str> {
    number(first_word(text).0).ok_or("it is not a number")
}

fn color(text: &str) -> Result<Vec3, &'static str> {
    let words = text.split('#').next().unwrap_or_default().split_whitespace();
    match words.take(3).map(number).collect::<Option<Vec<f32>>>().as_deref() {
        Some(&[grey]) => Ok(Vec3::splat(grey)),
        Some(&[red, green, blue]) => Ok(Vec3::new(red, green, blue)),
        _ => Err("it is not one number or three"),
    }
}

/// A texture's file, and the options before it.
pub(super) struct Map {
    pub(super) name: String,
    pub(super) offset: Vec2,
    pub(super) scale: Vec2,
    pub(super) clamped: bool,
    /// Of a bump map or a normal map.
    pub(super) strength: f32,
    /// Which of red, green, blue and alpha has a map's one value, if the file says.
    pub(super) channel: Option<usize>,
}

impl Map {
    fn new(mut rest: &str) -> Self {
        let mut map = Self {
            name: String::new(),
            offset: Vec2::ZERO,
            scale: Vec2::ONE,
            clamped: false,
            strength: 1.0,
            channel: None,
        };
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
                "-bm" => map.strength = number(words[0]).unwrap_or(map.strength),
                "-imfchan" => map.channel = ["r", "g", "b", "m"].iter().position(|name| *name == words[0]),
                _ => {}
            }
            rest = after;
        }
        Self { name: rest.into(), ..map }
    }
}

/// And the rest, without the space round it.
pub(in crate::scene::io::mesh) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    (word, rest.trim_start())
}

fn number(word: &str) -> Option<f32> {
    standard(word).parse().ok().filter(|number: &f32| number.abs() < 1e9)
}
