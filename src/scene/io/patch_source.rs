//! The files that a patch set is made from.

use std::path::Path;

use super::Source;
use super::files::{read, write_atomically};
use super::images::load_color;
use crate::base::mistake::within;
use crate::patches::{PatchSet, Preparation, Sample};
use crate::sprites::Maps;
use crate::{Error, Picture, Result};

/// A sample's files, and how it is cut up. Start from [`Self::new`], and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Photograph {
    /// A built-in one brings its normals.
    pub color: Source,
    /// A normal map of the same size.
    pub normal: Option<Source>,
    /// A roughness map of the same size.
    pub roughness: Option<Source>,
    /// How many patches and contents.
    pub preparation: Preparation,
}

impl Photograph {
    /// Colour alone, with the default preparation.
    pub fn new(color: Source) -> Self {
        Self { color, normal: None, roughness: None, preparation: Preparation::default() }
    }

    pub(super) fn maps(&self) -> [Option<&Source>; 3] {
        [Some(&self.color), self.normal.as_ref(), self.roughness.as_ref()]
    }
}

/// Where a patch set comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PatchSource {
    /// One that is still to be cut up.
    Photograph(Photograph),
    /// The colours of square tiles.
    Tiles(Vec<Source>),
    /// What [`PatchSet::save`] wrote.
    Prepared(std::path::PathBuf),
}

impl PatchSource {
    /// Reads the files, and prepares the set if it is not.
    pub fn load(&self, progress: &(dyn Fn(f32) + Sync)) -> Result<PatchSet> {
        self.load_with_warnings(progress, &mut Vec::new())
    }

    /// The same, and adds a warning for each colour profile that cannot be used.
    #[doc(hidden)]
    pub fn load_with_warnings(&self, progress: &(dyn Fn(f32) + Sync), warnings: &mut Vec<String>) -> Result<PatchSet> {
        let mut maps = |source: &Source| match source {
            Source::Builtin(name) => Maps::builtin(name),
            Source::File(path) => load_color(path, warnings).map(Maps::from),
        };
        let color_of = |maps: Maps| maps.color.ok_or_else(|| Error::Invalid("a built-in pattern has no colour".into()));
        match self {
            Self::Photograph(Photograph { color, normal, roughness, preparation }) => {
                let mut sample = maps(color)?;
                let (own, color) = (sample.normal.take(), color_of(sample)?);
                let normals = |source: &Source| match source {
                    Source::Builtin(name) => Maps::builtin(name)?
                        .normal
                        .ok_or_else(|| Error::Invalid(format!("the built-in pattern {name:?} has no normals"))),
                    Source::File(path) => Picture::load(path),
                };
                let values = |source: &Source| match source {
                    Source::Builtin(name) => color_of(Maps::builtin(name)?),
                    Source::File(path) => Picture::load(path),
                };
                let (normal, roughness) =
                    (normal.as_ref().map(normals).transpose(), roughness.as_ref().map(values).transpose());
                PatchSet::prepare(
                    &Sample { color, normal: normal?.or(own), roughness: roughness? },
                    preparation,
                    progress,
                )
            }
            Self::Tiles(tiles) => {
                within("the number of tiles", tiles.len(), 1..=PatchSet::MAX_CONTENTS as usize)?;
                PatchSet::from_tiles(
                    &tiles.iter().map(|tile| color_of(maps(tile)?).map(Sample::from)).collect::<Result<Vec<_>>>()?,
                )
            }
            Self::Prepared(path) => PatchSet::from_bytes(&read(path)?).map_err(|error| Error::file(path, error)),
        }
    }

    pub(super) fn files(&self) -> Vec<&Path> {
        match self {
            Self::Photograph(own) => own.maps().into_iter().flatten().filter_map(Source::file).collect(),
            Self::Tiles(tiles) => tiles.iter().filter_map(Source::file).collect(),
            Self::Prepared(path) => vec![path],
        }
    }
}

impl PatchSet {
    /// Writes [`Self::to_bytes`], whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| out.write_all(&self.to_bytes()))
    }
}
