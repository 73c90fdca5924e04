//! A sprite's projector in the scene file.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::any_case::AnyCase;
use crate::sprites::Projector;
use crate::{Error, Result};

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum ProjectorJson {
    Parallel {},
    Perspective { distance: f32 },
    Cylindrical { radius: f32 },
    Spherical { radius: f32 },
    Surface { sub_sprites: Option<u32> },
}

impl ProjectorJson {
    pub(super) fn read(self) -> Projector {
        match self {
            Self::Parallel {} => Projector::Parallel,
            Self::Perspective { distance } => Projector::Perspective { distance },
            Self::Cylindrical { radius } => Projector::Cylindrical { radius },
            Self::Spherical { radius } => Projector::Spherical { radius },
            Self::Surface { sub_sprites: Some(sub_sprites) } => Projector::Surface { sub_sprites },
            Self::Surface { sub_sprites: None } => Projector::SURFACE,
        }
    }

    /// None for the default.
    pub(super) fn new(projector: Projector) -> Result<Option<Self>> {
        Ok(Some(match projector {
            Projector::Parallel => return Ok(None),
            Projector::Perspective { distance } => Self::Perspective { distance },
            Projector::Cylindrical { radius } => Self::Cylindrical { radius },
            Projector::Spherical { radius } => Self::Spherical { radius },
            Projector::Surface { sub_sprites } => Self::Surface { sub_sprites: Some(sub_sprites) },
            Projector::Custom { .. } => {
                return Err(Error::Invalid("a custom projector needs its host's shader, so it cannot be saved".into()));
            }
        }))
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", variant_identifier, expecting = "a projector's name")]
enum Kind {
    Parallel,
    Perspective,
    Cylindrical,
    Spherical,
    Surface,
}

/// Those of every kind. A derived reader of the kinds would buffer any wrong value, however large.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a projector object such as {\"kind\": \"surface\"}")]
struct Keys {
    kind: AnyCase<Kind>,
    distance: Option<f32>,
    radius: Option<f32>,
    sub_sprites: Option<u32>,
}

impl<'de> Deserialize<'de> for ProjectorJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Keys { kind: AnyCase(kind), mut distance, mut radius, mut sub_sprites } = Keys::deserialize(deserializer)?;
        let take =
            |value: &mut Option<f32>, key: &'static str| value.take().ok_or_else(|| D::Error::missing_field(key));
        let projector = match kind {
            Kind::Parallel => Self::Parallel {},
            Kind::Perspective => Self::Perspective { distance: take(&mut distance, "distance")? },
            Kind::Cylindrical => Self::Cylindrical { radius: take(&mut radius, "radius")? },
            Kind::Spherical => Self::Spherical { radius: take(&mut radius, "radius")? },
            Kind::Surface => Self::Surface { sub_sprites: sub_sprites.take() },
        };
        match distance.map(|_| "distance").or(radius.map(|_| "radius")).or(sub_sprites.map(|_| "sub_sprites")) {
            Some(key) => Err(D::Error::custom(format_args!("{key:?} is a key of another kind of projector"))),
            None => Ok(projector),
        }
    }
}
