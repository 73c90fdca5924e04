//! The patterns that can be chosen, and their materials.

use std::path::PathBuf;

use texsprite::scene::{Document, PatternSource, Source};
use texsprite::sprites::PatternId;
use texsprite::{Error, Result};

use super::swatch::{Swatch, free_name, unused_prefix};
use super::{Change, Editor, Tool};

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
        let palette = &self.draft.palette;
        self.swatch = palette.iter().position(|swatch| Some(&swatch.name) == name.as_ref()).unwrap_or(self.swatch);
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
        let id = self.pattern(place)?;
        let Swatch { name, tint, .. } = self.draft.palette[place].clone();
        let work = move |document: &mut Document, _: &_| {
            document.replace_pattern(id, source)?;
            Ok(Swatch { tint, ..Swatch::of(document, id, &name)? })
        };
        self.build("Changing the material", work, move |editor, _, swatch| {
            let old = std::mem::replace(&mut editor.draft.palette[place], swatch);
            editor.record("Material", vec![Change::Material(place, old.into())]);
            editor.draft.follow_patterns()
        })
    }
}
