//! glTF's buffers and accessors, read with every offset checked.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use gltf::accessor::sparse::IndexType;
use gltf::accessor::{Accessor, DataType};
use gltf::buffer::{Source, View};
use gltf::mesh::{Primitive, Semantic};

use super::compression::{Compressed, EXTENSIONS};
use super::draco::Decoded;
use super::extensions::DRACO;
use crate::scene::io::files::MAX_BYTES;
use crate::scene::io::mesh::Folder;

/// An accessor without a buffer view takes no room in the file, so only a limit bounds it.
const MAX_IMPLICIT_ELEMENTS: usize = 1 << 22;

/// An accessor may be used any number of times, so only a limit bounds what is read in all.
const MAX_NUMBERS: usize = 1 << 28;

pub(super) struct Buffers<'a> {
    file: &'a gltf::Gltf,
    buffers: Vec<Cow<'a, [u8]>>,
    /// The compressed views, by their indices.
    decoded: HashMap<usize, Vec<u8>>,
    /// The same for those that hold Draco's primitives, once they have been read.
    draco: RefCell<HashMap<u64, Rc<Decoded>>>,
    /// How many numbers have been read.
    spent: Cell<usize>,
}

impl<'a> Buffers<'a> {
    pub(super) fn load(file: &'a gltf::Gltf, folder: Folder<'_>) -> Result<Self, String> {
        let mut own =
            Self { file, buffers: Vec::new(), decoded: HashMap::new(), draco: RefCell::default(), spent: Cell::new(0) };
        // Many buffers may name one file, and a compressed view any size.
        let mut room = MAX_BYTES as usize;
        let mut take = |bytes: usize| {
            room =
                room.checked_sub(bytes).ok_or(format!("with it, the buffers pass the limit of {MAX_BYTES} bytes"))?;
            Ok::<(), String>(())
        };
        for buffer in file.buffers() {
            let is_fallback = |name: &&str| buffer.extension_value(name).is_some_and(|json| json["fallback"] == true);
            let bytes = match buffer.source() {
                _ if EXTENSIONS.iter().any(is_fallback) => Ok(Cow::default()),
                Source::Bin => Ok(file.blob.as_deref().filter(|_| buffer.index() == 0).unwrap_or_default().into()),
                Source::Uri(uri) => folder.fetch(uri).and_then(|bytes| take(bytes.len()).map(|()| bytes.into())),
            };
            own.buffers.push(bytes.map_err(|cause| format!("buffer {}: {cause}", buffer.index()))?);
        }
        for view in file.views() {
            let decode = |packed: Compressed| {
                take(packed.decoded_bytes())?;
                packed.decode(own.buffers.get(packed.buffer).ok_or("its buffer does not exist")?)
            };
            let bytes = Compressed::of(&view).and_then(|packed| packed.map(decode).transpose());
            let bytes = bytes.map_err(|cause| format!("buffer view {}: {cause}", view.index()))?;
            own.decoded.extend(bytes.map(|bytes| (view.index(), bytes)));
        }
        Ok(own)
    }

    /// Counts numbers that are about to be read or copied.
    pub(super) fn spend(&self, numbers: usize) -> Result<(), String> {
        self.spent.set(self.spent.get().saturating_add(numbers));
        if self.spent.get() > MAX_NUMBERS {
            return Err(format!("with it, the file passes the limit of {MAX_NUMBERS} numbers"));
        }
        Ok(())
    }

    /// An accessor's elements of `N` components each, with normalized integers made fractions.
    pub(super) fn read<const N: usize>(&self, accessor: &Accessor<'_>) -> Result<Vec<[f64; N]>, String> {
        self.read_checked(accessor).map_err(|cause| format!("accessor {}: {cause}", accessor.index()))
    }

    /// The same for an attribute of a primitive, which may be compressed. Empty if it has none.
    pub(super) fn attribute<const N: usize>(
        &self,
        primitive: &Primitive<'_>,
        semantic: &Semantic,
    ) -> Result<Vec<[f64; N]>, String> {
        primitive
            .get(semantic)
            .map_or(Ok(Vec::new()), |accessor| self.named_attribute(primitive, &semantic.to_string(), &accessor))
    }

    /// The same for the attribute of any name, which has this accessor.
    pub(super) fn named_attribute<const N: usize>(
        &self,
        primitive: &Primitive<'_>,
        name: &str,
        accessor: &Accessor<'_>,
    ) -> Result<Vec<[f64; N]>, String> {
        let id = primitive.extension_value(DRACO).and_then(|json| json["attributes"][name].as_u64());
        let Some((id, decoded)) = id.zip(self.draco_of(primitive)?) else { return self.read(accessor) };
        self.spend(decoded.vertex_count().saturating_mul(N))?;
        let kind = (accessor.data_type(), accessor.normalized());
        let values = decoded.attribute::<N>(id)?;
        Ok(values.as_chunks::<N>().0.iter().map(|element| element.map(|value| scaled(value.into(), kind))).collect())
    }

    /// None if the primitive takes its vertices in order.
    pub(super) fn indices(&self, primitive: &Primitive<'_>) -> Result<Option<Vec<usize>>, String> {
        if let Some(decoded) = self.draco_of(primitive)? {
            return self.spend(decoded.index_count()).map(|()| Some(decoded.indices().collect()));
        }
        let read =
            |accessor: Accessor<'_>| Ok(self.read::<1>(&accessor)?.into_iter().map(|[index]| index as usize).collect());
        primitive.indices().map(read).transpose()
    }

    /// None unless a primitive's positions are only in Draco's data.
    pub(super) fn draco_of(&self, primitive: &Primitive<'_>) -> Result<Option<Rc<Decoded>>, String> {
        let has_fallback = primitive.get(&Semantic::Positions).is_some_and(|accessor| accessor.view().is_some());
        let Some(json) = primitive.extension_value(DRACO).filter(|_| !has_fallback) else { return Ok(None) };
        let index = json["bufferView"].as_u64().ok_or("its Draco data has no buffer view")?;
        if let Some(known) = self.draco.borrow().get(&index) {
            return Ok(Some(known.clone()));
        }
        let view = self.file.views().nth(index as usize).ok_or("its Draco data has no buffer view")?;
        let decoded = Rc::new(Decoded::new(self.view(&view).ok_or("its Draco data runs past the end of its buffer")?)?);
        self.spend(decoded.number_count())?;
        self.draco.borrow_mut().insert(index, decoded.clone());
        Ok(Some(decoded))
    }

    /// A view's bytes, if its buffer has them.
    pub(super) fn view(&self, view: &View<'_>) -> Option<&[u8]> {
        match self.decoded.get(&view.index()) {
            Some(bytes) => Some(bytes),
            None => self.buffers.get(view.buffer().index())?.get(view.offset()..)?.get(..view.length()),
        }
    }

    fn read_checked<const N: usize>(&self, accessor: &Accessor<'_>) -> Result<Vec<[f64; N]>, String> {
        if accessor.dimensions().multiplicity() != N {
            return Err(format!("it is {:?}, where {N} components are needed", accessor.dimensions()));
        }
        let (kind, count) = ((accessor.data_type(), accessor.normalized()), accessor.count());
        self.spend(count.saturating_add(accessor.sparse().map_or(0, |sparse| sparse.count())).saturating_mul(N))?;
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
            let value = match kind {
                DataType::I8 => f64::from(at[0] as i8),
                DataType::U8 => f64::from(at[0]),
                DataType::I16 => f64::from(i16::from_le_bytes([at[0], at[1]])),
                DataType::U16 => f64::from(u16::from_le_bytes([at[0], at[1]])),
                DataType::U32 => f64::from(u32::from_le_bytes([at[0], at[1], at[2], at[3]])),
                DataType::F32 => f64::from(f32::from_le_bytes([at[0], at[1], at[2], at[3]])),
            };
            scaled(value, (kind, normalized))
        };
        let element =
            |index: usize| std::array::from_fn(|part| component(&bytes[index * stride + part * kind.size()..]));
        Ok((0..count).map(element).collect())
    }
}

/// A normalized integer as a fraction, and any other value as it is.
fn scaled(value: f64, (kind, normalized): (DataType, bool)) -> f64 {
    let one = match kind {
        DataType::I8 => 127.0,
        DataType::U8 => 255.0,
        DataType::I16 => 32767.0,
        DataType::U16 => 65535.0,
        DataType::U32 | DataType::F32 => return value,
    };
    if normalized { (value / one).max(-1.0) } else { value }
}
