//! The patterns that can be chosen, and their materials.

use texsprite::glam::Vec2;
use texsprite::scene::{Document, PatternSource, TextSource};
use texsprite::sprites::PatternId;
use texsprite::{Error, Result};

use super::mark::Mark;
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

    /// Makes a pattern, puts it at the start of the palette, and chooses it.
    pub(super) fn add_swatch(&mut self, name: String, source: PatternSource) -> Result<()> {
        let title = format!("Reading {name}");
        let work =
            move |document: &mut Document, _: &_| load(document, source).and_then(|id| Swatch::of(document, id, &name));
        self.build(&title, work, |editor, _, swatch| {
            editor.change("Add pattern", editor.insertion(0, swatch))?;
            editor.choose(0);
            Ok(())
        })
    }

    pub fn add_text(&mut self, string: &str) -> Result<()> {
        self.add_swatch("text".into(), TextSource::new(string).into())
    }

    /// The place in the palette of the active mark's pattern, or without one of the chosen pattern.
    pub fn swatch_in_hand(&self) -> usize {
        let pattern = self.selected().map(|sprite| sprite.pattern);
        let own = self.draft.palette.iter().position(|swatch| pattern.is_some() && swatch.id == pattern);
        own.unwrap_or(self.swatch)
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
        self.swatch = place;
        self.select(None);
        self.tool = if matches!(self.tool, Tool::Spray | Tool::Ribbon) { self.tool } else { Tool::Place };
    }

    pub(super) fn insertion(&self, place: usize, swatch: Swatch) -> Change {
        Change::Swatch(place, Some(Swatch { name: free_name(&self.draft.palette, &swatch.name), ..swatch }.into()))
    }

    pub fn remove_swatch(&mut self, place: usize) -> Result<()> {
        let swatch = &self.draft.palette[place];
        if swatch.id.is_some_and(|id| self.draft.used_patterns().contains(&id)) {
            return Err(Error::Invalid(format!("{} cannot be removed while sprites or ribbons show it", swatch.name)));
        }
        self.change("Remove pattern", Change::Swatch(place, None))
    }

    /// Gives a pattern other maps, strengths or letters, in every mark that shows it.
    pub fn set_material(&mut self, place: usize, source: PatternSource) -> Result<()> {
        let id = self.pattern(place)?;
        let Swatch { name, tint, .. } = self.draft.palette[place].clone();
        let old_extent = text_extent(&self.draft.document, id);
        let work = move |document: &mut Document, _: &_| {
            document.replace_pattern(id, source)?;
            Ok(Swatch { tint, ..Swatch::of(document, id, &name)? })
        };
        self.build("Changing the material", work, move |editor, _, swatch| {
            let old = std::mem::replace(&mut editor.draft.palette[place], swatch);
            editor.record("Material", vec![Change::Material(place, old.into())]);
            editor.draft.follow_patterns()?;
            match old_extent.zip(text_extent(&editor.draft.document, id)) {
                Some((old, new)) if old != new => editor.stretch_marks(id, new / old),
                _ => Ok(()),
            }
        })
    }

    /// Keeps the letters' size and shape in the marks that show a text, also in locked layers.
    fn stretch_marks(&mut self, pattern: PatternId, by: Vec2) -> Result<()> {
        let mut changes = Vec::new();
        for layer in 0..self.scene().layers.len() {
            for (id, mut mark) in self.draft.marks(layer).into_iter().filter(|own| own.1.style().pattern == pattern) {
                match &mut mark {
                    Mark::Sprite(sprite) => (sprite.l, sprite.h) = (sprite.l * by.x, sprite.h * by.y),
                    Mark::Ribbon(ribbon) => ribbon.repeat = ribbon.repeat.map(|length| length * by.x / by.y),
                }
                changes.push(Change::Mark(layer, id, Some(mark.into())));
            }
        }
        self.draft.swap_all(&mut changes)?;
        self.record("Material", changes);
        Ok(())
    }
}

/// The width and height of a pattern of text, in lines.
fn text_extent(document: &Document, id: PatternId) -> Option<Vec2> {
    let lines = document.pattern_source(id)?.text.as_ref()?.string.lines().count().max(1);
    let size = document.scene.patterns.get(id).ok()?.size().as_vec2();
    Some(size / size.y * lines as f32)
}
