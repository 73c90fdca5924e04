//! The texels that an update uploads, and where each run of them goes.
#![forbid(unsafe_code)]

use std::borrow::Cow;

use glam::{UVec2, uvec2};

use super::free_space::Place;
use super::pieces::{Piece, Texels, corner_beside};
use crate::sprites::{Image, Rectangle};

const CLEAR_AND_MAGENTA: [u8; 8] = [0, 0, 0, 0, 255, 0, 255, 255];

/// A rectangle of one level of an atlas, with its texels.
pub(super) struct Write<'a> {
    pub(super) level: u32,
    pub(super) place: Place,
    /// In whole blocks.
    pub(super) size: UVec2,
    pub(super) bytes: Cow<'a, [u8]>,
}

impl<'a> Piece<'a> {
    /// One write for each of its levels, if it lies at `place`.
    fn writes(&self, place: Place) -> Vec<Write<'a>> {
        let write = |level: u32, size: UVec2, bytes: &'a [u8]| Write {
            level,
            place: Place { corner: place.corner >> level, ..place },
            size: size.map(|side| side.next_multiple_of(self.format.block_side())),
            bytes: bytes.into(),
        };
        match self.texels {
            Texels::Image(image) => self.image_writes(image, place).collect(),
            Texels::Decoded(picture, encoding) => {
                let image = picture.to_image(encoding);
                let owned = |write: Write<'_>| Write { bytes: write.bytes.into_owned().into(), ..write };
                self.image_writes(&image, place).map(owned).collect()
            }
            Texels::Blocks(picture, ref levels) => {
                let of_level =
                    |level: u32| write(level - levels.start, picture.level_size(level), picture.level(level));
                levels.clone().map(of_level).collect()
            }
            Texels::Level(image, level) => image
                .levels()
                .nth(level as usize)
                .map(|(size, texels)| write(0, size, texels.as_flattened()))
                .into_iter()
                .collect(),
            Texels::Placeholders => vec![write(0, self.slot.size, &CLEAR_AND_MAGENTA)],
        }
    }

    fn image_writes<'i>(&self, image: &'i Image, place: Place) -> impl Iterator<Item = Write<'i>> + use<'i> {
        let last_chained = self.slot.last_chained;
        (0..).zip(image.levels()).map(move |(level, (size, texels))| {
            let (level, corner) = match level <= last_chained {
                true => (level, place.corner >> level),
                false => (0, place.corner + corner_beside(image.extent, level)),
            };
            Write { level, place: Place { corner, ..place }, size, bytes: texels.as_flattened().into() }
        })
    }

    /// Adds the writes that go on after its first `sent` bytes, in whole rows, for as long as `budget` is above 0. It takes
    /// them from the budget, and adds them to `sent`. Returns whether the piece is complete.
    pub(super) fn send(&self, place: Place, sent: &mut usize, budget: &mut u64, writes: &mut Vec<Write<'a>>) -> bool {
        if *budget == 0 {
            return false;
        }
        let (mut skipped, block_side) = (*sent, self.format.block_side());
        for Write { level, place, size, bytes } in self.writes(place) {
            if skipped >= bytes.len() {
                skipped -= bytes.len();
                continue;
            }
            let (row_bytes, length) = (self.format.bytes(size.with_y(1)), bytes.len());
            let start = std::mem::take(&mut skipped);
            let bytes = match bytes {
                Cow::Borrowed(bytes) => {
                    let allowed = ((length - start) as u64).min(*budget) as usize;
                    Cow::Borrowed(&bytes[start..start + allowed.next_multiple_of(row_bytes)])
                }
                // What had to be decoded goes whole, or it would be decoded again for each part.
                owned => owned,
            };
            let (count, rows) = (bytes.len(), |bytes: usize| (bytes / row_bytes) as u32 * block_side);
            if count > 0 {
                let place = Place { corner: place.corner + uvec2(0, rows(start)), ..place };
                writes.push(Write { level, place, size: size.with_y(rows(count)), bytes });
            }
            (*sent, *budget) = (*sent + count, budget.saturating_sub(count as u64));
            if start + count < length {
                return false;
            }
        }
        true
    }

    /// Adds the writes for some rectangles of an image's level 0, and for what they touch of its other levels.
    pub(super) fn send_rectangles(&self, place: Place, rectangles: &[Rectangle], writes: &mut Vec<Write<'a>>) {
        for (level, whole) in (0..).zip(self.writes(place)) {
            for area in disjoint(rectangles.iter().map(|area| area.at_level(level))) {
                let offset = |x: u32, y: u32| self.format.bytes(whole.size.with_y(y)) + self.format.bytes(uvec2(x, 1));
                let rows = (area.min.y..area.max.y).map(|y| &whole.bytes[offset(area.min.x, y)..offset(area.max.x, y)]);
                writes.push(Write {
                    level: whole.level,
                    place: Place { corner: whole.place.corner + area.min, ..place },
                    size: area.size(),
                    bytes: rows.collect::<Vec<_>>().concat().into(),
                });
            }
        }
    }
}

/// Rectangles that cover the given ones, and do not overlap. One copy command must not write a texel twice.
fn disjoint(rectangles: impl Iterator<Item = Rectangle>) -> Vec<Rectangle> {
    let mut apart: Vec<Rectangle> = Vec::new();
    for mut area in rectangles {
        while let Some(index) = apart.iter().position(|other| other.overlaps(area)) {
            area = area.union(apart.swap_remove(index));
        }
        apart.push(area);
    }
    apart
}
