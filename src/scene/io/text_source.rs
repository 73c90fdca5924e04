//! The string and the font file that a pattern of text is made from.

use std::path::PathBuf;

use super::files::read;
use crate::base::mistake::{Locate, Mistake};
use crate::sprites::{Maps, Text, TextAlign};

/// A [`Text`] that can be saved. Start from [`Self::new`], and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextSource {
    /// It may have several lines.
    pub string: String,
    /// A TrueType or OpenType file. Default: none, which is the built-in font.
    pub font: Option<PathBuf>,
    /// Default: centred.
    pub align: TextAlign,
}

impl TextSource {
    /// The defaults for a string.
    pub fn new(string: impl Into<String>) -> Self {
        Self { string: string.into(), font: None, align: TextAlign::default() }
    }

    pub(super) fn maps(&self) -> Result<Maps, Mistake> {
        let font = self.font.as_deref().map(read).transpose().at("font")?;
        Text { string: &self.string, font: font.as_deref(), align: self.align }.maps().about("text")
    }
}
