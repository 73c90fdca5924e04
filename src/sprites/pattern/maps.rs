//! The maps that a pattern is made from, and how each is encoded for the atlas.

use std::convert::identity;

use glam::{UVec2, Vec2, Vec3, Vec4, Vec4Swizzles};

use super::image::{Image, checked_size};
use crate::abi::patterns::{ImageFlag, NORMAL_ZERO};
use crate::abi::store::Feature;
use crate::base::color::{MAX_COMPONENT, decode_straight, premultiply};
use crate::base::error::ensure;
use crate::base::mistake::{Mistake, require, within};
use crate::{Picture, Result};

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
    /// Multiplies the slopes, from 0 to 16. Under 1, the normal map below shows in part. Default: 1.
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
        }
    }
}

impl From<Picture> for Maps {
    fn from(color: Picture) -> Self {
        Self { color: Some(color), ..Self::default() }
    }
}

impl Maps {
    /// Sets the normals from heights, rows from the top, each as a fraction of half the shorter side.
    pub fn with_heights(self, size: UVec2, heights: &[f32]) -> Result<Self> {
        let (last, count) = (checked_size(size)? - 1, heights.len());
        ensure!(count == size.element_product() as usize, "there are {count} heights for {}×{} texels", size.x, size.y);
        ensure!(heights.iter().all(|height| height.abs() <= 16.0), "a height must be a number within ±16");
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

    /// The maps that are set, the colour first.
    pub(super) fn sources(&self) -> impl Iterator<Item = &Picture> {
        [&self.color, &self.normal, &self.orm, &self.emission].into_iter().flatten()
    }

    fn has_orm(&self) -> bool {
        self.orm.is_some() || self.roughness.is_some() || self.metalness.is_some()
    }

    pub(super) fn features(&self) -> Feature {
        let mut features = Feature::empty();
        features.set(Feature::NORMALS, self.normal.is_some());
        features.set(Feature::ORM, self.has_orm());
        features.set(Feature::EMISSION, self.emission.is_some());
        features.set(Feature::COLOR_STRENGTH, self.color.is_none() || self.color_strength != 1.0);
        features.set(Feature::VOLUMES, self.slices.is_some());
        features
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        ensure!(
            self.sources().next().is_some() || self.has_orm(),
            "it has none of color, normal, height, orm, roughness, metalness and emission"
        );
        self.sources().try_for_each(|picture| checked_size(picture.size()).map(drop))?;
        ensure!(
            self.slices.is_none() || self.color.is_some() && self.sources().count() == 1 && !self.has_orm(),
            "a pattern with slices has a color, and no other map"
        );
        for (name, strength, present) in [
            ("color", self.color_strength, self.color.is_some()),
            ("normal", self.normal_strength, self.normal.is_some()),
            ("orm", self.orm_strength, self.has_orm()),
            ("emission", self.emission_strength, self.emission.is_some()),
        ] {
            require!(
                present || strength == 1.0 || strength == 0.0,
                format_args!("{name}_strength"),
                "is {strength}, but there is no {name}"
            );
        }
        within("color_strength", self.color_strength, 0.0..=1.0)?;
        within("normal_strength", self.normal_strength, 0.0..=16.0)?;
        within("roughness", self.roughness.unwrap_or(0.0), 0.0..=1.0)?;
        within("metalness", self.metalness.unwrap_or(0.0), 0.0..=1.0)?;
        within("orm_strength", self.orm_strength, 0.0..=1.0)?;
        within("emission_strength", self.emission_strength, 0.0..=MAX_COMPONENT)
    }

    /// The colour and each map, and the mean alpha.
    pub(super) fn images(&self) -> (Vec<Image>, f32) {
        let white = Picture::from_fn(UVec2::ONE, |_, _| [255; 4]);
        let mask = self.sources().next().unwrap_or(&white);
        let strength = if self.color.is_some() { self.color_strength } else { 0.0 };
        let color = |index: usize| premultiply(decode_straight(mask.pixels()[index]));
        let (mut first, mean) = Image::new(mask.size(), strength, color, identity);

        // A map of the mask's size weights its texels by the mask, so that transparent ones stay out of its MIP levels.
        let map = |picture: &Picture, strength: f32, value: &dyn Fn([u8; 4]) -> Vec3, finish: fn(Vec4) -> Vec4| {
            let weights = (picture.size() == mask.size()).then(|| mask.pixels());
            let weight = |index: usize| weights.map_or(1.0, |mask| f32::from(mask[index][3]) / 255.0);
            let texel = |index: usize| value(picture.pixels()[index]).extend(1.0) * weight(index);
            Image::new(picture.size(), strength, texel, finish).0
        };
        let green = if self.normal_convention == NormalConvention::DirectX { -1.0 } else { 1.0 };
        let (roughness, metalness) = if self.orm.is_some() { (1.0, 1.0) } else { (0.5, 0.0) };
        let factors = Vec3::new(1.0, self.roughness.unwrap_or(roughness), self.metalness.unwrap_or(metalness));
        let orm = |[r, g, b, _]: [u8; 4]| Vec3::new(r.into(), g.into(), b.into()) / 255.0 * factors;
        let emission_value = |texel: [u8; 4]| decode_straight(texel).truncate();
        let [normal, orm, emission] = [
            self.normal.as_ref().map(|picture| {
                map(picture, self.normal_strength, &|texel| normal_moments(texel, green), mean_and_variance)
            }),
            self.has_orm().then(|| map(self.orm.as_ref().unwrap_or(&white), self.orm_strength, &orm, identity)),
            self.emission.as_ref().map(|picture| map(picture, self.emission_strength, &emission_value, identity)),
        ];
        first.flags = ImageFlag::COLOR;
        first.flags.set(ImageFlag::NORMAL, normal.is_some());
        first.flags.set(ImageFlag::ORM, orm.is_some());
        first.flags.set(ImageFlag::EMISSION, emission.is_some());
        ([Some(first), normal, orm, emission].into_iter().flatten().collect(), mean.w)
    }
}

/// A normal's x and y, and the sum of their squares.
fn normal_moments([r, g, b, _]: [u8; 4], green: f32) -> Vec3 {
    let normal = (Vec3::new(r.into(), g.into(), b.into()) - 128.0) / 127.0;
    // A map with two channels leaves blue empty.
    let xy = if normal.z > 0.0 { normal.normalize().truncate() } else { normal.truncate().clamp_length_max(1.0) };
    Vec3::new(xy.x, xy.y * green, xy.length_squared())
}

/// From a weighted sum of [`normal_moments`] to what is stored: the mean normal's x and y, and their variance, which the
/// shader turns into roughness.
fn mean_and_variance(sum: Vec4) -> Vec4 {
    let mean = sum / sum.w;
    (NORMAL_ZERO + mean.xy() * (1.0 - NORMAL_ZERO)).extend((mean.z - mean.xy().length_squared()).max(0.0)).extend(1.0)
        * sum.w
}
