//! The patterns that can be chosen, and their materials.

use std::path::PathBuf;
use std::sync::Arc;

use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::scene::{Document, PatternSource, Source};
use texsprite::sprites::{Pattern, PatternId, Patterns, Sprite};
use texsprite::{Error, Picture, Result};

use super::layers::Rebuild;
use super::{Change, Draft, Editor, Tool};

const THUMBNAIL: u32 = 128;

/// The built-in patterns that every palette offers, each with a tint that suits it.
const OFFERED: [(&str, Vec3); 10] = [
    ("gear", vec3(1.0, 0.62, 0.14)),
    ("pinion", vec3(0.85, 0.9, 1.0)),
    ("star0", vec3(1.0, 0.85, 0.3)),
    ("disc", vec3(0.9, 0.08, 0.06)),
    ("square", vec3(0.06, 0.3, 0.9)),
    ("checker", Vec3::ONE),
    ("eye", Vec3::ONE),
    ("scale", vec3(0.1, 0.6, 0.2)),
    ("drop", vec3(0.35, 0.7, 1.0)),
    ("bark", Vec3::ONE),
];

#[derive(Clone)]
pub struct Swatch {
    /// No other has it. The set of patterns has names of its own, since it also keeps those that were undone.
    pub name: String,
    pub source: PatternSource,
    /// One that is on offer has none until it is first used.
    pub id: Option<PatternId>,
    pub thumbnail: Arc<Picture>,
    /// Of new sprites.
    pub tint: Vec4,
    pub offered: bool,
}

impl Swatch {
    /// The document's own patterns, and then the offers that it lacks.
    pub(super) fn all_for(document: &Document) -> Result<Vec<Self>> {
        let patterns = &document.scene.patterns;
        let own = patterns.ids().map(|id| Self::of(document, id, patterns.name(id)?));
        let mut all = own.collect::<Result<Vec<_>>>()?;
        for (name, tint) in OFFERED {
            let (source, tint) = (PatternSource::from(Source::Builtin(name.into())), tint.extend(1.0));
            if let Some(own) =
                all.iter_mut().find(|own| own.source.color == source.color && own.source.cutout.is_none())
            {
                own.tint = tint;
                continue;
            }
            let thumbnail = Pattern::builtin(name)?.thumbnail(THUMBNAIL).into();
            all.push(Self { name: free_name(&all, name), source, id: None, thumbnail, tint, offered: true });
        }
        Ok(all)
    }

    pub(super) fn of(document: &Document, id: PatternId, name: &str) -> Result<Self> {
        let source = document.pattern_source(id).cloned().unwrap_or_default();
        let thumbnail = document.scene.patterns.get(id)?.thumbnail(THUMBNAIL).into();
        Ok(Self { name: name.to_owned(), source, id: Some(id), thumbnail, tint: Vec4::ONE, offered: false })
    }
}

/// `name`, or that with a number.
fn free_name(palette: &[Swatch], name: &str) -> String {
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|number| format!("{name}-{number}")));
    names.find(|name| palette.iter().all(|swatch| swatch.name != *name)).unwrap_or_default()
}

/// The start of names that the set does not have.
pub(super) fn unused_prefix(patterns: &Patterns) -> String {
    let free = |prefix: &String| patterns.iter().all(|(name, _)| !name.starts_with(prefix));
    (patterns.iter().len()..).map(|number| format!("#{number}#")).find(free).unwrap_or_default()
}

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
        let Draft { palette, document, shelvings, .. } = &mut self.draft;
        self.swatch = palette.iter().position(|swatch| Some(&swatch.name) == name.as_ref()).unwrap_or(self.swatch);
        *shelvings +=
            u64::from(document.shelve_patterns(&Vec::from_iter(palette.iter().filter_map(|swatch| swatch.id))));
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
