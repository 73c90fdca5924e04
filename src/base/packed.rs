//! What our binary files have in common: eight bytes that name the format, its version and some more
//! little-endian words, a body in raw deflate, and the CRC-32 of all that.

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;

use super::error::{Error, Result, ensure};

#[derive(Clone, Copy)]
pub(crate) struct Format {
    /// What a message calls such a file.
    pub(crate) name: &'static str,
    pub(crate) magic: [u8; 8],
    pub(crate) version: u32,
}

/// A file that is whole, with `N` words after its version.
pub(crate) struct Opened<'a, const N: usize> {
    pub(crate) words: [u32; N],
    pub(crate) checksum: u32,
    format: Format,
    deflated: &'a [u8],
}

impl Format {
    pub(crate) fn seal(self, words: &[u32], body: &[u8]) -> Vec<u8> {
        let mut bytes = self.magic.to_vec();
        bytes.extend([self.version].iter().chain(words).flat_map(|word| word.to_le_bytes()));
        bytes.extend(compress_to_vec(body, 4));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The version that a file says it has, whether it is whole or not.
    pub(crate) fn version_of(self, bytes: &[u8]) -> Option<u32> {
        bytes.get(self.magic.len()..)?.first_chunk().copied().map(u32::from_le_bytes)
    }

    pub(crate) fn open<const N: usize>(self, bytes: &[u8]) -> Result<Opened<'_, N>> {
        let Self { name, magic, version } = self;
        ensure!(magic.starts_with(&bytes[..bytes.len().min(magic.len())]), "it is not a {name}");
        let header = magic.len() + 4 * (N + 1);
        let (checked, sum) =
            bytes.split_last_chunk().filter(|(rest, _)| rest.len() >= header).ok_or_else(|| self.damaged())?;
        let (word, checksum) =
            (|index: usize| u32::from_le_bytes(checked[magic.len()..].as_chunks().0[index]), u32::from_le_bytes(*sum));
        ensure!(
            word(0) == version,
            "the {name}'s version is {}, but this texsprite reads only up to version {version}",
            word(0)
        );
        if crc32fast::hash(checked) != checksum {
            return Err(self.damaged());
        }
        Ok(Opened {
            words: std::array::from_fn(|index| word(index + 1)),
            checksum,
            format: self,
            deflated: &checked[header..],
        })
    }

    pub(crate) fn damaged(self) -> Error {
        Error::Invalid(format!("the {} is cut short or damaged", self.name))
    }
}

impl<const N: usize> Opened<'_, N> {
    /// The body, which must have this length.
    pub(crate) fn body(&self, length: usize) -> Result<Vec<u8>> {
        let body = decompress_to_vec_with_limit(self.deflated, length).ok();
        body.filter(|body| body.len() == length).ok_or_else(|| self.format.damaged())
    }
}
