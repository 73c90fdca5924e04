//! The patterns that can be chosen, and their materials.

use std::collections::HashSet;
use std::path::PathBuf;

use texsprite::scene::{Document, PatternSource, Source};
use texsprite::sprites::{Pattern, PatternId, Patterns, Sprite};
use texsprite::{Error, Result};

use super::layers::Rebuild;
use super::swatch::{Swatch, free_name, unused_prefix};
use super::{Change, Draft, Editor, Tool};

fn load(document: &mut Document, source: PatternSource) -> Result<PatternId> {
    document.add_pattern(&unused_prefix(&document.scene.patterns), source)
}

impl Editor {
    /// The pattern at a place in the palette, which is made if it was only on offer.
    pub fn pattern(&mut self, place: usize) -> Result<PatternId> {
        self.check_idle()?;
        let swatch = self.draft.palette.get_mut(place).ok_or_else(|| Error::Invalid("the palette is empty".into()))?;
        let id = swatch.id.map_or_else(|| load(&mut self.draft.document, swatch.source.clone()), Ok)?;
        Ok(*swatch.id.insert(id))
    }

    /// Puts images at the start of the palette, as soon as nothing else is being built.
    pub fn add_images(&mut self, paths: Vec<PathBuf>) {
        self.waiting_images.extend(paths);
        self.start_waiting_images();
    }

    pub(super) fn start_waiting_images(&mut self) {
        while self.check_idle().is_ok()
            && self.asking.is_none()
            && self.after_save.is_none()
            && !self.waiting_images.is_empty()
        {
            let path = self.waiting_images.remove(0);
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let source = PatternSource::from(Source::File(std::path::absolute(&path).unwrap_or(path)));
            let file = |source: &PatternSource| match &source.color {
                Some(Source::File(path)) if source.cutout.is_none() => path.canonicalize().ok(),
                _ => None,
            };
            let wanted = file(&source);
            if let Some(place) =
                self.draft.palette.iter().position(|own| wanted.is_some() && file(&own.source) == wanted)
            {
                self.choose(place);
                continue;
            }
            let title = format!("Reading {name}");
            let work = move |document: &mut Document, _: &_| {
                load(document, source).and_then(|id| Swatch::of(document, id, &name))
            };
            let rest = |editor: &mut Self, _, swatch| {
                editor.change("Add image", editor.insertion(0, swatch))?;
                editor.choose(0);
                Ok(())
            };
            self.attempt(|editor| editor.build(&title, work, rest));
        }
    }

    /// Makes changes that may move the chosen pattern within the palette, or take patterns out of it.
    pub(super) fn keeping_choice<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let (name, done) = (self.draft.palette.get(self.swatch).map(|swatch| swatch.name.clone()), change(self));
        let Draft { palette, document, unloads, .. } = &mut self.draft;
        self.swatch = palette.iter().position(|swatch| Some(&swatch.name) == name.as_ref()).unwrap_or(self.swatch);
        *unloads += u64::from(unload_unused(&mut document.scene.patterns, palette));
        done
    }

    /// Makes a pattern the next to be placed.
    pub fn choose(&mut self, place: usize) {
        (self.swatch, self.selection) = (place, None);
        self.tool = if self.tool == Tool::Spray { Tool::Spray } else { Tool::Place };
    }

    pub(super) fn insertion(&self, place: usize, swatch: Swatch) -> Change {
        Change::Swatch(place, Some(Swatch { name: free_name(&self.draft.palette, &swatch.name), ..swatch }.into()))
    }

    pub fn remove_swatch(&mut self, place: usize) -> Result<()> {
        let swatch = &self.draft.palette[place];
        if swatch.id.is_some_and(|id| self.draft.used_patterns(None).contains(&id)) {
            return Err(Error::Invalid(format!("{} cannot be removed while sprites show it", swatch.name)));
        }
        self.change("Remove pattern", Change::Swatch(place, None))
    }

    /// Gives a pattern other maps or strengths, in every sprite that shows it.
    pub fn set_material(&mut self, place: usize, source: PatternSource) -> Result<()> {
        let old = self.draft.palette[place].clone();
        let uses = |layer: &usize| old.id.is_some_and(|id| self.draft.used_patterns(Some(*layer)).contains(&id));
        let users = (0..self.scene().layers.len()).filter(uses);
        let mut users = users.map(|layer| Rebuild::of(&self.draft, layer)).collect::<Result<Vec<_>>>()?;
        let work = move |document: &mut Document, _: &_| {
            let id = load(document, source)?;
            for sprite in users.iter_mut().flat_map(|user| &mut user.sprites) {
                repoint(sprite, &mut document.scene.patterns, |own| if Some(own) == old.id { id } else { own })?;
            }
            let built = users.into_iter().map(|user| user.build(document)).collect::<Result<Vec<_>>>()?;
            Ok((Swatch { tint: old.tint, ..Swatch::of(document, id, &old.name)? }, built))
        };
        self.build("Changing the material", work, move |editor, _, (swatch, built)| {
            let changes = vec![Change::Swatch(place, None), Change::Swatch(place, Some(swatch.into()))];
            editor.replace_layers("Material", changes, built)
        })
    }
}

fn repoint(sprite: &mut Sprite, patterns: &mut Patterns, new: impl Fn(PatternId) -> PatternId) -> Result<()> {
    sprite.pattern = new(sprite.pattern);
    if let Some(flipbook) = &mut sprite.animation.flipbook {
        let frames: Vec<PatternId> = patterns.frames(flipbook.frames)?.iter().copied().map(new).collect();
        flipbook.frames = patterns.flipbook(&frames)?;
    }
    Ok(())
}

/// Keeps the patterns that have left the palette off the device, once they take much room there. Returns whether the
/// device must now hold other patterns, which needs a new renderer.
fn unload_unused(patterns: &mut Patterns, palette: &[Swatch]) -> bool {
    const MANY_TEXELS: u64 = 1 << 23;
    let used: HashSet<PatternId> = palette.iter().filter_map(|swatch| swatch.id).collect();
    let unused: Vec<PatternId> = patterns.ids().filter(|id| !used.contains(id)).collect();
    let loaded = unused.iter().filter(|&&id| !patterns.is_unloaded(id));
    let wasted: u64 = loaded.flat_map(|&id| patterns.get(id)).map(Pattern::texel_count).sum();
    let due = wasted >= MANY_TEXELS || used.iter().any(|&id| patterns.is_unloaded(id));
    if due {
        patterns.set_unloaded(unused);
    }
    due
}
