//! glTF's buffers and accessors, read with every offset checked.

use std::borrow::Cow;
use std::cell::Cell;
use std::path::{Component, Path};

use base64::Engine;
use gltf::accessor::{Accessor, DataType, sparse::IndexType};
use gltf::buffer::{Source, View};

use crate::scene::io::files::read;

/// An accessor without a buffer view takes no room in the file, so only a limit bounds it.
const MAX_IMPLICIT_ELEMENTS: usize = 1 << 24;

/// An accessor may be used any number of times, so only a limit bounds what is read in all.
const MAX_NUMBERS: usize = 1 << 29;

/// The buffers, and how many numbers have been read from them.
pub(super) struct Buffers<'a>(Vec<Cow<'a, [u8]>>, Cell<usize>);

impl<'a> Buffers<'a> {
    pub(super) fn load(file: &'a gltf::Gltf, folder: &Path) -> Result<Self, String> {
        let load = |buffer: gltf::Buffer<'_>| {
            let bytes = match buffer.source() {
                Source::Bin => file.blob.as_deref().map(Cow::from).ok_or_else(|| "it has no data".to_owned()),
                Source::Uri(uri) => fetch(uri, folder).map(Cow::from),
            };
            bytes.map_err(|cause| format!("buffer {}: {cause}", buffer.index()))
        };
        file.buffers().map(load).collect::<Result<_, _>>().map(|buffers| Self(buffers, Cell::new(0)))
    }

    /// An accessor's elements of `N` components each, with normalized integers made fractions.
    pub(super) fn read<const N: usize>(&self, accessor: &Accessor<'_>) -> Result<Vec<[f64; N]>, String> {
        self.read_checked(accessor).map_err(|cause| format!("accessor {}: {cause}", accessor.index()))
    }

    /// A view's bytes, if its buffer has them.
    pub(super) fn view(&self, view: &View<'_>) -> Option<&[u8]> {
        self.0.get(view.buffer().index())?.get(view.offset()..)?.get(..view.length())
    }

    fn read_checked<const N: usize>(&self, accessor: &Accessor<'_>) -> Result<Vec<[f64; N]>, String> {
        if accessor.dimensions().multiplicity() != N {
            return Err(format!("it is {:?}, where {N} components are needed", accessor.dimensions()));
        }
        let (kind, count) = ((accessor.data_type(), accessor.normalized()), accessor.count());
        self.1.set(self.1.get().saturating_add(count.saturating_mul(N)));
        if self.1.get() > MAX_NUMBERS {
            return Err(format!("with it, the file asks for more than {MAX_NUMBERS} numbers"));
        }
        let mut elements = match accessor.view() {
            Some(view) => self.elements(&view, accessor.offset(), count, kind)?,
            None if count <= MAX_IMPLICIT_ELEMENTS => vec![[0.0; N]; count],
            None => return Err(format!("it has no data for its {count} elements")),
        };
        if let Some(sparse) = accessor.sparse() {
            let (indices, values) = (sparse.indices(), sparse.values());
            let index_type = match indices.index_type() {
                IndexType::U8 => DataType::U8,
                IndexType::U16 => DataType::U16,
                IndexType::U32 => DataType::U32,
            };
            let indices = self.elements::<1>(&indices.view(), indices.offset(), sparse.count(), (index_type, false))?;
            let values = self.elements(&values.view(), values.offset(), sparse.count(), kind)?;
            for ([index], value) in indices.into_iter().zip(values) {
                *elements.get_mut(index as usize).ok_or("a sparse index is out of range")? = value;
            }
        }
        Ok(elements)
    }

    fn elements<const N: usize>(
        &self,
        view: &View<'_>,
        offset: usize,
        count: usize,
        (kind, normalized): (DataType, bool),
    ) -> Result<Vec<[f64; N]>, String> {
        let stride = view.stride().unwrap_or(N * kind.size()).max(1);
        let bytes = (|| {
            let length =
                count.checked_sub(1).map_or(Some(0), |last| last.checked_mul(stride)?.checked_add(N * kind.size()))?;
            self.view(view)?.get(offset..)?.get(..length)
        })();
        let bytes = bytes.ok_or("its data runs past the end of its buffer")?;
        let component = |at: &[u8]| {
            let (value, one) = match kind {
                DataType::I8 => (f64::from(at[0] as i8), 127.0),
                DataType::U8 => (f64::from(at[0]), 255.0),
                DataType::I16 => (f64::from(i16::from_le_bytes([at[0], at[1]])), 32767.0),
                DataType::U16 => (f64::from(u16::from_le_bytes([at[0], at[1]])), 65535.0),
                DataType::U32 => return f64::from(u32::from_le_bytes([at[0], at[1], at[2], at[3]])),
                DataType::F32 => return f64::from(f32::from_le_bytes([at[0], at[1], at[2], at[3]])),
            };
            if normalized { (value / one).max(-1.0) } else { value }
        };
        let element =
            |index: usize| std::array::from_fn(|part| component(&bytes[index * stride + part * kind.size()..]));
        Ok((0..count).map(element).collect())
    }
}

/// The bytes behind a URI: embedded data, or a file in or under the glTF's own folder.
pub(super) fn fetch(uri: &str, folder: &Path) -> Result<Vec<u8>, String> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, payload) = data.split_once(";base64,").ok_or("its data URI is not base64")?;
        return base64::engine::general_purpose::STANDARD
            .decode(payload)
            .map_err(|error| format!("its base64 is broken: {error}"));
    }
    let path = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
    let inside = Path::new(&path).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if !inside || path.contains("://") {
        return Err(format!("{uri:?} is outside the glTF's own folder"));
    }
    read(&folder.join(path)).map_err(|error| error.to_string())
}
