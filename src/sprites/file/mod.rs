//! The sprite file, as docs/games.md describes it. Sprites are rows of words, stored column by column. A column that is the
//! same in all rows is stored once, and the others one byte plane after another, which deflate compresses best.

mod ribbons;
mod row;
mod tables;

use row::{CENTER_COLUMNS, COLUMNS, Row};
use tables::Names;
pub(crate) use tables::Tables;

use super::stored::StoredSprites;
use super::{Lifetime, Patterns, Ribbon, Sprite};
use crate::base::error::ensure;
use crate::base::packed::Format;
use crate::surface::Mesh;
use crate::{Error, Result};

const FORMAT: Format = Format { name: "sprite file", magic: *b"TXSPRITE", version: 1 };
/// The header has a bit for each column, in this many words.
const COLUMN_WORDS: usize = COLUMNS.div_ceil(32);

type Words = [u32; COLUMNS];

/// The file for some sprites and ribbons of a layer on `mesh`, each from the bottom one up.
pub(crate) fn encode(
    sprites: impl ExactSizeIterator<Item = Sprite> + Clone,
    ribbons: &[Ribbon],
    patterns: &Patterns,
    mesh: Option<&Mesh>,
) -> Result<Vec<u8>> {
    let mut tables = Tables::default();
    let mut words_of = |sprite: Sprite| -> Words { bytemuck::cast(Row::new(&sprite, &mut tables)) };
    let first = sprites.clone().next().map_or([0; COLUMNS], &mut words_of);
    // With the centres always stored, a small file cannot ask for millions of sprites.
    let mut varies: [bool; COLUMNS] = std::array::from_fn(|column| CENTER_COLUMNS.contains(&column));
    for words in sprites.clone().map(&mut words_of) {
        (0..COLUMNS).for_each(|column| varies[column] |= words[column] != first[column]);
    }
    let varying: Vec<usize> = (0..COLUMNS).filter(|&column| varies[column]).collect();
    let mut planes = vec![0; 4 * varying.len() * sprites.len()];
    for (number, words) in sprites.clone().map(&mut words_of).enumerate() {
        for (plane, byte) in varying.iter().flat_map(|&column| words[column].to_le_bytes()).enumerate() {
            planes[plane * sprites.len() + number] = byte;
        }
    }
    let ribbons = ribbons.iter().map(|ribbon| ribbons::to_words(ribbon, &mut tables)).collect();
    let mut body = tables.to_bytes(patterns, mesh, ribbons)?;
    let mut header = [0; 2 + COLUMN_WORDS];
    header[0] = sprites.len() as u32;
    header[1] = body.len().try_into().map_err(|_| Error::Limit("the patterns' names take over 4 GiB".into()))?;
    varying.iter().for_each(|column| header[2 + column / 32] |= 1 << (column % 32));
    body.extend(first.iter().flat_map(|word| word.to_le_bytes()).chain(planes));
    Ok(FORMAT.seal(&header, &body))
}

/// A file that is whole, and has been inflated.
pub(crate) struct SpriteFile {
    count: usize,
    /// The columns that have a value for each sprite.
    varying: Vec<usize>,
    names: Names,
    /// The first sprite's words, and then the byte planes.
    rows: Vec<u8>,
}

impl SpriteFile {
    /// It may have at most `max_count` sprites.
    pub(crate) fn open(bytes: &[u8], max_count: usize) -> Result<Self> {
        let opened = FORMAT.open::<{ 2 + COLUMN_WORDS }>(bytes)?;
        let [count, table_bytes] = [opened.words[0], opened.words[1]].map(|word| word as usize);
        let varying: Vec<usize> =
            (0..32 * COLUMN_WORDS).filter(|column| opened.words[2 + column / 32] >> (column % 32) & 1 == 1).collect();
        let has_centers = CENTER_COLUMNS.into_iter().all(|column| varying.contains(&column));
        if !has_centers || varying.last().is_some_and(|&last| last >= COLUMNS) {
            return Err(FORMAT.damaged());
        }
        if count > max_count {
            return Err(Error::Limit(format!("the sprite file has {count} sprites, and the limit is {max_count}")));
        }
        let length = table_bytes as u64 + size_of::<Words>() as u64 + 4 * varying.len() as u64 * count as u64;
        let mut rows = opened.body(length.try_into().map_err(|_| FORMAT.damaged())?)?;
        let names = Names::parse(rows.drain(..table_bytes).as_slice()).ok_or_else(|| FORMAT.damaged())?;
        Ok(Self { count, varying, names, rows })
    }

    /// Finds what it names, for a layer on `mesh`.
    pub(crate) fn tables(&self, patterns: &mut Patterns, mesh: Option<&Mesh>) -> Result<Tables> {
        self.names.resolve(patterns, mesh)
    }

    /// Its ribbons, which have not been checked.
    pub(crate) fn ribbons(&self, tables: &Tables) -> Result<Vec<Ribbon>> {
        self.names
            .ribbons
            .iter()
            .map(|words| ribbons::from_words(words, tables).ok_or_else(|| FORMAT.damaged()))
            .collect()
    }

    /// Its sprites, which have not been checked, with `time_shift` added to the start of each lifetime.
    pub(crate) fn sprites<'a>(&'a self, tables: &'a Tables, time_shift: f64) -> Result<FileSprites<'a>> {
        ensure!(time_shift.is_finite(), "time_shift is {time_shift}: it must be a number");
        Ok(FileSprites { file: self, tables, time_shift })
    }
}

/// A file's sprites, with what their names stand for.
pub(crate) struct FileSprites<'a> {
    file: &'a SpriteFile,
    tables: &'a Tables,
    time_shift: f64,
}

impl std::fmt::Debug for FileSprites<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} stored sprites", self.file.count)
    }
}

impl StoredSprites for FileSprites<'_> {
    fn len(&self) -> usize {
        self.file.count
    }

    fn get(&self, number: usize) -> Result<Sprite> {
        let SpriteFile { count, varying, rows, .. } = self.file;
        let (first, planes) = rows.split_at(size_of::<Words>());
        let mut words: Words = std::array::from_fn(|column| u32::from_le_bytes(first.as_chunks().0[column]));
        for (place, &column) in varying.iter().enumerate() {
            words[column] = u32::from_le_bytes(std::array::from_fn(|byte| planes[(4 * place + byte) * count + number]));
        }
        let mut sprite = bytemuck::cast::<Words, Row>(words).sprite(self.tables).ok_or_else(|| FORMAT.damaged())?;
        sprite.animation.lifetime = sprite.animation.lifetime.map(|lifetime| shifted(lifetime, self.time_shift));
        Ok(sprite)
    }
}

/// Times start at 0, so what would lie before that is cut off.
fn shifted(lifetime: Lifetime, shift: f64) -> Lifetime {
    let start = lifetime.start + shift;
    if start >= 0.0 || start.is_nan() {
        return Lifetime { start, ..lifetime };
    }
    let rest = |span: f32| (f64::from(span) + start).max(0.0) as f32;
    Lifetime::new(0.0, rest(lifetime.seconds), rest(lifetime.fade_in), lifetime.fade_out)
}
