//! What a file's sprites refer to by number: patterns, flipbooks and sets of parts. Handles hold only in one process, so the
//! file has names.

use std::hash::Hash;
use std::ops::Range;

use hashbrown::HashMap;

use crate::sprites::{FlipbookId, PatternId, Patterns};
use crate::surface::{Mesh, Parts};
use crate::{Error, Result};

/// Different values, in the order in which they first came.
pub(super) struct Numbered<T> {
    values: Vec<T>,
    /// Only writing fills it.
    places: HashMap<T, u32>,
}

impl<T> Default for Numbered<T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T> From<Vec<T>> for Numbered<T> {
    fn from(values: Vec<T>) -> Self {
        Self { values, places: HashMap::new() }
    }
}

impl<T: Copy + Eq + Hash> Numbered<T> {
    pub(super) fn place_of(&mut self, value: T) -> u32 {
        *self.places.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }

    pub(super) fn at(&self, place: u32) -> Option<T> {
        self.values.get(place as usize).copied()
    }
}

#[derive(Default)]
pub(crate) struct Tables {
    pub(super) patterns: Numbered<PatternId>,
    pub(super) flipbooks: Numbered<FlipbookId>,
    pub(super) parts: Numbered<Parts>,
}

impl Tables {
    /// The words of any ribbons follow the tables.
    pub(super) fn to_bytes(&self, patterns: &Patterns, mesh: Option<&Mesh>, ribbons: Vec<Vec<u32>>) -> Result<Vec<u8>> {
        let names =
            |ids: &[PatternId]| ids.iter().map(|&id| patterns.name(id).map(String::from)).collect::<Result<_>>();
        let flipbooks = self.flipbooks.values.iter().map(|&flipbook| names(patterns.frames(flipbook)?));
        let names = Names {
            patterns: names(&self.patterns.values)?,
            flipbooks: flipbooks.collect::<Result<_>>()?,
            parts: self.parts.values.iter().map(|&parts| StoredParts::new(parts, mesh)).collect::<Result<_>>()?,
            ribbons,
        };
        let mut bytes = Vec::new();
        names.patterns.write(&mut bytes);
        names.flipbooks.write(&mut bytes);
        names.parts.write(&mut bytes);
        if !names.ribbons.is_empty() {
            names.ribbons.write(&mut bytes);
        }
        Ok(bytes)
    }
}

/// The tables as a file has them.
pub(super) struct Names {
    patterns: Vec<String>,
    flipbooks: Vec<Vec<String>>,
    parts: Vec<StoredParts>,
    pub(super) ribbons: Vec<Vec<u32>>,
}

impl Names {
    pub(super) fn parse(mut bytes: &[u8]) -> Option<Self> {
        let bytes = &mut bytes;
        let names = Self {
            patterns: Stored::read(bytes)?,
            flipbooks: Stored::read(bytes)?,
            parts: Stored::read(bytes)?,
            ribbons: if bytes.is_empty() { Vec::new() } else { Stored::read(bytes)? },
        };
        bytes.is_empty().then_some(names)
    }

    pub(super) fn resolve(&self, patterns: &mut Patterns, mesh: Option<&Mesh>) -> Result<Tables> {
        let ids = |names: &Vec<String>| names.iter().map(|name| patterns.id(name)).collect::<Result<Vec<_>>>();
        let (own, frames) = (ids(&self.patterns)?, self.flipbooks.iter().map(ids).collect::<Result<Vec<_>>>()?);
        let parts = self.parts.iter().map(|parts| parts.resolve(mesh)).collect::<Result<Vec<_>>>()?;
        let flipbooks = frames.iter().map(|frames| patterns.flipbook(frames)).collect::<Result<Vec<_>>>()?;
        Ok(Tables { patterns: own.into(), flipbooks: flipbooks.into(), parts: parts.into() })
    }
}

/// By names where the mesh has some for just these parts, since those outlast a new export of it. Otherwise by numbers.
/// With neither, it is all parts.
struct StoredParts {
    names: Vec<String>,
    /// In order.
    numbers: Vec<Range<u32>>,
}

impl StoredParts {
    fn new(parts: Parts, mesh: Option<&Mesh>) -> Result<Self> {
        let table = mesh.map(|mesh| &*mesh.part_table);
        Ok(match table.and_then(|table| table.own_names_of(parts).ok()?) {
            Some(names) => Self { names, numbers: Vec::new() },
            None => Self {
                names: Vec::new(),
                numbers: parts.resolve(table)?.map_or(Vec::new(), |set| set.ranges().to_vec()),
            },
        })
    }

    fn resolve(&self, mesh: Option<&Mesh>) -> Result<Parts> {
        match (mesh, &self.names[..], &self.numbers[..]) {
            (_, [], []) => Ok(Parts::ALL),
            (Some(mesh), [], ranges) => mesh.parts(ranges.iter().cloned().flatten()),
            (Some(mesh), names, _) => mesh.parts_named(names),
            (None, [], [range]) if range.len() == 1 => Ok(Parts::one(range.start)),
            (None, ..) => {
                Err(Error::Invalid("the file's sprites keep to parts of a mesh, and the layer has none".into()))
            }
        }
    }
}

/// A value as little-endian words. A list or a string starts with its length.
trait Stored: Sized {
    fn write(&self, bytes: &mut Vec<u8>);
    fn read(bytes: &mut &[u8]) -> Option<Self>;
}

impl Stored for u32 {
    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_le_bytes());
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        bytes.split_off(..size_of::<Self>())?.try_into().ok().map(Self::from_le_bytes)
    }
}

impl Stored for String {
    fn write(&self, bytes: &mut Vec<u8>) {
        (self.len() as u32).write(bytes);
        bytes.extend(self.bytes());
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let length = u32::read(bytes)? as usize;
        str::from_utf8(bytes.split_off(..length)?).ok().map(Self::from)
    }
}

impl<T: Stored> Stored for Vec<T> {
    fn write(&self, bytes: &mut Vec<u8>) {
        (self.len() as u32).write(bytes);
        self.iter().for_each(|item| item.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        (0..u32::read(bytes)?).map(|_| T::read(bytes)).collect()
    }
}

impl Stored for Range<u32> {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.start.write(bytes);
        self.end.write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(u32::read(bytes)?..u32::read(bytes)?).filter(|range| !range.is_empty())
    }
}

impl Stored for StoredParts {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.names.write(bytes);
        self.numbers.write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let parts = Self { names: Stored::read(bytes)?, numbers: Stored::read(bytes)? };
        parts.numbers.is_sorted_by(|a, b| a.end < b.start).then_some(parts)
    }
}
