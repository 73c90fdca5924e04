//! Where a pattern's pictures come from, and reading them.

use std::path::Path;

use super::images::{load_image, load_map};
use super::{Source, TextSource};
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake, require, within};
use crate::sprites::{Cutout, Maps, NormalConvention, PatternFilter, Role};
use crate::{Picture, Result};

pub(super) const HEIGHT_SCALE: f32 = 0.1;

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
    /// A grey picture, in place of `normal`. With `parallax` there may be both.
    pub height: Option<Source>,
    /// How far its white is above its black, as a share of half the shorter side, within ±16. Default: 0.1.
    pub height_scale: f32,
    /// Makes the pattern a patch of all that.
    pub cutout: Option<Cutout>,
    /// The strengths and the other numbers. Its own pictures and its parallax are ignored.
    pub settings: Maps,
    /// Where the surface is cut away: see [`Maps`].
    pub hole: Option<Source>,
    /// Whether `height` also shifts the pattern with the view. Default: false.
    pub parallax: bool,
    /// Letters, in place of `color`.
    pub text: Option<TextSource>,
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
            hole: None,
            parallax: false,
            text: None,
        }
    }
}

impl From<Source> for PatternSource {
    fn from(color: Source) -> Self {
        Self { color: Some(color), ..Self::default() }
    }
}

impl From<TextSource> for PatternSource {
    fn from(text: TextSource) -> Self {
        Self { text: Some(text), ..Self::default() }
    }
}

impl PatternSource {
    /// Reads the pictures, without cutting them.
    pub fn maps(&self) -> Result<Maps> {
        Ok(self.settled(self.pictures(&mut Vec::new())?)?)
    }

    /// Whether both have the same [`Self::pictures`].
    pub(super) fn has_files_of(&self, other: &Self) -> bool {
        (self.sources(), self.height_scale, self.parallax) == (other.sources(), other.height_scale, other.parallax)
            && self.text == other.text
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        let font = self.text.as_ref().and_then(|text| text.font.as_deref());
        self.sources().into_iter().flatten().filter_map(Source::file).chain(font)
    }

    fn sources(&self) -> [Option<&Source>; 6] {
        [&self.color, &self.normal, &self.orm, &self.emission, &self.height, &self.hole].map(Option::as_ref)
    }

    /// The pictures, with none of the settings.
    pub(super) fn pictures(&self, warnings: &mut Vec<String>) -> Result<Maps, Mistake> {
        let has_height = self.height.is_some();
        ensure!(
            self.normal.is_none() || !has_height || self.parallax,
            "it has both normal and height, and without parallax it can use only one"
        );
        require!(has_height || self.height_scale == HEIGHT_SCALE, "height_scale", "is set, but there is no height");
        require!(has_height || !self.parallax, "parallax", "is set, but there is no height");
        within("height_scale", self.height_scale, -16.0..=16.0)?;

        ensure!(
            self.text.is_none() || self.color.is_none(),
            "it has both text and color: a sprite's tint colours text"
        );
        let mut maps = self.text.as_ref().map_or(Ok(Maps::default()), TextSource::maps)?;
        for (role, source) in [
            (Role::Color, &self.color),
            (Role::Orm, &self.orm),
            (Role::Emission, &self.emission),
            (Role::Hole, &self.hole),
            (Role::Normal, &self.normal),
        ] {
            match source {
                Some(Source::File(path)) => load_map(path, role, &mut maps, warnings).about(role.name())?,
                Some(Source::Builtin(name)) => set_builtin(name, role, &mut maps)?,
                None => {}
            }
        }
        match &self.height {
            Some(Source::File(path)) => self.with_heights(maps, path),
            Some(Source::Builtin(_)) => Err(Mistake::about("height", "height must be a file".into())),
            None => Ok(maps),
        }
    }

    fn with_heights(&self, mut maps: Maps, path: &Path) -> Result<Maps, Mistake> {
        let (size, mut heights, mask) = load_image(path).about("height")?.into_heights();
        heights.iter_mut().for_each(|height| *height *= self.height_scale);
        if self.parallax {
            maps = maps.with_parallax(size, &heights).about("height")?;
        }
        if self.normal.is_none() {
            maps = maps.with_heights(size, &heights).about("height")?;
            // Without a colour, its alpha is the mask.
            let masked = |(&[r, g, b, _], alpha): (&[u8; 4], u8)| [r, g, b, alpha];
            maps.normal = maps
                .normal
                .map(|normal| Picture::from_pixels(size, normal.pixels().iter().zip(mask).map(masked).collect()));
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
        let maps = Maps {
            roughness: own.roughness.or(pictures.roughness.filter(|_| self.orm.is_none())),
            slices: own.slices.or(pictures.slices),
            color: pictures.color,
            normal: pictures.normal,
            orm: pictures.orm,
            emission: pictures.emission,
            hole: pictures.hole,
            parallax: pictures.parallax,
            parallax_scale: pictures.parallax_scale,
            parallax_surface: pictures.parallax_surface,
            textures: pictures.textures,
            filter: if own.filter == PatternFilter::default() { pictures.filter } else { own.filter },
            ..*own
        };
        // A 3D pattern's levels are averaged across its slices, which a file's own are not.
        Ok(if maps.slices.is_some() { maps.decoded()?.into_owned() } else { maps })
    }
}

/// As a colour, a built-in pattern brings its other maps along.
fn set_builtin(name: &str, role: Role, maps: &mut Maps) -> Result<(), Mistake> {
    let builtin = Maps::builtin(name).about(role.name())?;
    match role {
        Role::Color => *maps = builtin,
        Role::Normal => {
            ensure!(builtin.normal.is_some(), "the built-in pattern {name:?} has no normals");
            maps.normal = builtin.normal;
        }
        _ => {
            require!(builtin.slices.is_none(), role.name(), "must be a flat picture");
            *maps.fields_mut(role).0 = builtin.color;
        }
    }
    Ok(())
}
