//! One entry of the palette: a pattern with its name, its source and its thumbnail.

use std::sync::Arc;

use texsprite::glam::{UVec2, UVec3, Vec3, Vec4, vec3};
use texsprite::scene::{Document, PatternSource, Source};
use texsprite::sprites::{Pattern, PatternId, Patterns};
use texsprite::{Picture, Result};

pub(super) const THUMBNAIL: u32 = 128;

/// The built-in patterns that every palette offers, each with a tint that suits it.
pub(super) const OFFERED: [(&str, Vec3); 11] = [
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
    ("dash", Vec3::ONE),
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
    /// Whether its pattern's texels were freed when it left the palette.
    pub(super) is_unloaded: bool,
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
            all.push(Self {
                name: free_name(&all, name),
                source,
                id: None,
                thumbnail,
                tint,
                offered: true,
                is_unloaded: false,
            });
        }
        Ok(all)
    }

    pub(super) fn of(document: &Document, id: PatternId, name: &str) -> Result<Self> {
        let source = document.pattern_source(id).cloned().unwrap_or_default();
        let thumbnail = document.scene.patterns.get(id)?.thumbnail(THUMBNAIL);
        let thumbnail = if source.text.is_some() { outlined(&thumbnail) } else { thumbnail }.into();
        Ok(Self {
            name: name.to_owned(),
            source,
            id: Some(id),
            thumbnail,
            tint: Vec4::ONE,
            offered: false,
            is_unloaded: false,
        })
    }

    /// Its letters if it is a text, or else its name.
    pub fn title(&self) -> &str {
        self.source.text.as_ref().map_or(&self.name, |text| &text.string)
    }

    /// Frees its pattern's texels. The handle stays, since the steps that can be undone or redone have it.
    pub(super) fn unload(&mut self, document: &mut Document) -> Result<()> {
        let Some(id) = self.id else { return Ok(()) };
        // The layers in those steps need a 3D pattern to stay 3D.
        let patterns = &mut document.scene.patterns;
        let (flat, solid) =
            (Pattern::from_fn(UVec2::ONE, |_| Vec4::ZERO)?, Pattern::from_volume_fn(UVec3::ONE, |_| Vec4::ZERO)?);
        patterns.replace(id, flat).or_else(|_| patterns.replace(id, solid))?;
        self.is_unloaded = true;
        Ok(())
    }

    /// Makes its pattern again from its files.
    pub(super) fn reload(&mut self, document: &mut Document) -> Result<()> {
        self.id.map_or(Ok(()), |id| document.replace_pattern(id, self.source.clone()))?;
        self.is_unloaded = false;
        Ok(())
    }
}

/// The letters whose distance field a picture has in its alpha.
fn outlined(field: &Picture) -> Picture {
    const CONTRAST: i32 = 3;
    let alpha = |distance: u8| (128 + CONTRAST * (i32::from(distance) - 112)).clamp(0, 255) as u8;
    Picture::from_fn(field.size(), |x, y| [255, 255, 255, field.get(x, y).map_or(0, |texel| alpha(texel[3]))])
}

/// `name`, or that with a number.
pub(super) fn free_name(palette: &[Swatch], name: &str) -> String {
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|number| format!("{name}-{number}")));
    names.find(|name| palette.iter().all(|swatch| swatch.name != *name)).unwrap_or_default()
}

/// The start of names that the set does not have.
pub(super) fn unused_prefix(patterns: &Patterns) -> String {
    let free = |prefix: &String| patterns.iter().all(|(name, _)| !name.starts_with(prefix));
    (patterns.iter().len()..).map(|number| format!("#{number}#")).find(free).unwrap_or_default()
}
