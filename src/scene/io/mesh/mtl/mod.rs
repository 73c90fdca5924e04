//! An OBJ's materials. What cannot be read is left out with a warning, since the triangles are of use without it.

mod library;
mod material;
mod pictures;

use std::collections::HashMap;
use std::path::Path;

pub(super) use library::first_word;
use library::parse;
use material::Reader;

use super::Folder;
use crate::scene::io::files::{ascii_lines, read};
use crate::surface::Look;

/// Of an OBJ's different materials. Later ones are plain.
const MAX_MATERIALS: usize = 1 << 16;
/// Of its different libraries. Later ones are not read.
const MAX_LIBRARIES: usize = 256;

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
        let mut reader = Reader::new(folder, !look.corner_uvs.is_empty());
        let mut entries = HashMap::new();
        for line in &self.libraries {
            // A line may name several files, or one that has spaces.
            let words = line.split_whitespace().take(MAX_LIBRARIES);
            let several = words.clone().all(|word| word.to_ascii_lowercase().ends_with(".mtl"));
            for library in if several { words.collect() } else { vec![line.as_str()] } {
                match reader.find(Path::new(""), library).and_then(|path| read(&path).map_err(|own| own.to_string())) {
                    Ok(bytes) => parse(&ascii_lines(&bytes), library, &self.names, &mut entries),
                    Err(cause) => reader.warnings.push(format!("its materials are left out: {cause}")),
                }
            }
        }

        // Blender's names for no material.
        let lacks = |(name, number): &(&String, &usize)| {
            !entries.contains_key(*number) && !["", "None", "(null)"].contains(&name.as_str())
        };
        let all_read = !self.libraries.is_empty() && reader.warnings.is_empty();
        if let Some((name, _)) = self.names.iter().filter(lacks).min().filter(|_| all_read) {
            reader.warnings.push(format!("the material {name:?} is in none of its libraries, and is left plain"));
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
        look.runs = self.runs;
        reader.warnings.into_iter().for_each(|warning| look.warn(warning));
    }
}
