//! The file of a prepared set, as docs/patch-textures.md describes it.

use glam::{I8Vec2, IVec2};

use super::PatchSet;
use super::partition::Label;
use super::prefilter::boxes;
use super::set::{LEAST_PATCH, check_tiles};
use super::tile::Tile;
use crate::Result;
use crate::base::packed::Format;

const FORMAT: Format = Format { name: "patch file", magic: *b"TXSPATCH", version: 1 };

impl PatchSet {
    /// The set as a file's bytes: compressed, with a version and a checksum.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut body: Vec<u8> =
            self.offsets.iter().flat_map(|offset| offset.as_u16vec2().to_array()).flat_map(u16::to_le_bytes).collect();
        let label = |label: &Label| [label.patch, label.lift.x as u8, label.lift.y as u8];
        body.extend((0..3).flat_map(|plane| self.labels.iter().map(move |own| label(own)[plane])));
        for (tile, plane) in self.tiles.iter().flat_map(|tile| (0..6).map(move |plane| (tile, plane))) {
            let mut last = 0;
            body.extend(
                tile.texels.iter().map(|texel| texel[plane].wrapping_sub(std::mem::replace(&mut last, texel[plane]))),
            );
        }
        let [patches, contents, tiles] = [self.patches(), self.contents, self.tiles.len()].map(|count| count as u32);
        FORMAT.seal(
            &[
                self.size().x,
                self.size().y,
                patches,
                contents,
                tiles,
                u32::from(self.maps[0]) | u32::from(self.maps[1]) << 1,
            ],
            &body,
        )
    }

    /// The set that wrote these bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let opened = FORMAT.open(bytes)?;
        let [width, height, patches, contents, tiles, maps] = opened.words;
        let is_side = |side: u32| side.is_power_of_two() && (Tile::SIDES[0]..=Tile::SIDES[1]).contains(&side);
        let counts = (1..=Self::MAX_PATCHES).contains(&patches) && (1..=Self::MAX_CONTENTS).contains(&contents);
        if !(is_side(width)
            && is_side(height)
            && counts
            && patches <= width * height / LEAST_PATCH as u32
            && [1, contents].contains(&tiles)
            && maps < 4)
        {
            return Err(FORMAT.damaged());
        }
        check_tiles([width, height].into(), tiles as usize)?;
        let (size, count, listed) =
            (IVec2::new(width as i32, height as i32), (width * height) as usize, (4 * patches * contents) as usize);
        let body = opened.body(listed + count * (3 + 6 * tiles as usize))?;
        let (offsets, planes) = body.split_at(listed);
        let planes: Vec<&[u8]> = planes.chunks(count).collect();
        let offset =
            |&[a, b, c, d]: &[u8; 4]| IVec2::new(u16::from_le_bytes([a, b]).into(), u16::from_le_bytes([c, d]).into());
        let label = |index: usize| Label {
            patch: planes[0][index],
            lift: I8Vec2::new(planes[1][index] as i8, planes[2][index] as i8),
        };
        let tile = |planes: &[&[u8]]| {
            let mut last = [0u8; 6];
            let texel = |index: usize| {
                last = std::array::from_fn(|plane| last[plane].wrapping_add(planes[plane][index]));
                last
            };
            Tile { size, texels: (0..count).map(texel).collect() }
        };
        let set = Self {
            tiles: planes[3..].chunks(6).map(tile).collect(),
            maps: [maps & 1 > 0, maps & 2 > 0],
            labels: (0..count).map(label).collect(),
            offsets: offsets.as_chunks().0.iter().map(offset).collect(),
            contents: contents as usize,
        };
        let is_sound =
            |label: &Label| u32::from(label.patch) < patches && label.lift.as_ivec2().abs().max_element() <= 1;
        let sound = set.offsets.iter().all(|offset| offset.cmplt(size).all()) && set.labels.iter().all(is_sound);
        if sound && boxes(&set).iter().all(|[low, high]| low.cmple(*high).all()) {
            Ok(set)
        } else {
            Err(FORMAT.damaged())
        }
    }
}
