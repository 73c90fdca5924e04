//! Overwriting a rectangle of a pattern.

use glam::UVec2;

use super::Pattern;
use super::map::{Map, Source, is_weighted, sums};
use super::maps::{Given, Maps, Role};
use super::rectangle::Rectangle;
use crate::abi::patterns::ImageFlag;
use crate::base::error::ensure;
use crate::{Error, Picture, Result};

/// New texels for a part of one of a pattern's maps.
struct Patch<'a> {
    /// The index of the map.
    map: usize,
    area: Rectangle,
    picture: &'a Picture,
}

/// A change that was checked against a pattern, and cannot fail any more.
pub(super) struct Overwrite<'a> {
    /// The first is for the mask.
    patches: Vec<Patch<'a>>,
}

impl<'a> Overwrite<'a> {
    /// As for `Patterns::replace_rectangle`.
    pub(super) fn new(pattern: &Pattern, corner: UVec2, maps: &'a Maps) -> Result<Self> {
        ensure!(pattern.has_texels, "its texels were dropped from the CPU, so it can only be replaced whole");
        let is_plain =
            |map: &Map| matches!(map.source, Source::Plain) && (map.role.is_some() || map.size() == UVec2::ONE);
        let mask_role = pattern.maps[0].role.filter(|_| pattern.maps.iter().all(is_plain)).ok_or_else(|| {
            Error::Invalid(
                "only a flat pattern of plain pictures can be replaced by a rectangle: replace it whole".into(),
            )
        })?;
        for role in Role::ALL {
            let (name, given) = (role.name(), maps.given(role));
            ensure!(!matches!(given, Some(Given::Texture(_))), "{name} must be a plain picture");
            ensure!(given.is_none() || pattern.maps.iter().any(|map| map.role == Some(role)), "it has no {name}");
        }
        let picture = |role: Role| maps.given(role).and_then(Given::picture);
        let mask = picture(mask_role).ok_or_else(|| Error::Invalid(format!("{} must be given", mask_role.name())))?;
        let (whole, area) = (pattern.size(), Rectangle::new(corner, mask.size()));
        ensure!(
            mask.size().min_element() > 0 && area.max.cmple(whole).all(),
            "a rectangle of {}×{} at {corner} is empty, or not within its {}×{} texels",
            mask.size().x,
            mask.size().y,
            whole.x,
            whole.y
        );

        let mut patches = Vec::new();
        for (index, map) in pattern.maps.iter().enumerate() {
            let Some(role) = map.role else { continue };
            let (name, own_area) = (role.name(), area.stretched(whole, map.size()));
            let Some(picture) = picture(role) else {
                // Its texels are multiplied by the mask, and those under clear ones are not kept.
                ensure!(!is_weighted(map.flag) || map.size() != whole, "{name} must be given too");
                continue;
            };
            let (needed, given) = (own_area.size(), picture.size());
            ensure!(given == needed, "{name} must be {}×{}, not {}×{}", needed.x, needed.y, given.x, given.y);
            patches.push(Patch { map: index, area: own_area, picture });
        }
        Ok(Self { patches })
    }

    /// Returns the rectangle, in the texels of the pattern's colour.
    pub(super) fn apply(self, pattern: &mut Pattern) -> Rectangle {
        let (Patch { area, picture: mask, .. }, whole) = (&self.patches[0], pattern.size());
        for patch in &self.patches {
            let Map { flag, encoding, image, .. } = &mut pattern.maps[patch.map];
            let mask = (image.extent == whole).then_some(*mask);
            image.write(patch.area, sums(patch.picture, *flag, *encoding, mask), *encoding);
            if *flag == ImageFlag::COLOR {
                pattern.reach = pattern.reach.max(image.reach(*area));
                pattern.mean_alpha = image.mean_alpha();
            }
        }
        *area
    }
}
