//! The maps and the numbers that a pattern is made from.

use std::borrow::Cow;

use glam::{UVec2, Vec2, Vec3};

use super::image::{checked_size, coordinates};
use super::texture::{Texture, Textures};
use crate::abi::store::Feature;
use crate::base::color::{MAX_COMPONENT, unorm8};
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake, require, within};
use crate::{Error, Picture, Result};

/// The greatest factor on slopes, and the greatest height.
const MAX_RELIEF: f32 = 16.0;

/// How a pattern looks from so near that a texel is larger than a pixel. From afar it is always filtered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternFilter {
    /// Texels blend into each other.
    #[default]
    Linear,
    /// Texels are sharp squares with antialiased edges, as for pixel art.
    Nearest,
    /// The outline stays sharp. The alpha must be a distance field: a half on the outline, rising from 0 to 1 over four
    /// texels. Text has this filter.
    DistanceField,
}

/// Which way a normal map's green points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NormalConvention {
    /// Up the image, as in glTF, Godot, Unity and Blender.
    #[default]
    OpenGl,
    /// Down the image, as in Unreal.
    DirectX,
}

/// What a [`super::Pattern`] is made from. Start from the default or from a colour, and set fields.
///
/// The maps may differ in size. The colour's alpha masks them all, or without a colour that of
/// the first that is there. A channel without a map leaves what is under it as it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Maps {
    /// sRGB.
    pub color: Option<Picture>,
    /// Its opacity, from 0 to 1. At 0 it is only a mask. Default: 1.
    pub color_strength: f32,
    /// Normals with red along the sprite's l. [`Self::with_heights`] makes them from heights.
    pub normal: Option<Picture>,
    /// Default: OpenGL's.
    pub normal_convention: NormalConvention,
    /// Multiplies the slopes, within ±16: below 0, bumps become dents. Within ±1, the normal map below shows in part.
    /// Default: 1.
    pub normal_strength: f32,
    /// Occlusion, roughness and metalness in red, green and blue, all linear.
    pub orm: Option<Picture>,
    /// From 0 to 1. It multiplies the roughness in `orm`. Without `orm`, it is the roughness itself, and defaults to 0.5.
    pub roughness: Option<f32>,
    /// The same for metalness, whose default is 0. Setting either of the two gives the pattern an ORM map, even without `orm`.
    pub metalness: Option<f32>,
    /// The opacity of all three, from 0 to 1. Default: 1.
    pub orm_strength: f32,
    /// sRGB. The sprite's tint multiplies it.
    pub emission: Option<Picture>,
    /// Multiplies it, from 0 to 65504. Default: 1.
    pub emission_strength: f32,
    /// Makes a 3D pattern, which has colour only: the columns and rows of slices in `color`. They go
    /// row by row, from −n to +n.
    pub slices: Option<UVec2>,
    /// The opacity of occlusion alone, from 0 to 1. `orm_strength` multiplies it. Default: 1.
    pub occlusion_strength: f32,
    /// The same for roughness.
    pub roughness_strength: f32,
    /// The same for metalness.
    pub metalness_strength: f32,
    /// Linear, in red: how much of the surface's alpha is cut away, along with the pattern's own colour.
    pub hole: Option<Picture>,
    /// Linear, in red: heights by which every map shifts with the view. [`Self::with_parallax`] sets all three fields.
    pub parallax: Option<Picture>,
    /// How far its white is above its black, as a fraction of half the shorter side, within ±16. Default: 0.1.
    pub parallax_scale: f32,
    /// Its value that lies in the surface, from 0 to 1. Default: 1.
    pub parallax_surface: f32,
    /// Default: linear.
    pub filter: PatternFilter,
    /// Maps that are compressed, HDR or the host's own.
    pub textures: Textures,
}

impl Default for Maps {
    fn default() -> Self {
        Self {
            color: None,
            color_strength: 1.0,
            normal: None,
            normal_convention: NormalConvention::default(),
            normal_strength: 1.0,
            orm: None,
            roughness: None,
            metalness: None,
            orm_strength: 1.0,
            emission: None,
            emission_strength: 1.0,
            slices: None,
            occlusion_strength: 1.0,
            roughness_strength: 1.0,
            metalness_strength: 1.0,
            hole: None,
            parallax: None,
            parallax_scale: 0.1,
            parallax_surface: 1.0,
            filter: PatternFilter::default(),
            textures: Textures::default(),
        }
    }
}

impl From<Picture> for Maps {
    fn from(color: Picture) -> Self {
        Self { color: Some(color), ..Self::default() }
    }
}

impl From<Texture> for Maps {
    fn from(color: Texture) -> Self {
        Self { textures: Textures { color: Some(color), ..Textures::default() }, ..Self::default() }
    }
}

/// One map, as it was given.
#[derive(Clone, Copy)]
pub(super) enum Given<'a> {
    Picture(&'a Picture),
    Texture(&'a Texture),
}

impl<'a> Given<'a> {
    /// The picture that the RGBA atlas holds of it.
    pub(super) fn picture(self) -> Option<&'a Picture> {
        match self {
            Self::Picture(picture) => Some(picture),
            Self::Texture(Texture::Host(texture)) => texture.stand_in.as_ref(),
            Self::Texture(_) => None,
        }
    }
}

/// The maps of a pattern. Of those that are there, the first is the mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Color,
    Normal,
    Orm,
    Emission,
    Hole,
    Parallax,
}

impl Role {
    pub(crate) const ALL: [Self; 6] =
        [Self::Color, Self::Normal, Self::Orm, Self::Emission, Self::Hole, Self::Parallax];

    pub(crate) fn name(self) -> &'static str {
        ["color", "normal", "orm", "emission", "hole", "parallax"][self as usize]
    }

    /// Whether it holds colours, and not numbers.
    pub(crate) fn is_light(self) -> bool {
        matches!(self, Self::Color | Self::Emission)
    }
}

fn check_heights(size: UVec2, heights: &[f32]) -> Result<()> {
    let (expected, count) = (checked_size(size)?.element_product() as usize, heights.len());
    ensure!(count == expected, "there are {count} heights for {}×{} texels", size.x, size.y);
    ensure!(heights.iter().all(|height| height.abs() <= MAX_RELIEF), "a height must be a number within ±{MAX_RELIEF}");
    Ok(())
}

impl Maps {
    /// Sets the normals from heights, rows from the top, each as a fraction of half the shorter side.
    pub fn with_heights(self, size: UVec2, heights: &[f32]) -> Result<Self> {
        check_heights(size, heights)?;
        let last = size - 1;
        let height = |at: UVec2| heights[(at.y * size.x + at.x) as usize];
        let normal = Picture::from_fn(size, |x, y| {
            // Sobel's weights across the slope, which soften the steps of an 8-bit height map.
            let along = |step: UVec2| {
                let rise = |at: UVec2| {
                    let (before, after) = (at.saturating_sub(step), (at + step).min(last));
                    (height(after) - height(before)) / (after - before).max_element().max(1) as f32
                };
                let (at, side) = (UVec2::new(x, y), 1 - step);
                (rise(at.saturating_sub(side)) + 2.0 * rise(at) + rise((at + side).min(last))) / 4.0
            };
            let slope = Vec2::new(along(UVec2::X), -along(UVec2::Y)) * size.min_element() as f32 / 2.0;
            ((-slope).extend(1.0).normalize() * 127.0 + 128.5).extend(255.0).to_array().map(|code| code as u8)
        });
        Ok(Self { normal: Some(normal), normal_convention: NormalConvention::OpenGl, ..self })
    }

    /// Sets the parallax from heights as [`Self::with_heights`] takes them. The mean height along the picture's edge lies in
    /// the surface.
    pub fn with_parallax(self, size: UVec2, heights: &[f32]) -> Result<Self> {
        check_heights(size, heights)?;
        let [low, high] = [f32::min, f32::max].map(|pick| heights.iter().copied().fold(heights[0], pick));
        let codes = heights.iter().map(|height| unorm8((height - low) / (high - low).max(f32::MIN_POSITIVE)));
        let picture = Picture::from_pixels(size, codes.map(|code| [code, code, code, u8::MAX]).collect());
        let is_on_edge = |at: &UVec2| at.min_element() == 0 || at.cmpeq(size - 1).any();
        let edge = coordinates(size).zip(picture.pixels()).filter(|(at, _)| is_on_edge(at));
        let (sum, count) = edge.fold((0.0, 0.0), |(sum, count), (_, pixel)| (sum + f32::from(pixel[0]), count + 1.0));
        Ok(Self { parallax: Some(picture), parallax_scale: high - low, parallax_surface: sum / count / 255.0, ..self })
    }

    fn both(&self, role: Role) -> (&Option<Picture>, &Option<Texture>) {
        match role {
            Role::Color => (&self.color, &self.textures.color),
            Role::Normal => (&self.normal, &self.textures.normal),
            Role::Orm => (&self.orm, &self.textures.orm),
            Role::Emission => (&self.emission, &self.textures.emission),
            Role::Hole => (&self.hole, &self.textures.hole),
            Role::Parallax => (&self.parallax, &self.textures.parallax),
        }
    }

    /// The two fields in which a map can be given.
    pub(crate) fn fields_mut(&mut self, role: Role) -> (&mut Option<Picture>, &mut Option<Texture>) {
        match role {
            Role::Color => (&mut self.color, &mut self.textures.color),
            Role::Normal => (&mut self.normal, &mut self.textures.normal),
            Role::Orm => (&mut self.orm, &mut self.textures.orm),
            Role::Emission => (&mut self.emission, &mut self.textures.emission),
            Role::Hole => (&mut self.hole, &mut self.textures.hole),
            Role::Parallax => (&mut self.parallax, &mut self.textures.parallax),
        }
    }

    pub(super) fn given(&self, role: Role) -> Option<Given<'_>> {
        let (picture, texture) = self.both(role);
        texture.as_ref().map(Given::Texture).or(picture.as_ref().map(Given::Picture))
    }

    /// The map whose alpha masks them all.
    pub(super) fn mask_role(&self) -> Option<Role> {
        Role::ALL.into_iter().find(|&role| role != Role::Parallax && self.given(role).is_some())
    }

    /// The same with plain pictures in place of compressed ones. It fails if it has a texture of another kind.
    #[doc(hidden)]
    pub fn decoded(&self) -> Result<Cow<'_, Self>> {
        let mut decoded = Cow::Borrowed(self);
        for role in Role::ALL {
            let picture = match self.both(role).1 {
                None => continue,
                Some(Texture::Compressed(picture)) if role.is_light() => picture.decode_color(),
                Some(Texture::Compressed(picture)) => picture.decode(),
                Some(_) => {
                    return Err(Error::Invalid(format!(
                        "{} is HDR or the host's, so it cannot be cut up",
                        role.name()
                    )));
                }
            };
            let (plain, texture) = decoded.to_mut().fields_mut(role);
            (*plain, *texture) = (Some(picture), None);
        }
        Ok(decoded)
    }

    pub(super) fn has_orm(&self) -> bool {
        self.given(Role::Orm).is_some() || self.roughness.is_some() || self.metalness.is_some()
    }

    /// The opacities of occlusion, roughness and metalness.
    pub(super) fn orm_strengths(&self) -> Vec3 {
        Vec3::new(self.occlusion_strength, self.roughness_strength, self.metalness_strength) * self.orm_strength
    }

    pub(super) fn features(&self) -> Feature {
        let has = |role: Role| self.given(role).is_some();
        let strengths = self.orm_strengths();
        let mut features = Feature::empty();
        features.set(Feature::NORMALS, has(Role::Normal));
        features.set(Feature::ORM, self.has_orm());
        features.set(Feature::ORM_STRENGTHS, self.has_orm() && strengths.min_element() < strengths.max_element());
        features.set(Feature::EMISSION, has(Role::Emission));
        features.set(Feature::HOLES, has(Role::Hole));
        features.set(Feature::PARALLAX, has(Role::Parallax));
        features.set(Feature::COLOR_STRENGTH, !has(Role::Color) || self.color_strength != 1.0);
        features.set(Feature::VOLUMES, self.slices.is_some());
        features.set(Feature::NEAREST, self.filter == PatternFilter::Nearest);
        features.set(Feature::DISTANCE_FIELDS, self.filter == PatternFilter::DistanceField);
        for texture in Role::ALL.into_iter().filter_map(|role| self.both(role).1.as_ref()) {
            features |= match texture {
                Texture::Compressed(_) => Feature::COMPRESSED,
                Texture::Host(_) => Feature::HOST_TEXTURES,
                Texture::Hdr(_) => Feature::empty(),
            };
        }
        features
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        ensure!(
            self.mask_role().is_some() || self.has_orm(),
            "it has none of color, text, normal, height, orm, roughness, metalness, emission and hole"
        );
        Role::ALL.into_iter().try_for_each(|role| self.check_map(role))?;
        if self.slices.is_some() {
            let is_alone = Role::ALL[1..].iter().all(|&role| self.given(role).is_none()) && !self.has_orm();
            ensure!(self.color.is_some() && is_alone, "a pattern with slices has a plain color, and no other map");
            require!(
                self.filter == PatternFilter::Linear,
                "filter",
                "must be linear, since the others are only for flat patterns"
            );
        }
        let has = |role: Role| self.given(role).is_some();
        for (name, strength, map, present, range) in [
            ("color", self.color_strength, "color", has(Role::Color), 0.0..=1.0),
            ("normal", self.normal_strength, "normal", has(Role::Normal), -MAX_RELIEF..=MAX_RELIEF),
            ("orm", self.orm_strength, "orm", self.has_orm(), 0.0..=1.0),
            ("occlusion", self.occlusion_strength, "orm", self.has_orm(), 0.0..=1.0),
            ("roughness", self.roughness_strength, "orm", self.has_orm(), 0.0..=1.0),
            ("metalness", self.metalness_strength, "orm", self.has_orm(), 0.0..=1.0),
            ("emission", self.emission_strength, "emission", has(Role::Emission), 0.0..=MAX_COMPONENT),
        ] {
            let key = format!("{name}_strength");
            require!(present || strength == 1.0 || strength == 0.0, &key, "is {strength}, but there is no {map}");
            within(&key, strength, range)?;
        }
        within("roughness", self.roughness.unwrap_or(0.0), 0.0..=1.0)?;
        within("metalness", self.metalness.unwrap_or(0.0), 0.0..=1.0)?;
        within("parallax_scale", self.parallax_scale, -MAX_RELIEF..=MAX_RELIEF)?;
        within("parallax_surface", self.parallax_surface, 0.0..=1.0)
    }

    fn check_map(&self, role: Role) -> Result<(), Mistake> {
        let name = role.name();
        match self.both(role) {
            (Some(picture), texture) => {
                require!(texture.is_none(), name, "is given both as a picture and as a texture");
                checked_size(picture.size())?;
            }
            (None, Some(Texture::Host(texture))) => texture.check().at(name)?,
            (None, Some(Texture::Hdr(picture))) => {
                require!(role == Role::Emission, name, "is HDR, which only emission may be");
                let (peak, strength) = (picture.peak(), self.emission_strength);
                require!(
                    peak * strength <= MAX_COMPONENT,
                    "emission_strength",
                    "is {strength}, and the picture reaches {peak}: their product may be {MAX_COMPONENT} at most"
                );
            }
            (None, Some(Texture::Compressed(_)) | None) => {}
        }
        Ok(())
    }
}
