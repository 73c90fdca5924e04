//! A pattern's entry of the pattern table.
#![forbid(unsafe_code)]

use glam::{UVec2, Vec2, Vec3};

use super::formats::{PerFormat, Support};
use super::free_space::Place;
use super::pieces::{self, Piece, Texels};
use crate::abi::patterns::{
    AlphaMode, HEIGHTS_QUAD, ImageContent, ImageFlag, ImageLevels, ImagePage, ImageRecord, ImageSource, ImageStyle,
    LevelPlace, LevelRecord, OrmFactors, PATTERN_QUADS, SETTINGS_QUAD, STAND_IN_DISTANCE,
};
use crate::abi::store::{Feature, Pair, Quad};
use crate::base::color::unorm8;
use crate::sprites::{Encoding, Map, Pattern, Source, last_level};

pub(super) type Entry = [Quad; PATTERN_QUADS as usize];

/// What records depend on, besides their pattern and its places.
pub(super) struct Layout<'a> {
    pub(super) support: &'a Support,
    /// The size of each atlas's pages.
    pub(super) page_sizes: PerFormat<UVec2>,
    /// That of `Piece::placeholders`.
    pub(super) placeholders: Place,
}

/// An [`ImageRecord`] before it is packed.
#[derive(Clone, Copy)]
struct Image {
    location: u32,
    size: UVec2,
    page: u32,
    last: u32,
    last_chained: u32,
}

impl Image {
    fn in_rgba_atlas(place: Place, size: UVec2, last_chained: u32) -> Self {
        Self { location: Pair::word(place.corner.into()), size, page: place.page, last: last_level(size), last_chained }
    }

    fn record(self, strength: f32, flags: ImageFlag, slices_or_style: u32) -> Quad {
        let Self { location, size, page, last, last_chained } = self;
        bytemuck::cast(ImageRecord {
            location,
            size: Pair::word(size.into()),
            page: ImagePage { page, strength: half::f16::from_f32(strength).to_bits().into() }.pack(),
            levels: ImageLevels { last, last_chained, flags: flags.bits(), slices_or_style }.pack(),
        })
    }
}

impl Layout<'_> {
    /// The entry of a pattern that shows nothing.
    pub(super) fn blank_entry(&self) -> Entry {
        let mut entry = Entry::default();
        entry[0] = Image::in_rgba_atlas(self.placeholders, UVec2::ONE, 0).record(1.0, ImageFlag::COLOR, 0);
        entry
    }

    /// A pattern's entry, and the records of its compressed levels, which are to start at the index `first_level`. `places`
    /// has one for each of its pieces.
    pub(super) fn entry(
        &self,
        pattern: &Pattern,
        mut places: impl Iterator<Item = Place>,
        first_level: usize,
    ) -> (Entry, Vec<LevelRecord>) {
        let (mut entry, mut levels, maps) = (Entry::default(), Vec::new(), pattern.maps());
        let flags: ImageFlag = maps.iter().map(|map| map.flag).collect();
        let never_averaged = maps.iter().any(|map| matches!(map.source, Source::Host { has_stand_in: false, .. }));
        entry[SETTINGS_QUAD as usize] = bytemuck::cast(pattern.settings());

        for (number, map) in maps.iter().enumerate() {
            let placed: Vec<(Piece<'_>, Place)> =
                pieces::of_map(map, self.support).into_iter().zip(&mut places).collect();
            let own = match placed.first() {
                Some((Piece { texels: Texels::Image(image), slot, .. }, place)) => {
                    Image::in_rgba_atlas(*place, image.extent, slot.last_chained)
                }
                Some((Piece { texels: Texels::Decoded(picture, _), slot, .. }, place)) => {
                    Image::in_rgba_atlas(*place, picture.size(), slot.last_chained)
                }
                _ => Image::in_rgba_atlas(
                    Place { corner: self.placeholders.corner + UVec2::X, ..self.placeholders },
                    UVec2::ONE,
                    0,
                ),
            };
            if let Source::Slices { size, count } = map.source {
                let level = Image { size, last: (maps.len() - 1 - number) as u32, ..own };
                entry[number] = level.record(map.strength, flags | ImageFlag::SLICES, count);
                continue;
            }

            let is_heights = map.flag == ImageFlag::HEIGHTS;
            let quad = if is_heights { HEIGHTS_QUAD as usize } else { number };
            let nearest = pattern.features().contains(Feature::NEAREST) && !is_heights;
            let source = ImageSource::Atlas as u32;
            let distance_field = pattern.features().contains(Feature::DISTANCE_FIELDS) && map.flag == ImageFlag::COLOR;
            let mut style = ImageStyle {
                nearest,
                distance_field,
                source,
                stands_in_for: source,
                never_averaged,
                ..ImageStyle::default()
            };
            let original = match (&map.source, placed.first()) {
                (Source::Host { texture, .. }, _) => {
                    let last = texture.level_count - 1;
                    Some((
                        ImageSource::Host,
                        Image { location: texture.number, size: texture.size, page: 0, last, last_chained: last },
                    ))
                }
                (Source::Compressed { picture, .. }, Some((Piece { texels: Texels::Blocks(..), slot, .. }, _))) => {
                    let start = levels.len();
                    placed.iter().for_each(|(piece, place)| self.add_levels(piece, *place, &mut levels));
                    let (location, last) = ((first_level + start) as u32, (levels.len() - start - 1) as u32);
                    Some((
                        ImageSource::Compressed,
                        Image { location, size: picture.size(), page: 0, last, last_chained: slot.last_chained },
                    ))
                }
                _ => None,
            };
            if let Some((source, image)) = original {
                let (factors, style_there) = conversion(map, ImageStyle { source: source as u32, ..style });
                entry[quad + STAND_IN_DISTANCE as usize] =
                    Image { page: factors.pack(), ..image }.record(map.strength, flags, style_there.pack());
                style.stands_in_for = source as u32;
            }
            entry[quad] = own.record(map.strength, flags, style.pack());
        }
        (entry, levels)
    }

    /// Adds a record for each level in a piece of a compressed picture.
    fn add_levels(&self, piece: &Piece<'_>, place: Place, records: &mut Vec<LevelRecord>) {
        let texel = self.page_sizes[piece.format as usize].as_vec2().recip();
        let record = |level: u32, span: Vec2| LevelRecord {
            origin: (place.corner.as_vec2() * texel).into(),
            texel_size: (texel * (1 << level) as f32).into(),
            span: span.into(),
            place: LevelPlace { atlas: piece.format as u32, level, page: place.page }.pack(),
            padding: 0,
        };
        match &piece.texels {
            Texels::Blocks(picture, levels) => {
                records.extend(
                    levels.clone().map(|level| record(level - levels.start, picture.level_size(level).as_vec2())),
                );
            }
            Texels::Level(image, level) => records.push(record(0, image.extent.as_vec2() / (1 << level) as f32)),
            Texels::Image(_) | Texels::Decoded(..) | Texels::Placeholders => {}
        }
    }
}

/// What the shader must do to a map that it reads as it was given. The RGBA atlas has all that done already.
fn conversion(map: &Map, style: ImageStyle) -> (OrmFactors, ImageStyle) {
    let (alpha, content, factors) = match (map.encoding, &map.source) {
        (Encoding::Light { .. }, Source::Host { texture, .. }) if map.flag == ImageFlag::COLOR => {
            (texture.alpha, ImageContent::Values, Vec3::ONE)
        }
        (Encoding::Light { alpha, .. }, _) => (alpha, ImageContent::Values, Vec3::ONE),
        (Encoding::Normals { green_is_down: false }, _) => (AlphaMode::Opaque, ImageContent::Normals, Vec3::ONE),
        (Encoding::Normals { green_is_down: true }, _) => {
            (AlphaMode::Opaque, ImageContent::NormalsWithGreenDown, Vec3::ONE)
        }
        (Encoding::Values { factors }, _) => (AlphaMode::Opaque, ImageContent::Values, factors),
    };
    let factors = OrmFactors { roughness: unorm8(factors.y).into(), metalness: unorm8(factors.z).into() };
    (factors, ImageStyle { alpha: alpha as u32, content: content as u32, ..style })
}
