//! A pattern in the scene file: where its pictures come from.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Source;
use super::any_case::AnyCase;
use super::defaults::unless;
use super::images::load_heights;
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake, require, within};
use crate::sprites::{Cutout, Maps, NormalConvention};
use crate::{Picture, Result};

const HEIGHT_SCALE: f32 = 0.1;

/// The files and numbers that make a pattern. Start from the default or from a colour, and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatternSource {
    /// A built-in one brings its other maps along.
    pub color: Option<Source>,
    /// See [`Maps`] for this and the next two.
    pub normal: Option<Source>,
    /// Occlusion, roughness and metalness.
    pub orm: Option<Source>,
    /// What glows.
    pub emission: Option<Source>,
    /// A grey picture of 8 or 16 bits, in place of `normal`.
    pub height: Option<Source>,
    /// How far its white is above its black, as a share of half the shorter side, within ±16. Default: 0.1.
    pub height_scale: f32,
    /// Makes the pattern a patch of all that.
    pub cutout: Option<Cutout>,
    /// The strengths and the other numbers. Its own pictures are ignored.
    pub settings: Maps,
}

impl Default for PatternSource {
    fn default() -> Self {
        let settings = Maps::default();
        Self {
            color: None,
            normal: None,
            orm: None,
            emission: None,
            height: None,
            height_scale: HEIGHT_SCALE,
            cutout: None,
            settings,
        }
    }
}

impl From<Source> for PatternSource {
    fn from(color: Source) -> Self {
        Self { color: Some(color), ..Self::default() }
    }
}

impl PatternSource {
    /// Reads the pictures, without cutting them.
    pub fn maps(&self) -> Result<Maps> {
        Ok(self.settled(self.pictures()?)?)
    }

    /// Whether both have the same [`Self::pictures`].
    pub(super) fn has_files_of(&self, other: &Self) -> bool {
        (self.sources(), self.height_scale) == (other.sources(), other.height_scale)
    }

    pub(super) fn sources(&self) -> [Option<&Source>; 5] {
        [&self.color, &self.normal, &self.orm, &self.emission, &self.height].map(Option::as_ref)
    }

    /// The pictures, with none of the settings.
    pub(super) fn pictures(&self) -> Result<Maps, Mistake> {
        ensure!(self.normal.is_none() || self.height.is_none(), "it has both normal and height, and can use only one");
        require!(
            self.height.is_some() || self.height_scale == HEIGHT_SCALE,
            "height_scale",
            "is set, but there is no height"
        );
        within("height_scale", self.height_scale, -16.0..=16.0)?;
        let read = |source: &Source| match source {
            Source::Builtin(name) => Maps::builtin(name),
            Source::File(path) => Picture::load(path).map(Maps::from),
        };
        let mut maps = self.color.as_ref().map_or(Ok(Maps::default()), read).about("color")?;
        for (key, source, place) in
            [("orm", &self.orm, &mut maps.orm), ("emission", &self.emission, &mut maps.emission)]
        {
            if let Some(found) = source.as_ref().map(read).transpose().about(key)? {
                require!(found.slices.is_none(), key, "must be a flat picture");
                *place = found.color;
            }
        }
        match (&self.normal, &self.height) {
            (Some(Source::File(path)), _) => maps.normal = Some(Picture::load(path).about("normal")?),
            (Some(Source::Builtin(name)), _) => {
                maps.normal = Maps::builtin(name).about("normal")?.normal;
                ensure!(maps.normal.is_some(), "the built-in pattern {name:?} has no normals");
            }
            (_, Some(source)) => {
                let Source::File(path) = source else {
                    return Err(Mistake::about("height", "height must be a file".into()));
                };
                let (size, heights, mask) = load_heights(path).about("height")?;
                maps = maps
                    .with_heights(size, &heights.iter().map(|height| height * self.height_scale).collect::<Vec<_>>())?;
                // Without a colour, its alpha is the mask.
                maps.normal = maps.normal.map(|normal| {
                    Picture::from_fn(size, |x, y| {
                        let [r, g, b, _] = normal.get(x, y).unwrap_or_default();
                        [r, g, b, mask[(y * size.x + x) as usize]]
                    })
                });
            }
            (None, None) => {}
        }
        Ok(maps)
    }

    pub(super) fn settled(&self, pictures: Maps) -> Result<Maps, Mistake> {
        let (own, from_file) = (&self.settings, matches!(self.normal, Some(Source::File(_))));
        require!(
            from_file || own.normal_convention == NormalConvention::OpenGl,
            "normal_convention",
            "is set, but normal is no file"
        );
        Ok(Maps {
            roughness: own.roughness.or(pictures.roughness.filter(|_| self.orm.is_none())),
            slices: own.slices.or(pictures.slices),
            color: pictures.color,
            normal: pictures.normal,
            orm: pictures.orm,
            emission: pictures.emission,
            ..*own
        })
    }
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a pattern object such as {\"color\": \"image.png\"}")]
pub(super) struct PatternJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    color_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal_convention: Option<AnyCase<ConventionJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    height_scale: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orm: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roughness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metalness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    orm_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    emission: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    emission_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slices: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cutout: Option<CutoutJson>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
enum ConventionJson {
    OpenGl,
    DirectX,
}

#[derive(Clone, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a cutout object")]
struct CutoutJson {
    region: [f32; 4],
    softness: f32,
    outline: Vec<f32>,
}

impl PatternJson {
    /// Its pictures, unless it keeps only a patch of them.
    pub(super) fn whole_pictures(&self) -> impl Iterator<Item = &String> {
        [&self.color, &self.normal, &self.height, &self.orm, &self.emission]
            .into_iter()
            .flatten()
            .filter(|_| self.cutout.is_none())
    }

    /// What it means in the scene file at `scene`.
    pub(super) fn read(&self, scene: &Path) -> PatternSource {
        let [color, normal, height, orm, emission] =
            [&self.color, &self.normal, &self.height, &self.orm, &self.emission]
                .map(|text| text.as_ref().map(|text| Source::in_scene(text, scene)));
        let settings = Maps {
            color_strength: self.color_strength.unwrap_or(1.0),
            normal_convention: match self.normal_convention.map(|name| name.0) {
                Some(ConventionJson::DirectX) => NormalConvention::DirectX,
                Some(ConventionJson::OpenGl) | None => NormalConvention::OpenGl,
            },
            normal_strength: self.normal_strength.unwrap_or(1.0),
            roughness: self.roughness,
            metalness: self.metalness,
            orm_strength: self.orm_strength.unwrap_or(1.0),
            emission_strength: self.emission_strength.unwrap_or(1.0),
            slices: self.slices.map(Into::into),
            ..Maps::default()
        };
        let cutout = self.cutout.clone().map(|json| Cutout::new(json.region, json.outline, json.softness));
        PatternSource {
            color,
            normal,
            orm,
            emission,
            height,
            height_scale: self.height_scale.unwrap_or(HEIGHT_SCALE),
            cutout,
            settings,
        }
    }

    /// How a scene file in `folder`, a canonical path, holds a pattern.
    pub(super) fn new(source: &PatternSource, folder: &Path) -> Result<Self> {
        let written = |source: &Option<Source>| source.as_ref().map(|source| source.written_from(folder)).transpose();
        let settings = &source.settings;
        Ok(Self {
            color: written(&source.color)?,
            color_strength: unless(settings.color_strength, 1.0),
            normal: written(&source.normal)?,
            normal_convention: (settings.normal_convention == NormalConvention::DirectX)
                .then_some(AnyCase(ConventionJson::DirectX)),
            height: written(&source.height)?,
            height_scale: unless(source.height_scale, HEIGHT_SCALE),
            normal_strength: unless(settings.normal_strength, 1.0),
            orm: written(&source.orm)?,
            roughness: settings.roughness,
            metalness: settings.metalness,
            orm_strength: unless(settings.orm_strength, 1.0),
            emission: written(&source.emission)?,
            emission_strength: unless(settings.emission_strength, 1.0),
            slices: settings.slices.map(Into::into),
            cutout: source.cutout.clone().map(|Cutout { region, outline, softness }| CutoutJson {
                region,
                softness,
                outline,
            }),
        })
    }
}
