//! A pattern in the scene file.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::any_case::AnyCase;
use super::defaults::unless;
use super::files::beside;
use super::pattern_source::{HEIGHT_SCALE, PatternSource};
use super::{Source, TextSource};
use crate::Result;
use crate::base::mistake::{Mistake, require};
use crate::sprites::{Cutout, Maps, NormalConvention, PatternFilter, TextAlign};

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a pattern object such as {\"color\": \"image.png\"}")]
pub(super) struct PatternJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    font: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    align: Option<AnyCase<AlignJson>>,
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
    parallax: Option<bool>,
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
    occlusion_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roughness_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metalness_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    emission: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    emission_strength: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hole: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filter: Option<AnyCase<PatternFilterJson>>,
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

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
enum PatternFilterJson {
    Linear,
    Nearest,
    DistanceField,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
enum AlignJson {
    Left,
    Center,
    Right,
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
        [&self.color, &self.normal, &self.height, &self.orm, &self.emission, &self.hole]
            .into_iter()
            .flatten()
            .filter(|_| self.cutout.is_none())
    }

    pub(super) fn check(&self) -> Result<(), Mistake> {
        for (key, is_set) in [("font", self.font.is_some()), ("align", self.align.is_some())] {
            require!(!is_set || self.text.is_some(), key, "is set, but there is no text");
        }
        Ok(())
    }

    /// What it means in the scene file at `scene`.
    pub(super) fn read(&self, scene: &Path) -> PatternSource {
        let [color, normal, height, orm, emission, hole] =
            [&self.color, &self.normal, &self.height, &self.orm, &self.emission, &self.hole]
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
            occlusion_strength: self.occlusion_strength.unwrap_or(1.0),
            roughness_strength: self.roughness_strength.unwrap_or(1.0),
            metalness_strength: self.metalness_strength.unwrap_or(1.0),
            filter: match self.filter.map(|name| name.0) {
                Some(PatternFilterJson::Nearest) => PatternFilter::Nearest,
                Some(PatternFilterJson::DistanceField) => PatternFilter::DistanceField,
                Some(PatternFilterJson::Linear) | None => PatternFilter::Linear,
            },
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
            hole,
            parallax: self.parallax.unwrap_or(false),
            text: self.text.clone().map(|string| TextSource {
                string,
                font: self.font.as_ref().map(|font| beside(scene, font)),
                align: match self.align.map(|name| name.0) {
                    Some(AlignJson::Left) => TextAlign::Left,
                    Some(AlignJson::Right) => TextAlign::Right,
                    Some(AlignJson::Center) | None => TextAlign::Center,
                },
            }),
        }
    }

    /// How a scene file in `folder`, a canonical path, holds a pattern.
    pub(super) fn new(source: &PatternSource, folder: &Path) -> Result<Self> {
        let written = |source: &Option<Source>| source.as_ref().map(|source| source.written_from(folder)).transpose();
        let (settings, text) = (&source.settings, source.text.as_ref());
        Ok(Self {
            color: written(&source.color)?,
            text: text.map(|text| text.string.clone()),
            font: written(&text.and_then(|text| text.font.clone()).map(Source::File))?,
            align: match text.map(|text| text.align) {
                Some(TextAlign::Left) => Some(AnyCase(AlignJson::Left)),
                Some(TextAlign::Right) => Some(AnyCase(AlignJson::Right)),
                Some(TextAlign::Center) | None => None,
            },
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
            occlusion_strength: unless(settings.occlusion_strength, 1.0),
            roughness_strength: unless(settings.roughness_strength, 1.0),
            metalness_strength: unless(settings.metalness_strength, 1.0),
            parallax: unless(source.parallax, false),
            hole: written(&source.hole)?,
            filter: match settings.filter {
                PatternFilter::Linear => None,
                PatternFilter::Nearest => Some(AnyCase(PatternFilterJson::Nearest)),
                PatternFilter::DistanceField => Some(AnyCase(PatternFilterJson::DistanceField)),
            },
            slices: settings.slices.map(Into::into),
            cutout: source.cutout.clone().map(|Cutout { region, outline, softness }| CutoutJson {
                region,
                softness,
                outline,
            }),
        })
    }
}
